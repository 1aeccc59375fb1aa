/*
 * The faults behind config/known-failures/, each in a few calls that owe nothing to the harness.
 * It prints a line for each that this system has, and then exits with 1. It removes no set, since
 * some cannot be: run it as root under `unshare --ipc`, or in a sandbox.
 */
#include <errno.h>
#include <grp.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sem.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { CREATOR = 60801, OWNER = 60802, STRANGER = 60804, STAT_ANY = 20 };

union argument {
	int val;
	void *pointer;
};

static int must(int result)
{
	if (result >= 0)
		return result;
	perror("faults: a step of the set-up failed");
	exit(2);
}

static long or_error(int result)
{
	return result < 0 ? -errno : result;
}

static int new_set(int nsems, int mode)
{
	return must(semget(IPC_PRIVATE, nsems, IPC_CREAT | mode));
}

static void become(uid_t uid, gid_t gid)
{
	must(seteuid(0));
	must(setgroups(0, NULL));
	must(setegid(gid));
	must(seteuid(uid));
}

static struct semid_ds status_of(int set, int filler)
{
	struct semid_ds status;

	memset(&status, filler, sizeof(status));
	must(semctl(set, 0, IPC_STAT, (union argument){.pointer = &status}));
	return status;
}

static void give(int set, uid_t owner, unsigned short mode)
{
	struct semid_ds status = {.sem_perm = {.uid = owner, .gid = owner, .mode = mode}};

	must(semctl(set, 0, IPC_SET, (union argument){.pointer = &status}));
}

/* A child adds 3 to the first semaphore, with SEM_UNDO. Returns the pid that it had. */
static pid_t add_in_child(int set, void (*then)(void))
{
	pid_t child = must(fork());

	if (child == 0) {
		must(semop(set, &(struct sembuf){0, +3, SEM_UNDO}, 1));
		if (then)
			then();
		exit(0);
	}
	must(waitpid(child, NULL, WUNTRACED));
	return child;
}

static long undo(void)
{
	int set = new_set(1, 0600);

	add_in_child(set, NULL);
	return or_error(semctl(set, 0, GETVAL));
}

static long creator_uid(void)
{
	become(CREATOR, CREATOR);

	int set = new_set(1, 0600);

	give(set, OWNER, 0600);
	return or_error(semctl(set, 0, GETVAL));
}

static long creator_gid(void)
{
	become(CREATOR, CREATOR);

	int set = new_set(1, 0600);

	give(set, OWNER, 0060);
	become(STRANGER, CREATOR);
	return or_error(semctl(set, 0, GETVAL));
}

static long semget_flags(void)
{
	key_t key = getpid();

	become(OWNER, OWNER);
	must(semget(key, 1, IPC_CREAT | IPC_EXCL | 0400));
	return or_error(semget(key, 1, 0200));
}

static long rmid(void)
{
	int set = new_set(1, 0600);

	become(STRANGER, STRANGER);
	return or_error(semctl(set, 0, IPC_RMID));
}

static long sempid(void)
{
	int set = new_set(2, 0600);

	must(semop(set, &(struct sembuf){0, +1, 0}, 1));
	return or_error(semctl(set, 1, GETPID));
}

static long sempid_after_exit(void)
{
	int set = new_set(1, 0600);
	pid_t child = add_in_child(set, NULL);

	return semctl(set, 0, GETPID) == child;
}

static long semnum(void)
{
	return or_error(semctl(new_set(1, 0600), 1, GETVAL));
}

static long negative_setval(void)
{
	return or_error(semctl(new_set(1, 0600), 0, SETVAL, (union argument){.val = -65535}));
}

static long lowest_op(void)
{
	return or_error(semop(new_set(1, 0600), &(struct sembuf){0, -32768, IPC_NOWAIT}, 1));
}

static long setall(void)
{
	unsigned short values[] = {1};

	become(OWNER, OWNER);
	return or_error(semctl(new_set(1, 0200), 0, SETALL, (union argument){.pointer = values}));
}

static long stat_any(void)
{
	struct semid_ds status;

	new_set(1, 0600);

	long found = or_error(semctl(0, 0, STAT_ANY, (union argument){.pointer = &status}));

	return found < 0 ? found : 0;
}

static void leave_namespace_and_stop(void)
{
	must(unshare(CLONE_NEWIPC));
	raise(SIGSTOP);
}

static long unshare_undo(void)
{
	int set = new_set(1, 0600);
	pid_t child = add_in_child(set, leave_namespace_and_stop);
	long value = or_error(semctl(set, 0, GETVAL));

	must(kill(child, SIGKILL));
	must(waitpid(child, NULL, 0));
	return value;
}

static long stat_mode(void)
{
	return (long)status_of(new_set(1, 0642), 0).sem_perm.mode;
}

static long stat_padding(void)
{
	int set = new_set(1, 0642);

	return (long)(status_of(set, 0xff).sem_perm.mode ^ status_of(set, 0).sem_perm.mode);
}

static long set_mode(void)
{
	become(OWNER, OWNER);

	int set = new_set(1, 0600);

	give(set, OWNER, 0600);
	return or_error(semctl(set, 0, GETVAL));
}

static long stat_times(void)
{
	time_t made = status_of(new_set(1, 0600), 0).sem_ctime;

	return labs((long)(time(NULL) - made)) < 3600;
}

/* Whether a wait outlasts the loss of permission. */
static long waiter_permission(void)
{
	int set = new_set(1, 0666), status;
	pid_t child = must(fork());

	if (child == 0) {
		become(STRANGER, STRANGER);
		exit((int)-or_error(semop(set, &(struct sembuf){0, -1, 0}, 1)));
	}
	while (must(semctl(set, 0, GETNCNT)) == 0)
		sched_yield();
	give(set, 0, 0600);
	must(semop(set, &(struct sembuf){0, +1, 0}, 1));
	must(waitpid(child, &status, 0));
	return -WEXITSTATUS(status);
}

static const struct fault {
	const char *name;
	long (*show)(void);
	long right; /* minus errno, for an error */
} faults[] = {
	{"undo", undo, 0},
	{"creator-uid", creator_uid, 0},
	{"creator-gid", creator_gid, 0},
	{"semget-flags", semget_flags, -EACCES},
	{"rmid", rmid, -EPERM},
	{"sempid", sempid, 0},
	{"sempid-after-exit", sempid_after_exit, 1},
	{"semnum", semnum, -EINVAL},
	{"negative-setval", negative_setval, -ERANGE},
	{"lowest-op", lowest_op, -EAGAIN},
	{"waiter-permission", waiter_permission, 0},
	{"setall", setall, 0},
	{"stat-any", stat_any, 0},
	{"unshare-undo", unshare_undo, 0},
	{"stat-mode", stat_mode, 0642},
	{"stat-padding", stat_padding, 0},
	{"set-mode", set_mode, 0},
	{"stat-times", stat_times, 1},
};

int main(void)
{
	int status = 0;

	setvbuf(stdout, NULL, _IOLBF, 0);
	for (size_t i = 0; i < sizeof(faults) / sizeof(*faults); i++) {
		become(0, 0);

		long got = faults[i].show();

		if (got != faults[i].right) {
			printf("%s: %ld, not %ld\n", faults[i].name, got, faults[i].right);
			status = 1;
		}
	}
	return status;
}
