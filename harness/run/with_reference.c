#include "harness/run/with_reference.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/base/buffer.h"
#include "harness/base/problem.h"
#include "harness/platform/process.h"
#include "reference/service.h"

#define LIBRARY "preload.so"

static volatile pid_t command_pid;

/* In the build tree, in an installation that was moved, or where it was configured to be. */
static char *find_library(void)
{
	static const char *const beside[] = {"../reference", "../lib/" PACKAGE_NAME};
	const char *self = own_executable();
	char *found = NULL;

	for (size_t i = 0; self && !found && i < COUNT_OF(beside); i++) {
		struct buffer path = {0};

		buffer_printf(&path, "%.*s/%s/" LIBRARY, (int)(strrchr(self, '/') - self), self,
			      beside[i]);
		found = realpath(buffer_text(&path), NULL);
		buffer_free(&path);
	}
	return found ? found : realpath(PKGLIBDIR "/" LIBRARY, NULL);
}

static _Noreturn void become_command(const char *library, char *const *command)
{
	const char *others = getenv("LD_PRELOAD");
	struct buffer preload = {0};

	buffer_printf(&preload, "%s%s%s", library, others ? ":" : "", others ? others : "");
	setenv("LD_PRELOAD", buffer_text(&preload), 1);
	reference_admit_descendants();
	execvp(command[0], command);
	fatal("cannot run %s: %s", command[0], strerror(errno));
}

static void pass_on(int number)
{
	int error = errno;

	kill(command_pid, number);
	errno = error;
}

int run_with_reference(const struct settings *settings, char *const *command)
{
	char *found = find_library();
	const char *library;
	long limits[SEM_LIMITS];

	if (!found)
		fatal("with-reference needs " PKGLIBDIR "/" LIBRARY
		      ", which a static build leaves out");
	memcpy(limits, settings->limits, sizeof(limits));
	reference_default_limits(limits);
	on_signal(SIGCHLD, SIG_DFL, 0);
	if (!reference_start(limits) || !(library = reference_plain_name(found)))
		fatal("cannot start the reference in TMPDIR or /tmp: %s", strerror(errno));
	command_pid = fork();
	if (command_pid < 0)
		fatal("cannot fork: %s", strerror(errno));
	if (command_pid == 0)
		become_command(library, command);

	/* The terminal sends its own signals to the command as well. */
	on_signal(SIGINT, SIG_IGN, 0);
	on_signal(SIGQUIT, SIG_IGN, 0);
	on_signal(SIGTERM, pass_on, 0);
	on_signal(SIGHUP, pass_on, 0);

	int status = reap(command_pid);

	reference_stop();
	free(found);
	return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}
