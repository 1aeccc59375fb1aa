#include "harness/runner/place.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/os/process.h"
#include "harness/util/alloc.h"
#include "harness/util/problem.h"

#define TO_SEARCH (SEARCH_ONLY | O_DIRECTORY | O_CLOEXEC)
#define TO_WRITE (O_WRONLY | O_CLOEXEC | O_NOCTTY)

#define UNSAFE_LINK "a symbolic link, which is not followed as root"
#define REPLACED "it was replaced while it was being opened"

enum { MOST_LINKS = 40, LONGEST_LINK = 4096 };

static bool sudo_id(const char *variable, unsigned long *id)
{
	const char *text = getenv(variable);
	char *end;

	if (geteuid() != 0 || !text || !*text)
		return false;
	*id = strtoul(text, &end, 10);
	return *end == '\0';
}

static void give_to_invoker(int fd)
{
	unsigned long uid, gid;

	if (sudo_id("SUDO_UID", &uid) && sudo_id("SUDO_GID", &gid) &&
	    fchown(fd, (uid_t)uid, (gid_t)gid) != 0)
		return; /* some file systems have no owners, and the journal matters more */
}

static bool is_trusted(uid_t owner)
{
	unsigned long invoker;

	return owner == 0 || (sudo_id("SUDO_UID", &invoker) && owner == invoker);
}

static bool look_at(const struct place *place, const char *name, struct stat *entry)
{
	return fstatat(place->folder, name, entry, AT_SYMLINK_NOFOLLOW) == 0;
}

static bool is_same(const struct stat *a, const struct stat *b)
{
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static _Noreturn void refuse(const struct place *place, const char *name, const char *why)
{
	fatal("cannot write the journal: %s%s: %s; name another place with -j",
	      buffer_text(&place->path), name, why);
}

void place_failed(const struct place *place, const char *name)
{
	int error = errno;
	struct stat entry;

	if (error == EEXIST && geteuid() == 0 && look_at(place, name, &entry) &&
	    S_ISLNK(entry.st_mode))
		refuse(place, name, UNSAFE_LINK);
	fatal("cannot write the journal: %s%s: %s", buffer_text(&place->path), name,
	      error == EEXIST ? "an earlier journal is there; only -j overwrites one"
			      : strerror(error));
}

/* A hard link has its file's owner, so only the folder tells who may have made it. */
static bool is_doubtful_hard_link(const struct place *place, const struct stat *entry)
{
	struct stat folder;

	return entry->st_nlink > 1 && !S_ISDIR(entry->st_mode) &&
	       (place->in_results || !is_trusted(entry->st_uid) || !look_at(place, ".", &folder) ||
		!is_trusted(folder.st_uid) || (folder.st_mode & (S_IWGRP | S_IWOTH)));
}

/*
 * A link in /proc leads straight to an open file, whatever its text says. In a user namespace
 * /proc/self seems to be a stranger's, but only the kernel makes links beside it.
 */
static bool is_trusted_proc_link(const struct place *place, const struct stat *link)
{
	struct stat self, beside;

	return lstat("/proc/self", &self) == 0 && S_ISLNK(self.st_mode) &&
	       self.st_dev == link->st_dev &&
	       (is_trusted(link->st_uid) ||
		(look_at(place, "self", &beside) && is_same(&self, &beside)));
}

/* The text and the owner must be those of one link, though its folder's owner may swap links. */
static char *read_link(const struct place *place, const char *name, struct stat *link)
{
	int fd = openat(place->folder, name, SEARCH_ONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	char *text = allocate(LONGEST_LINK + 1, 1);
	ssize_t length = fd < 0 ? -1 : readlinkat(fd, "", text, LONGEST_LINK);
	bool held = length >= 0 && fstat(fd, link) == 0;
	struct stat after;

	if (fd >= 0)
		close(fd);
	if (!held) { /* not every system can open a link */
		length = readlinkat(place->folder, name, text, LONGEST_LINK);
		if (length < 0)
			place_failed(place, name);
		if (!look_at(place, name, &after) || !is_same(link, &after) ||
		    link->st_uid != after.st_uid || link->st_ctime != after.st_ctime)
			refuse(place, name, REPLACED);
	}
	errno = ENAMETOOLONG;
	if (length == LONGEST_LINK)
		place_failed(place, name);
	text[length] = '\0';
	return text;
}

/*
 * Root follows its own links and those of the user behind sudo, but none under results/.
 * Returns the text of one that is to be walked, or else NULL and the flag to open the name with.
 */
static char *judge_link(struct place *place, const char *name, int *no_follow)
{
	struct stat link;

	*no_follow = geteuid() == 0 ? O_NOFOLLOW : 0;
	if (!*no_follow || !look_at(place, name, &link) || !S_ISLNK(link.st_mode))
		return NULL;
	if (is_trusted_proc_link(place, &link)) {
		*no_follow = 0;
		return NULL;
	}

	char *text = read_link(place, name, &link);

	if (place->in_results || strcmp(name, RESULTS) == 0 || !is_trusted(link.st_uid) ||
	    is_doubtful_hard_link(place, &link))
		refuse(place, name, UNSAFE_LINK);
	errno = ELOOP;
	if (++place->links > MOST_LINKS)
		place_failed(place, name);
	return text;
}

/* While a link is followed the path is that of the detour, so that an error names the culprit. */
static struct buffer begin_detour(struct place *place)
{
	struct buffer named = {0};

	buffer_append(&named, place->path.data, place->path.length);
	return named;
}

static void end_detour(struct place *place, struct buffer named)
{
	buffer_free(&place->path);
	place->path = named;
}

static void open_folder(struct place *place, const char *name, int flags)
{
	int folder = openat(place->folder, name, flags);

	if (folder < 0)
		place_failed(place, name);
	place_close(place);
	place->folder = folder;
	place->in_results = name[0] != '/' && (place->in_results || strcmp(name, RESULTS) == 0);
}

static void enter(struct place *place, const char *name)
{
	int no_follow;
	char *target = judge_link(place, name, &no_follow);

	if (target) {
		struct buffer named = begin_detour(place);

		place_walk(place, target, strlen(target), false);
		end_detour(place, named);
		free(target);
	} else {
		open_folder(place, name, TO_SEARCH | no_follow);
	}
	buffer_printf(&place->path, "%s/", name);
}

bool place_enter_new(struct place *place, const char *name)
{
	struct stat entry;

	if (mkdirat(place->folder, name, 0777) != 0) {
		int error = errno;

		if (error == EEXIST || look_at(place, name, &entry))
			return false;
		errno = error;
		place_failed(place, name);
	}
	open_folder(place, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC | O_NOFOLLOW);
	give_to_invoker(place->folder);
	buffer_printf(&place->path, "%s/", name);
	return true;
}

void place_walk(struct place *place, const char *path, size_t length, bool making)
{
	char *names = duplicate(path, length), *rest;

	if (length > 0 && path[0] == '/') {
		buffer_clear(&place->path);
		open_folder(place, "/", TO_SEARCH);
		buffer_printf(&place->path, "/");
	}
	for (char *name = strtok_r(names, "/", &rest); name; name = strtok_r(NULL, "/", &rest))
		if (!making || !place_enter_new(place, name))
			enter(place, name);
	free(names);
}

static void judge_file(const struct place *place, const char *name, struct stat *entry)
{
	if (!look_at(place, name, entry))
		place_failed(place, name);
	if (is_doubtful_hard_link(place, entry))
		refuse(place, name, "a hard link, which is not overwritten as root");
	if (S_ISFIFO(entry->st_mode) && !is_trusted(entry->st_uid))
		refuse(place, name, "another user's FIFO, which is not opened as root");
}

/* It is judged before, as opening a FIFO waits, and again once open. Only then is it emptied. */
static int overwrite_as_root(const struct place *place, const char *name)
{
	struct stat entry, opened;

	judge_file(place, name, &entry);

	int fd = openat(place->folder, name,
			TO_WRITE | O_NOFOLLOW | (S_ISFIFO(entry.st_mode) ? 0 : O_NONBLOCK));

	if (fd < 0 || fstat(fd, &opened) != 0)
		place_failed(place, name);
	judge_file(place, name, &entry);
	if (!is_same(&entry, &opened))
		refuse(place, name, REPLACED);
	if (fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) & ~O_NONBLOCK) != 0 ||
	    (S_ISREG(opened.st_mode) && ftruncate(fd, 0) != 0))
		place_failed(place, name);
	return fd;
}

