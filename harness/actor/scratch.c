#include "harness/actor/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/actor/conclusion.h"
#include "harness/actor/deadline.h"
#include "harness/actor/owned.h"
#include "harness/actor/transcript.h"
#include "harness/os/clock.h"

static void enter_folder(const char *path)
{
	snprintf(we_own.scratch, sizeof(we_own.scratch), "%s", path);
	tell_runner(NEWS_SCRATCH, we_own.scratch, sizeof(we_own.scratch));
}

/* Not mkdtemp(): the runner must know the name before the folder exists. */
static bool make_folder_in(const char *parent)
{
	char path[sizeof(we_own.scratch)];

	if (!parent || snprintf(path, sizeof(path), "%s/vsx-ipc.%ld.%llx", parent, (long)getpid(),
				(unsigned long long)monotonic_us()) >= (int)sizeof(path))
		return false;
	enter_folder(path);
	if (mkdir(path, 0700) == 0)
		return true;
	enter_folder("");
	return false;
}

static bool make_file(const char *name)
{
	int fd = open(name, O_WRONLY | O_CREAT | O_EXCL, 0600);

	return fd >= 0 && close(fd) == 0;
}

static const char *path_of(const char *name)
{
	struct buffer path = {0};

	buffer_printf(&path, "%s/%s", we_own.scratch, name);
	return path.data;
}

const char *scratch_path(const char *name)
{
	if (we_own.scratch[0])
		return path_of(name);
	/* /tmp comes first: the actors' uids may have no way into a user's own TMPDIR. */
	if (!make_folder_in("/tmp") && !make_folder_in(getenv("TMPDIR")))
		conclude(UNTESTED, "needs a folder to write in: mount /tmp, or set TMPDIR");
	if (!make_file(path_of("file")) || !make_file(path_of("other")) ||
	    link(path_of("file"), path_of("hard")) != 0 || symlink("file", path_of("soft")) != 0 ||
	    symlink("loop", path_of("loop")) != 0 || mkdir(path_of("shut"), 0) != 0 ||
	    chmod(we_own.scratch, 0711) != 0)
		conclude(UNTESTED,
			 "needs files and links in /tmp or TMPDIR, and making them gives \"%s\"",
			 strerror(errno));
	note_opaque("hard and soft are links to file, loop is a link to itself, shut has mode 0");
	return path_of(name);
}

/* If it was removed before, anyone may since have put a link or a folder in its place. */
void scratch_remove(void)
{
	static const char *const files[] = {"file", "other", "hard", "soft", "loop"};
	struct stat folder;

	if (!we_own.scratch[0] || lstat(we_own.scratch, &folder) != 0 || !S_ISDIR(folder.st_mode) ||
	    folder.st_uid != geteuid())
		return;
	for (size_t i = 0; i < COUNT_OF(files); i++)
		unlink(path_of(files[i]));
	rmdir(path_of("shut"));
	rmdir(we_own.scratch);
}

long scratch_name_limit(void)
{
	long limit = pathconf(scratch_path("."), _PC_NAME_MAX);

	return limit < 0 ? LONG_MAX : limit;
}
