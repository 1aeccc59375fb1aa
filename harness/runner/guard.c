#include "harness/runner/guard.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/os/process.h"
#include "harness/util/problem.h"

static int lifeline[2] = {-1, -1};
static pid_t guard;
static volatile sig_atomic_t stop_signal;

void reset_inheritance(void)
{
	sigset_t none;

	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && errno == EBADF)
			plug_descriptor(fd);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	on_signal(SIGCHLD, SIG_DFL, 0);
	/* A failed write is reported, not died of. */
	on_signal(SIGPIPE, SIG_IGN, 0);
	on_signal(SIGXFSZ, SIG_IGN, 0);
	umask(umask(0) & 077);
	forbid_core_files();
}

static void note_stop(int number)
{
	int error = errno;

	if (!stop_signal && lifeline[1] >= 0)
		close(lifeline[1]);
	stop_signal = number;
	errno = error;
}

static void catch_stop_signals(sigset_t *them)
{
	static const int numbers[] = {SIGINT, SIGTERM, SIGQUIT, SIGHUP};
	struct sigaction inherited;

	sigemptyset(them);
	for (size_t i = 0; i < COUNT_OF(numbers); i++) {
		sigaction(numbers[i], NULL, &inherited);
		if (numbers[i] == SIGHUP && inherited.sa_handler == SIG_IGN)
			continue; /* nohup */
		sigaddset(them, numbers[i]);
		on_signal(numbers[i], note_stop, SA_RESTART);
	}
}

static _Noreturn void stand_guard(pid_t child)
{
	int status = reap(child);

	if (stop_signal) {
		on_signal(stop_signal, SIG_DFL, 0);
		raise(stop_signal);
		_exit(128 + stop_signal); /* as process 1, which no such signal kills */
	}
	if (status == -1 || !WIFEXITED(status))
		fatal("the runner was killed by signal %d", WTERMSIG(status));
	_exit(WEXITSTATUS(status));
}

void post_guard(void)
{
	sigset_t stop_signals;

	guard = getpid();
	if (pipe(lifeline) != 0)
		fatal("cannot make a pipe: %s", strerror(errno));
	fflush(NULL);
	catch_stop_signals(&stop_signals);
	sigprocmask(SIG_BLOCK, &stop_signals, NULL);

	pid_t child = fork();

	if (child < 0)
		fatal("cannot fork: %s", strerror(errno));
	if (child == 0 && !stop_signal)
		close(lifeline[1]);
	if (child == 0)
		lifeline[1] = -1;
	sigprocmask(SIG_UNBLOCK, &stop_signals, NULL);
	if (child > 0)
		stand_guard(child);
	on_signal(SIGTTOU, SIG_IGN, 0); /* it writes to the terminal from outside the foreground */
	setpgid(0, 0);
	take_name("vsx-ipc-worker"); /* so that even killall -9 leaves someone to clean up */
	adopt_orphans();
}

int guard_descriptor(void)
{
	return lifeline[0];
}

bool told_to_stop(void)
{
	return stop_signal || poll(&(struct pollfd){.fd = lifeline[0], .events = POLLIN}, 1, 0) > 0;
}

bool guard_is_gone(void)
{
	return getppid() != guard;
}
