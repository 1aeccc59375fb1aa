/* For LD_PRELOAD: the host's semaphores, with the fault that FAULT names. */
#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sem.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { SLOW_US = 150000 };

static bool fault_is(const char *name)
{
	const char *fault = getenv("FAULT");

	return fault && strcmp(fault, name) == 0;
}

static int refuse(int error)
{
	errno = error;
	return -1;
}

/* FAULT=refuse:KIND:ERROR gives every call of that kind that error, which is left in errno. */
static bool is_refused(const char *kind)
{
	const char *fault = getenv("FAULT");
	char start[32];
	size_t length = (size_t)snprintf(start, sizeof(start), "refuse:%s:", kind);

	if (!fault || strncmp(fault, start, length) != 0)
		return false;
	for (errno = 1; errno <= EIDRM; errno++)
		if (strerrorname_np(errno) && strcmp(strerrorname_np(errno), fault + length) == 0)
			return true;
	abort();
}

static const char *name_of(int command)
{
	static const char *const names[] = {
		[IPC_RMID] = "IPC_RMID", [IPC_SET] = "IPC_SET",	 [IPC_STAT] = "IPC_STAT",
		[GETPID] = "GETPID",	 [GETVAL] = "GETVAL",	 [GETALL] = "GETALL",
		[GETNCNT] = "GETNCNT",	 [GETZCNT] = "GETZCNT",	 [SETVAL] = "SETVAL",
		[SETALL] = "SETALL",	 [SEM_STAT] = "SEM_STAT"};

	return command >= 0 && command <= SEM_STAT && names[command] ? names[command] : "other";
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
	if (fault_is("slow-calls"))
		usleep(SLOW_US);
}

static bool has_both_bits(int id)
{
	struct semid_ds status;

	return syscall(SYS_semctl, id, 0, IPC_STAT, &status) == 0 && (status.sem_perm.mode & 0200);
}

/* For one process: each new set gets the lowest free id, which stands for the kernel's plus one. */
static int reused_ids[8];

static int lowest_free_id(int kernels_id)
{
	int id = 0;

	while (id < 7 && reused_ids[id])
		id++;
	reused_ids[id] = kernels_id + 1;
	return id;
}

/* Three times in four, a free id seems to be another user's set. */
static int beside_a_neighbour(int id, int semnum, int command, unsigned long argument)
{
	static int strays;
	int kernels_id = reused_ids[id] - 1;

	if (kernels_id < 0)
		return refuse(++strays % 4 ? EACCES : EINVAL);
	if (command == IPC_RMID)
		reused_ids[id] = 0;
	return (int)syscall(SYS_semctl, kernels_id, semnum, command, argument);
}

static bool would_wait(int id, const struct sembuf *ops)
{
	long value = syscall(SYS_semctl, id, ops->sem_num, GETVAL, 0);

	return ops->sem_op == 0 ? value > 0 : value >= 0 && value + ops->sem_op < 0;
}

/* The link names the test process whose actor first used SEM_UNDO. Any later one is shrinking. */
static bool is_shrinking(bool uses_undo)
{
	char parent[16], first[16] = "";

	snprintf(parent, sizeof(parent), "%d", (int)getppid());
	if (uses_undo && symlink(parent, "tester") == 0)
		return false;
	return readlink("tester", first, sizeof(first) - 1) > 0 && strcmp(first, parent) != 0;
}

