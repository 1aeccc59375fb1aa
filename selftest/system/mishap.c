/*
 * For LD_PRELOAD. It makes one thing go wrong in a whole run, and watches what the run does next.
 *
 *   MISHAP=fork, pipe or allocation   that call fails
 *   MISHAP=kill                       the process is killed before or after a system call
 *   AT=N                              which one, counted over all processes; 0 for none
 *   WATCH=FILE                        an empty file, which the processes share
 *
 * FILE.happened shows that the run got that far. FILE.harm shows that, in the namespace where the
 * run began, a call could have changed a set that the run did not own at that moment.
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sem.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { SLOTS = 32768, NOBODY = 60850, HAPPENED = 0, HARM = 1 };

static struct {
	atomic_long count;
	atomic_int owned[SLOTS]; /* an id plus one, at its index */
} * shared;

static const char *mishap = "";
static long at;
static int notes[2]; /* opened early, since an actor may not */
static bool elsewhere;

static int open_note(const char *suffix)
{
	char path[256];

	snprintf(path, sizeof(path), "%s.%s", getenv("WATCH"), suffix);
	return open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
}

__attribute__((constructor)) static void start(void)
{
	const char *watch = getenv("WATCH"), *kind = getenv("MISHAP"), *number = getenv("AT");
	int fd = watch ? open(watch, O_RDWR) : -1;

	if (fd < 0 || ftruncate(fd, sizeof(*shared)) != 0)
		abort();
	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	close(fd);
	notes[HAPPENED] = open_note("happened");
	notes[HARM] = open_note("harm");
	at = number ? strtol(number, NULL, 10) : 0;
	mishap = kind ? kind : "";
	elsewhere = getenv("ELSEWHERE") != NULL;
}

static void note(int which, const char *what, int number)
{
	char line[64];

	syscall(SYS_write, notes[which], line,
		snprintf(line, sizeof(line), "%s %d\n", what, number));
}

static bool is_due(const char *kind, const char *where)
{
	if (strcmp(mishap, kind) != 0 || ++shared->count != at)
		return false;
	note(HAPPENED, where, (int)geteuid());
	errno = ENOMEM;
	return true;
}

static long stage(const char *where, long result)
{
	if (is_due("kill", where))
		kill(getpid(), SIGKILL);
	return result;
}

static void mind(const char *what, int id)
{
	if (!elsewhere && id >= 0 && shared->owned[id % SLOTS] != id + 1)
		note(HARM, what, id);
}

#define STAGED(call) (stage("before " #call, 0), stage("after " #call, call))

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name,bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp):
 * the C library's names */
void *__libc_malloc(size_t size), *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);

void *malloc(size_t size)
{
	return is_due("allocation", "malloc") ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
	return is_due("allocation", "calloc") ? NULL : __libc_calloc(count, size);
}

void *realloc(void *old, size_t size)
{
	return is_due("allocation", "realloc") ? NULL : __libc_realloc(old, size);
}

pid_t fork(void)
{
	pid_t (*real)(void) = (pid_t(*)(void))dlsym(RTLD_NEXT, "fork");

	return is_due("fork", "fork") ? -1 : (pid_t)STAGED(real());
}

int pipe(int ends[2])
{
	return is_due("pipe", "pipe") ? -1 : (int)syscall(SYS_pipe2, ends, 0);
}

ssize_t write(int fd, const void *bytes, size_t size)
{
	return STAGED(syscall(SYS_write, fd, bytes, size));
}

int mkdir(const char *path, mode_t mode)
{
	return (int)STAGED(syscall(SYS_mkdirat, AT_FDCWD, path, mode));
}

int rmdir(const char *path)
{
	return (int)STAGED(syscall(SYS_unlinkat, AT_FDCWD, path, AT_REMOVEDIR));
}

int unshare(int flags)
{
	if (getenv("UNSHARE_DOES_NOTHING"))
		return 0;

	long result = STAGED(syscall(SYS_unshare, flags));

	if (result == 0 && (flags & CLONE_NEWIPC))
		elsewhere = setenv("ELSEWHERE", "", 1) <= 0;
	return (int)result;
}

int semget(key_t key, int nsems, int flags)
{
	bool is_new = key == IPC_PRIVATE || syscall(SYS_semget, key, 0, 0) < 0;
	int id = (int)syscall(SYS_semget, key, nsems, flags);

	if (id >= 0 && is_new && !elsewhere)
		shared->owned[id % SLOTS] = id + 1;
	return (int)stage("after semget", id);
}

int semctl(int id, int semnum, int command, ...)
{
	va_list args;

	va_start(args, command);

	unsigned long argument = va_arg(args, unsigned long);

	va_end(args);
	if (command == SETVAL || command == SETALL ||
	    ((command == IPC_SET || command == IPC_RMID) && geteuid() != NOBODY))
		mind("semctl", id);
	stage("before semctl", 0);

	long result = syscall(SYS_semctl, id, semnum, command, argument);

	if (command == IPC_RMID && result == 0 && !elsewhere)
		shared->owned[id % SLOTS] = 0;
	return (int)stage("after semctl", result);
}

int semop(int id, struct sembuf *ops, size_t count)
{
	bool futile = count == 2 && ops[0].sem_num == ops[1].sem_num && ops[0].sem_op == 0 &&
		      ops[1].sem_op < 0 && (ops[0].sem_flg & ops[1].sem_flg & IPC_NOWAIT);

	if (!futile)
		mind("semop", id);
	return (int)STAGED(syscall(SYS_semtimedop, id, ops, count, NULL));
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name,bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
 */