static int overwrite(struct place *place, const char *name)
{
	int no_follow, fd;
	char *target = judge_link(place, name, &no_follow);

	if (target) {
		struct buffer named = begin_detour(place);
		const char *last = strrchr(target, '/') ? strrchr(target, '/') + 1 : target;

		place_walk(place, target, (size_t)(last - target), false);
		fd = overwrite(place, *last ? last : ".");
		end_detour(place, named);
		free(target);
	} else if (no_follow) {
		fd = overwrite_as_root(place, name);
	} else if ((fd = openat(place->folder, name, TO_WRITE | O_TRUNC)) < 0) {
		place_failed(place, name);
	}
	return fd;
}

int place_create(struct place *place, const char *name, bool may_overwrite)
{
	int fd = openat(place->folder, name, TO_WRITE | O_CREAT | O_EXCL, 0666);

	if (fd < 0 && errno == EEXIST && may_overwrite)
		return overwrite(place, name);
	if (fd < 0)
		place_failed(place, name);
	give_to_invoker(fd);
	return fd;
}

struct place current_place(void)
{
	struct place place = {.folder = AT_FDCWD};
	char *here = realpath(".", NULL), *rest;

	for (char *name = here ? strtok_r(here, "/", &rest) : NULL; name;
	     name = strtok_r(NULL, "/", &rest))
		place.in_results |= strcmp(name, RESULTS) == 0;
	free(here);
	return place;
}

void place_close(struct place *place)
{
	if (place->folder != AT_FDCWD)
		close(place->folder);
	place->folder = AT_FDCWD;
}
