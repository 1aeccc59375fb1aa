/* For LD_PRELOAD: the host's semaphores, with the fault that FAULT names. */
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sem.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool fault_is(const char *name)
{
	const char *fault = getenv("FAULT");

	return fault && strcmp(fault, name) == 0;
}

static void misbehave(bool hangs)
{
	sigset_t all;

	sigfillset(&all);
	while (hangs || fault_is("hang"))
		sigsuspend(&all);
	if (fault_is("crash"))
		raise(SIGSEGV);
	if (fault_is("exit"))
		_exit(0);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved */
int semget(key_t key, int nsems, int flags)
{
	misbehave(false);
	if (fault_is("enosys")) {
		errno = ENOSYS;
		return -1;
	}

	int id = (int)syscall(SYS_semget, key, nsems, flags);

	if (id >= 0 && fault_is("slow-semget"))
		usleep(300000); /* the set exists, but nobody knows of it yet */
	return id;
}

int semctl(int id, int semnum, int command, ...)
{
	va_list args;

	misbehave(false);
	va_start(args, command);

	unsigned long argument = va_arg(args, unsigned long);

	va_end(args);
	if (command == GETZCNT && fault_is("getzcnt-exits"))
		_exit(0);
	if (command == GETZCNT && fault_is("getzcnt-stops"))
		raise(SIGSTOP);
	if (command == SETVAL && fault_is("setval-enomem")) {
		errno = ENOMEM;
		return -1;
	}
	return (int)syscall(SYS_semctl, id, semnum, command, argument);
}

int semtimedop(int id, struct sembuf *ops, size_t count, const struct timespec *timeout)
{
	struct sembuf copy[64];

	misbehave(fault_is("hang-semop"));
	if (fault_is("no-undo") && count <= sizeof(copy) / sizeof(*copy)) {
		for (size_t i = 0; i < count; i++) {
			copy[i] = ops[i];
			copy[i].sem_flg &= ~SEM_UNDO;
		}
		ops = copy;
	}
	return (int)syscall(SYS_semtimedop, id, ops, count, timeout);
}

int semop(int id, struct sembuf *ops, size_t count)
{
	return semtimedop(id, ops, count, NULL);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
