/* What a set tells of itself: pids, counts, status and times. */
#include "tests/common/commands.h"

ASSERTION(semctl, 16, XPG4, "GETPID returns the last process to operate on that semaphore",
	  .rule = "semctl(), DESCRIPTION, GETPID")
{
	int set = new_set_of(5, 5, 5);
	struct actor *first = spawn("first"), *second = spawn("second");

	must(by(first, SEMOP(set, {1, +1, 0})));
	must(by(first, SEMOP(set, {2, -1, 0})));
	expect_return(call(SEMCTL(set, 2, GETPID)), first->pid);
	must(by(second, SEMOP(set, {2, +1, 0})));
	expect_return(call(SEMCTL(set, 2, GETPID)), second->pid);
	because("the later operation was on another semaphore");
	expect_return(call(SEMCTL(set, 1, GETPID)), first->pid);
}

ASSERTION(semctl, 222, POSIX2017, "GETPID still returns a process that has ended",
	  .rule = "semctl(), DESCRIPTION, GETPID")
{
	int set = new_set_of(5, 5);
	struct actor *process = spawn("process");

	must(by(process, SEMOP(set, {1, +1, 0})));
	begin_control("GETPID returns the process while it lives");
	expect_return(call(SEMCTL(set, 1, GETPID)), process->pid);
	end_control();
	exit_actor(process);
	expect_return(call(SEMCTL(set, 1, GETPID)), process->pid);
}

ASSERTION(semctl, 17, XPG4, "GETNCNT counts those who wait for that semaphore to rise",
	  .rule = "semctl(), DESCRIPTION, GETNCNT")
{
	int set = new_set_of(1, 1, 1);

	expect_count(set, 1, GETNCNT, 0);
	new_waiter("first", SEMOP(set, {1, -2, 0}));
	expect_count(set, 1, GETNCNT, 1);
	new_waiter("second", SEMOP(set, {1, -5, 0}));
	new_waiter("watcher", SEMOP(set, {2, 0, 0}));
	expect_count(set, 1, GETNCNT, 2);
	expect_count(set, 0, GETNCNT, 0);
	because("a wait for zero is no wait for an increase");
	expect_count(set, 2, GETNCNT, 0);
	because("those waits are on another set");
	expect_count(new_set(2, 0600), 1, GETNCNT, 0);
}

ASSERTION(semctl, 18, XPG4, "GETZCNT counts those who wait for that semaphore to be 0",
	  .rule = "semctl(), DESCRIPTION, GETZCNT")
{
	int set = new_set_of(1, 4, 1);

	expect_count(set, 1, GETZCNT, 0);
	new_waiter("first", SEMOP(set, {1, 0, 0}));
	expect_count(set, 1, GETZCNT, 1);
	new_waiter("second", SEMOP(set, {1, 0, 0}));
	new_waiter("taker", SEMOP(set, {2, -2, 0}));
	expect_count(set, 1, GETZCNT, 2);
	expect_count(set, 0, GETZCNT, 0);
	because("a wait for an increase is no wait for zero");
	expect_count(set, 2, GETZCNT, 0);
	because("those waits are on another set");
	expect_count(new_set(2, 0600), 1, GETZCNT, 0);
}

ASSERTION(semctl, 19, XPG4, "IPC_STAT fills in the whole semid_ds",
	  .rule = "semctl(), DESCRIPTION, IPC_STAT", .needs = NEEDS_TRUE_IDS)
{
	const struct step *creation = call(SEMGET(IPC_PRIVATE, 5, IPC_CREAT | 0642));
	int set = must(creation);
	const struct step *status = call(SEMCTL(set, 0, IPC_STAT));

	expect_zero(status);
	expect_no_overrun(status);
	expect_new_status(status, creation, 5, 0642);
	set_values(set, 0, 0, 0, 0, 0);

	const struct step *operation = call(SEMOP(set, {4, +1, 0}));

	must(operation);
	expect_now(call(SEMCTL(set, 0, IPC_STAT)), FIELD_OTIME, operation);
}

static void expect_stamps_ctime(struct call what)
{
	const struct step *change = call(what);

	must(change);
	expect_now(status_of(id_of(&what)), FIELD_CTIME, change);
}

ASSERTION(semctl, 201, POSIX2017, "IPC_SET updates sem_ctime, and no command updates sem_otime",
	  .rule = "semctl(), DESCRIPTION, IPC_SET", .needs = NEEDS_CLOCK | NEEDS_TRUE_IDS)
{
	int set = new_set(2, 0600), other = new_set(2, 0600);
	const struct actor *user = actor_for(USER);
	const struct step *before = status_of(set), *other_before = status_of(other);

	await_next_second();
	expect_stamps_ctime(SET_OWNER(set, user->uid, user->gid, 0600));
	expect_unchanged(status_of(set), FIELD_OTIME, before);
	must(call(SET_VALUE(other, 1, 3)));
	expect_unchanged(status_of(other), FIELD_OTIME, other_before);
	must(call(SET_ALL(other, 3, 4)));
	expect_unchanged(status_of(other), FIELD_OTIME, other_before);
	must(call(SEMOP(other, {0, +1, 0})));
	control_otime_shows(status_of(other));
}

static void values_stamp_ctime(void)
{
	int one = new_set(2, 0600), all = new_set(2, 0600);

	status_with_times(one);
	await_next_second();
	expect_stamps_ctime(SET_VALUE(one, 1, 3));
	expect_stamps_ctime(SET_ALL(all, 3, 4));
}

static void expect_refused(const struct step *step)
{
	begin_control("a bad semnum or value is refused");
	expect_that(step, step->result.error != 0, "an error");
	end_control();
}

ASSERTION(semctl, 202, POSIX2017, "Commands that read, or that fail, change no time and no pid",
	  .rule = "semctl(), DESCRIPTION", .needs = NEEDS_CLOCK, .sets = 1)
{
	int set = new_set_of(3, 0);
	struct actor *worker = spawn("worker");

	expect_works(call(SET_VALUE(set, 1, 4)));
	must(by(worker, SEMOP(set, {1, +1, 0})));

	const struct step *before = status_with_times(set);

	await_next_second();
	for (size_t i = 0; i < COUNT_OF(read_commands); i++)
		must(call(SEMCTL(set, 1, read_commands[i])));
	expect_refused(call(SET_VALUE(set, 2, 1)));
	expect_refused(call(SET_VALUE(set, 1, INT_MAX)));

	const struct step *after = status_of(set);

	expect_unchanged(after, FIELD_CTIME, before);
	expect_unchanged(after, FIELD_OTIME, before);
	expect_return(call(SEMCTL(set, 1, GETPID)), worker->pid);
	control_otime_shows(before);
}

/* The BSDs, macOS and illumos do not. Linux's manual promises it, so there it can FAIL. */
ASSERTION(semctl, 218, POSIX2017, "SETVAL and SETALL update sem_ctime",
	  .rule = "semctl(), DESCRIPTION, SETVAL", .needs = NEEDS_CLOCK, .lenient = true)
{
	values_stamp_ctime();
}

ASSERTION(semctl, 413, LINUX, "SETVAL and SETALL update sem_ctime, as Linux's manual promises",
	  .rule = "semctl(2), DESCRIPTION, sem_ctime", .needs = NEEDS_CLOCK)
{
	values_stamp_ctime();
}
