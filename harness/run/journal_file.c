/*
 * Paths are walked one name at a time, because root must not be led astray by a symbolic link that
 * somebody else has put in a folder of theirs.
 */
#include "harness/run/journal_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/alloc.h"
#include "harness/base/buffer.h"
#include "harness/base/problem.h"
#include "harness/platform/process.h"

#define RESULTS "results"
#define JOURNAL "journal"

#define TO_SEARCH (SEARCH_ONLY | O_DIRECTORY | O_CLOEXEC)

struct place {
	int folder;
	struct buffer path; /* of the folder, with its last slash */
	bool in_results;
};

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

static _Noreturn void cannot(const struct place *place, const char *name)
{
	int error = errno;
	struct stat entry;
	bool is_link = fstatat(place->folder, name, &entry, AT_SYMLINK_NOFOLLOW) == 0 &&
		       S_ISLNK(entry.st_mode);

	fatal("cannot write the journal: %s%s: %s", buffer_text(&place->path), name,
	      is_link && geteuid() == 0 && error != ENOENT
		      ? "a symbolic link, which is not followed as root; name another place with -j"
	      : error == EEXIST ? "an earlier journal is there; only -j overwrites one"
				: strerror(error));
}

/* Root follows its own links and those of the user behind sudo, but none under results/. */
static int link_policy(const struct place *place, const char *name)
{
	struct stat entry;
	unsigned long invoker;

	if (geteuid() != 0)
		return 0;
	if (place->in_results || strcmp(name, RESULTS) == 0 ||
	    fstatat(place->folder, name, &entry, AT_SYMLINK_NOFOLLOW) != 0 ||
	    !S_ISLNK(entry.st_mode))
		return O_NOFOLLOW;
	return entry.st_uid == 0 || (sudo_id("SUDO_UID", &invoker) && entry.st_uid == invoker)
		       ? 0
		       : O_NOFOLLOW;
}

static void enter(struct place *place, const char *name, bool just_made)
{
	int flags = just_made ? O_RDONLY | O_DIRECTORY | O_CLOEXEC | O_NOFOLLOW
			      : TO_SEARCH | link_policy(place, name);
	int folder = openat(place->folder, name, flags);

	if (folder < 0)
		cannot(place, name);
	if (just_made)
		give_to_invoker(folder);
	if (place->folder != AT_FDCWD)
		close(place->folder);
	place->folder = folder;
	place->in_results = name[0] != '/' && (place->in_results || strcmp(name, RESULTS) == 0);
	buffer_printf(&place->path, "%s%s", name, name[0] == '/' ? "" : "/");
}

static void make_and_enter(struct place *place, const char *name)
{
	struct stat entry;
	bool made = mkdirat(place->folder, name, 0777) == 0;
	int error = errno;

	if (!made && fstatat(place->folder, name, &entry, AT_SYMLINK_NOFOLLOW) != 0) {
		errno = error;
		cannot(place, name);
	}
	enter(place, name, made);
}

static void walk(struct place *place, const char *path, size_t length, bool making)
{
	char *names = duplicate(path, length), *rest;

	if (length > 0 && path[0] == '/')
		enter(place, "/", false);
	for (char *name = strtok_r(names, "/", &rest); name; name = strtok_r(NULL, "/", &rest)) {
		if (making)
			make_and_enter(place, name);
		else
			enter(place, name, false);
	}
	free(names);
}

static unsigned long highest_run(const struct place *place)
{
	int fd = openat(place->folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	DIR *listing = fd < 0 ? NULL : fdopendir(fd);
	unsigned long highest = 0;

	if (!listing)
		cannot(place, "");
	for (const struct dirent *entry; (entry = readdir(listing));) {
		size_t digits = strspn(entry->d_name, "0123456789");
		unsigned long number = digits < 10 ? strtoul(entry->d_name, NULL, 10) : 0;

		if (digits > 0 && number > highest)
			highest = number;
	}
	closedir(listing);
	return highest;
}

/* mkdir decides between two runs that start at once. */
static void enter_new_run_folder(struct place *place)
{
	char name[32];

	for (unsigned long number = highest_run(place) + 1;; number++) {
		snprintf(name, sizeof(name), "%04lue", number);
		if (mkdirat(place->folder, name, 0777) == 0)
			break;
		if (errno != EEXIST)
			cannot(place, name);
	}
	enter(place, name, true);
}

static int create(const struct place *place, const char *name, bool may_overwrite)
{
	int flags = O_WRONLY | O_CLOEXEC | O_NOCTTY;
	int fd = openat(place->folder, name, flags | O_CREAT | O_EXCL, 0666);

	if (fd >= 0)
		give_to_invoker(fd);
	else if (errno == EEXIST && may_overwrite)
		fd = openat(place->folder, name, flags | O_TRUNC | link_policy(place, name));
	if (fd < 0)
		cannot(place, name);
	return fd;
}

static void enter_home(struct place *place, const char *home)
{
	struct stat here, there;

	if (stat(".", &here) == 0 && stat(home, &there) == 0 && here.st_dev == there.st_dev &&
	    here.st_ino == there.st_ino)
		return;
	place->folder = open(home, TO_SEARCH);
	if (place->folder < 0)
		fatal("cannot write the journal: %s: %s", home, strerror(errno));
	buffer_printf(&place->path, "%s/", home);
}

static bool works_in_results(void)
{
	char *here = realpath(".", NULL), *rest;
	bool inside = false;

	for (char *name = here ? strtok_r(here, "/", &rest) : NULL; name;
	     name = strtok_r(NULL, "/", &rest))
		inside |= strcmp(name, RESULTS) == 0;
	free(here);
	return inside;
}

int open_journal(const struct request *request, char **path)
{
	struct place place = {.folder = AT_FDCWD, .in_results = works_in_results()};
	const char *file = request->journal_file, *name = JOURNAL;

	if (file && strcmp(file, "-") == 0) {
		*path = duplicate_text(file);
		return STDOUT_FILENO;
	}
	if (file) {
		name = strrchr(file, '/') ? strrchr(file, '/') + 1 : file;
		if (!*name)
			fatal("cannot write the journal: %s: -j names a file; -i names a folder",
			      file);
		walk(&place, file, (size_t)(name - file), false);
	} else if (request->journal_folder) {
		walk(&place, request->journal_folder, strlen(request->journal_folder), true);
	} else {
		if (request->home)
			enter_home(&place, request->home);
		make_and_enter(&place, RESULTS);
		enter_new_run_folder(&place);
	}

	int fd = create(&place, name, file != NULL);

	if (place.folder != AT_FDCWD)
		close(place.folder);
	buffer_printf(&place.path, "%s", name);
	*path = place.path.data;
	return fd;
}
