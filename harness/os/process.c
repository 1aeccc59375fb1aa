#include "harness/os/process.h"

#include <errno.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "harness/util/buffer.h"

static const char *invoked_as = "";

void remember_executable(const char *argv0)
{
	invoked_as = argv0 ? argv0 : "";
}

static char *find_on_path(const char *name)
{
	char *found = NULL;

	for (const char *path = getenv("PATH"); path && *path && !found;) {
		size_t length = strcspn(path, ":");
		struct buffer candidate = {0};

		buffer_printf(&candidate, "%.*s/%s", (int)length, path, name);
		if (access(buffer_text(&candidate), X_OK) == 0)
			found = realpath(buffer_text(&candidate), NULL);
		buffer_free(&candidate);
		path += length + (path[length] == ':');
	}
	return found;
}

const char *own_executable(void)
{
	static char *path;

	if (!path)
		path = realpath("/proc/self/exe", NULL);
	if (!path && *invoked_as)
		path = strchr(invoked_as, '/') ? realpath(invoked_as, NULL)
					       : find_on_path(invoked_as);
	return path;
}

bool own_status(const char *label, int column, unsigned long *number)
{
	FILE *status = fopen("/proc/self/status", "r");
	char line[256], *rest = NULL;

	while (status && !rest && fgets(line, sizeof(line), status))
		if (strncmp(line, label, strlen(label)) == 0)
			rest = line + strlen(label);
	for (int i = 0; rest && i <= column; i++)
		*number = strtoul(rest, &rest, 10);
	if (status)
		fclose(status);
	return rest != NULL;
}

bool is_traced(void)
{
	unsigned long tracer = 0;

	return own_status("TracerPid:", 0, &tracer) && tracer != 0;
}

int processor_count(void)
{
#ifdef CPU_COUNT
	cpu_set_t allowed;

	if (sched_getaffinity(0, sizeof(allowed), &allowed) == 0 && CPU_COUNT(&allowed) > 0)
		return CPU_COUNT(&allowed);
#endif
	long online = sysconf(_SC_NPROCESSORS_ONLN);

	return online > 0 && online < INT_MAX ? (int)online : 1;
}

void die_with_parent(void)
{
#ifdef PR_SET_PDEATHSIG
	prctl(PR_SET_PDEATHSIG, (long)SIGKILL, 0L, 0L, 0L);
#endif
}

void outlive_parent(void)
{
#ifdef PR_SET_PDEATHSIG
	prctl(PR_SET_PDEATHSIG, 0L, 0L, 0L, 0L);
#endif
}

void take_name(const char *name)
{
#ifdef PR_SET_NAME
	prctl(PR_SET_NAME, name, 0L, 0L, 0L);
#else
	(void)name;
#endif
}

void adopt_orphans(void)
{
#ifdef PR_SET_CHILD_SUBREAPER
	prctl(PR_SET_CHILD_SUBREAPER, 1L, 0L, 0L, 0L);
#endif
}

void forbid_core_files(void)
{
	setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
}

int reap(pid_t child)
{
	int status;

	while (waitpid(child, &status, 0) < 0)
		if (errno != EINTR)
			return -1;
	return status;
}

void plug_descriptor(int fd)
{
	int ends[2];
	int plug = open("/dev/null", O_RDWR);

	if (plug < 0 && pipe(ends) == 0) {
		close(ends[1]);
		plug = ends[0];
	}
	if (plug >= 0 && plug != fd) {
		dup2(plug, fd);
		close(plug);
	}
}

void on_signal(int number, void (*handler)(int), int flags)
{
	struct sigaction action = {.sa_handler = handler, .sa_flags = flags};

	sigemptyset(&action.sa_mask);
	sigaction(number, &action, NULL);
}
