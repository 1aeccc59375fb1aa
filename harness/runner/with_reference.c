#include "harness/runner/with_reference.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/msg.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/os/namespace.h"
#include "harness/os/process.h"
#include "harness/util/buffer.h"
#include "harness/util/problem.h"
#include "reference/service.h"
#include "reference/wire.h"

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

/*
 * Under fakeroot-sysv, every stat needs the queue at FAKEROOTKEY and the lock two keys on, which
 * are the kernel's and were made before we began. Returns whether that is so here.
 */
static bool lend_fakeroot_its_lock(void)
{
	const char *text = getenv("FAKEROOTKEY");
	key_t queue = text ? (key_t)strtol(text, NULL, 10) : IPC_PRIVATE;
	key_t key = (key_t)((unsigned long)queue + 2);
	char loan[48];

	unsetenv(WIRE_LOAN_VARIABLE);
	if (queue == IPC_PRIVATE || key == IPC_PRIVATE || msgget(queue, 0) < 0)
		return false;

	int lock = semget(key, 0, 0);

	snprintf(loan, sizeof(loan), "%ld %d", (long)key, lock);
	return lock >= 0 && setenv(WIRE_LOAN_VARIABLE, loan, 1) == 0;
}

static _Noreturn void become_command(const char *library, char *const *command, bool isolate)
{
	const char *others = getenv("LD_PRELOAD");
	struct buffer preload = {0};

	buffer_printf(&preload, "%s%s%s", library, others ? ":" : "", others ? others : "");
	if (setenv("LD_PRELOAD", buffer_text(&preload), 1) != 0)
		fatal("cannot set LD_PRELOAD: %s", strerror(errno));
	/*
	 * Without the privilege, the reference's ids are the only protection. A user namespace
	 * would hide the owners of files, and disable set-user-id programs.
	 */
	if (!lend_fakeroot_its_lock() && isolate)
		enter_ipc_namespace();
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

static _Noreturn void give_up(const char *what)
{
	int error = errno;

	reference_stop();
	fatal("cannot %s: %s", what, strerror(error));
}

/* Returns its wait status. Signals are passed on just as long as its pid is its own. */
static int run_command(const char *library, char *const *command, bool isolate)
{
	pid_t parent = getpid();
	sigset_t all, inherited;
	siginfo_t ending;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &inherited);
	command_pid = fork();
	if (command_pid < 0)
		give_up("fork");
	if (command_pid == 0) {
		die_with_parent(); /* which takes the server with it */
		if (getppid() != parent)
			_exit(EXIT_TROUBLE);
		sigprocmask(SIG_SETMASK, &inherited, NULL);
		become_command(library, command, isolate);
	}

	/* The terminal sends its own signals to the command as well. */
	on_signal(SIGINT, SIG_IGN, 0);
	on_signal(SIGQUIT, SIG_IGN, 0);
	on_signal(SIGTERM, pass_on, 0);
	on_signal(SIGHUP, pass_on, 0);
	sigprocmask(SIG_SETMASK, &inherited, NULL);
	while (waitid(P_PID, (id_t)command_pid, &ending, WEXITED | WNOWAIT) != 0 && errno == EINTR)
		continue;
	on_signal(SIGTERM, SIG_IGN, 0);
	on_signal(SIGHUP, SIG_IGN, 0);
	return reap(command_pid);
}

int run_with_reference(const struct request *request, char *const *command)
{
	char *found = find_library();
	const char *library;
	long limits[LIMITS];

	if (!found)
		fatal("with-reference needs " PKGLIBDIR "/" LIBRARY
		      ", which a static build leaves out");
	memcpy(limits, request->settings.limits, sizeof(limits));
	reference_default_limits(limits);
	on_signal(SIGCHLD, SIG_DFL, 0);
	if (!reference_start_for_strangers(limits) || !(library = reference_plain_name(found)))
		give_up("start the reference in TMPDIR or /tmp");

	int status = run_command(library, command, !request->no_isolation);

	if (!reference_stop())
		warn_user("the reference's server died, so later calls gave ENOSYS");
	free(found);
	return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}
