#include "harness/os/subordinate.h"

#if defined(__linux__) && defined(HAVE_UNSHARE)

#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/os/identity.h"
#include "harness/os/process.h"
#include "harness/util/io.h"

/* The start of the user's first range that is large enough, or 0. */
static unsigned long subordinate_range(const char *path)
{
	FILE *ranges = fopen(path, "r");
	const char *name = user_name();
	unsigned long found = 0;
	char line[512], uid[24], *rest;

	snprintf(uid, sizeof(uid), "%lu", (unsigned long)getuid());
	while (ranges && !found && fgets(line, sizeof(line), ranges)) {
		char *numbers = strchr(line, ':');

		if (!numbers)
			continue;
		*numbers++ = '\0';

		unsigned long first = strtoul(numbers, &rest, 10);

		if ((strcmp(line, name) == 0 || strcmp(line, uid) == 0) && *rest == ':' &&
		    strtoul(rest + 1, NULL, 10) >= 2UL * ID_BLOCK)
			found = first;
	}
	if (ranges)
		fclose(ranges);
	return found;
}

static bool map_ids(const char *tool, pid_t holder, unsigned long own, unsigned long range)
{
	const unsigned long numbers[] = {(unsigned long)holder,
					 /* inside, outside, count */
					 0, own, 1, FIRST_ID, range, ID_BLOCK,
					 FIRST_ID + WIDE_ID_OFFSET, range + ID_BLOCK, ID_BLOCK};
	char words[COUNT_OF(numbers)][24];
	char *argv[COUNT_OF(numbers) + 2] = {(char *)tool};

	for (size_t i = 0; i < COUNT_OF(numbers); i++) {
		snprintf(words[i], sizeof(words[i]), "%lu", numbers[i]);
		argv[i + 1] = words[i];
	}

	pid_t child = fork();

	if (child == 0) {
		plug_descriptor(STDERR_FILENO);
		execvp(tool, argv);
		_exit(127);
	}
	return child > 0 && reap(child) == 0;
}

static bool join(pid_t holder)
{
	char path[48];

	snprintf(path, sizeof(path), "/proc/%ld/ns/user", (long)holder);

	int fd = open(path, O_RDONLY | O_CLOEXEC);
	bool joined = fd >= 0 && setns(fd, CLONE_NEWUSER) == 0;

	if (fd >= 0)
		close(fd);
	return joined;
}

/* A child makes the namespace, since there is no way back out of one that cannot be mapped. */
bool enter_subordinate_namespace(void)
{
	unsigned long uids = subordinate_range("/etc/subuid"),
		      gids = subordinate_range("/etc/subgid");
	bool made = false;
	int ready[2];

	if (!uids || !gids || pipe(ready) != 0)
		return false;

	pid_t holder = fork();

	if (holder == 0) {
		made = unshare(CLONE_NEWUSER) == 0;
		die_with_parent();
		if (write_whole(ready[1], &made, sizeof(made)))
			pause();
		_exit(0);
	}
	close(ready[1]);

	bool entered = holder > 0 && read_whole(ready[0], &made, sizeof(made)) && made &&
		       map_ids("newuidmap", holder, getuid(), uids) &&
		       map_ids("newgidmap", holder, getgid(), gids) && join(holder);

	close(ready[0]);
	if (holder > 0) {
		kill(holder, SIGKILL);
		reap(holder);
	}
	return entered;
}

#else

bool enter_subordinate_namespace(void)
{
	return false;
}

#endif