static int operate(int id, struct sembuf *ops, size_t count, const struct timespec *timeout)
{
	struct sembuf copy[64];
	bool readable = (unsigned long)ops > 4096, waits = false;
	bool stalls = fault_is("no-undo-and-shrinking-hangs");

	misbehave(fault_is("hang-semop"));
	if (fault_is("late-semop"))
		usleep(1500000);
	if (fault_is("both-bits") && !has_both_bits(id))
		return refuse(EACCES);
	if (stalls && readable && count > 0)
		is_shrinking(ops->sem_flg & SEM_UNDO);
	if ((fault_is("no-undo") || stalls) && count <= sizeof(copy) / sizeof(*copy)) {
		for (size_t i = 0; i < count; i++) {
			copy[i] = ops[i];
			copy[i].sem_flg &= ~SEM_UNDO;
		}
		ops = copy;
	}
	for (size_t i = 0; fault_is("slow-wake-ups") && readable && i < count && i < 8; i++)
		waits |= !(ops[i].sem_flg & IPC_NOWAIT) && would_wait(id, &ops[i]);

	int result = (int)syscall(SYS_semtimedop, id, ops, count, timeout), error = errno;

	if (waits)
		usleep(SLOW_US);
	return result < 0 ? refuse(error) : result;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved */
int semget(key_t key, int nsems, int flags)
{
	misbehave(false);
	if (fault_is("enosys"))
		return refuse(ENOSYS);
	if (key == IPC_PRIVATE
		    ? is_refused("private")
		    : is_refused("keyed") || is_refused(flags & IPC_CREAT ? "create" : "open"))
		return -1;
	if (key == IPC_PRIVATE && fault_is("private-is-set-0"))
		return 0;
	if (key != IPC_PRIVATE && fault_is("keys-of-16-bits"))
		key = (key & 0xffff) | 0x10000;

	if (fault_is("opening-stalls-and-gives-0") && key != IPC_PRIVATE &&
	    flags == (IPC_CREAT | 0600) && syscall(SYS_semget, key, 0, 0) >= 0) {
		mkdir("stalled", 0700);
		while (access("go-on", F_OK) != 0)
			usleep(1000);
		return 0;
	}
	if (key != IPC_PRIVATE && fault_is("opening-gives-0") && !(flags & IPC_EXCL) &&
	    (syscall(SYS_semget, key, 0, 0) >= 0 || (nsems > 0 && !(flags & IPC_CREAT))))
		return 0;

	int id = (int)syscall(SYS_semget, key, nsems, flags);

	if (id >= 0 && fault_is("busy-neighbour"))
		return lowest_free_id(id);
	if (id >= 0 && nsems > 65535 && fault_is("large-set-kills"))
		raise(SIGSEGV);
	if (id >= 0 && fault_is("semget-hangs-late"))
		misbehave(true);
	if (id >= 0 && fault_is("slow-semget"))
		usleep(300000); /* the set exists, but nobody knows of it yet */
	return id < 0 && errno == ENOSPC && fault_is("enomem-for-enospc") ? refuse(ENOMEM) : id;
}

int semctl(int id, int semnum, int command, ...)
{
	va_list args;

	misbehave(false);
	va_start(args, command);

	unsigned long argument = va_arg(args, unsigned long);

	va_end(args);
	if (id >= 0 && id < 8 && fault_is("busy-neighbour"))
		return beside_a_neighbour(id, semnum, command, argument);
	if (is_refused(name_of(command)))
		return -1;
	if ((command == GETVAL || command == GETALL) && fault_is("no-undo-and-shrinking-hangs"))
		misbehave(is_shrinking(false));
	if (command == IPC_RMID && fault_is("rmid-does-nothing"))
		return 0;
	if (command == IPC_RMID && argument == 16 && fault_is("three-arguments-crash"))
		raise(SIGSEGV);
	if ((command == GETNCNT || command == GETZCNT) && fault_is("counts-are-1"))
		return 1;
	if (command == GETZCNT && fault_is("getzcnt-exits"))
		_exit(0);
	if (command == GETZCNT && fault_is("getzcnt-stops"))
		raise(SIGSTOP);
	if (command == SETVAL && fault_is("setval-enomem"))
		return refuse(ENOMEM);
	if (command == SETVAL && fault_is("whole-union") && argument > 0xffffffffUL)
		return refuse(ERANGE);

	int result = (int)syscall(SYS_semctl, id, semnum, command, argument);

	if (command == IPC_RMID && id >= 0 && result < 0 && errno == EINVAL &&
	    fault_is("rmid-twice"))
		return 0;
	return result;
}

int semtimedop(int id, struct sembuf *ops, size_t count, const struct timespec *timeout)
{
	return is_refused("semtimedop") ? -1 : operate(id, ops, count, timeout);
}

int semop(int id, struct sembuf *ops, size_t count)
{
	return is_refused("semop") ? -1 : operate(id, ops, count, NULL);
}

key_t ftok(const char *path, int project)
{
	struct stat file;

	if (is_refused("ftok") || stat(path, &file) != 0)
		return -1;
	return (key_t)((unsigned)project << 24 | (file.st_ino & 0xffffff));
}

int unshare(int flags)
{
	return fault_is("no-unshare") ? 0 : (int)syscall(SYS_unshare, flags);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
