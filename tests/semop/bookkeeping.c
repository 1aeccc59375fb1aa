/* What a call records besides values: sempid and the times. */
#include "tests/common/commands.h"
#include "tests/common/undo.h"

ASSERTION(semop, 214, POSIX2017,
	  "Success sets sempid for every semaphore in the array, and no other",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(5, 0, 5, 5);
	struct actor *first = spawn("first"), *second = spawn("second");

	must(by(first, SEMOP(set, {0, +1, 0}, {1, 0, 0}, {2, +1, 0}, {3, +1, 0})));
	must(by(second, SEMOP(set, {3, -1, 0}, {1, 0, 0}, {0, +1, 0}, {0, -1, 0})));
	expect_return(inspect(set, 0, GETPID), second->pid);
	expect_return(inspect(set, 1, GETPID), second->pid);
	expect_return(inspect(set, 2, GETPID), first->pid);
	expect_return(inspect(set, 3, GETPID), second->pid);

	expect_blocks(first, SEMOP(set, {1, -1, 0}));
	must(by(second, SEMOP(set, {1, +1, 0})));
	must(finish(first));
	because("the waiter's operation came last");
	expect_return(inspect(set, 1, GETPID), first->pid);
}

static void expect_stamps_otime(int set, const struct step *cause, const struct step *before)
{
	must(cause);

	const struct step *after = status_of(set);

	expect_now(after, FIELD_OTIME, cause);
	if (before)
		expect_unchanged(after, FIELD_CTIME, before);
}

ASSERTION(semop, 215, POSIX2017, "Success updates sem_otime, and not sem_ctime",
	  .rule = "semop(), DESCRIPTION", .needs = NEEDS_CLOCK, .sets = 3)
{
	int altered = new_set(1, 0600), watched = new_set(1, 0600), awaited = new_set(1, 0600);
	const struct step *before[] = {status_of(altered), status_of(watched)};
	struct actor *waiter = new_waiter("waiter", SEMOP(awaited, {0, -1, 0}));

	must(call(SEMOP(altered, {0, +1, 0})));
	await_next_second();
	expect_stamps_otime(altered, call(SEMOP(altered, {0, -1, 0})), before[0]);
	because("that operation was on another set");
	expect_unchanged(status_of(watched), FIELD_OTIME, before[1]);
	expect_stamps_otime(watched, call(SEMOP(watched, {0, 0, 0})), before[1]);

	/* SETVAL sets no sem_otime of its own. The waiter may run a little after it returns. */
	const struct step *release = call(SET_VALUE(awaited, 0, 1));

	must(release);
	must(finish(waiter));

	const struct step *after = status_of(awaited);

	expect_that(after,
		    field_of(after, FIELD_OTIME) >= release->earliest &&
			    field_of(after, FIELD_OTIME) <= after->latest,
		    "sem_otime %lld, when the wait ended", (long long)release->latest);
	status_with_times(altered);
}

ASSERTION(semop, 216, POSIX2017, "A call that fails changes no time and no sempid",
	  .rule = "semop(), DESCRIPTION", .needs = NEEDS_CLOCK, .sets = 1)
{
	int set = new_set_of(5, 0);
	struct actor *worker = spawn("worker"), *loser = spawn("loser");

	must(by(worker, SEMOP(set, {0, +1, 0}, {1, 0, 0})));

	const struct step *before = status_with_times(set);

	control_otime_shows(before);
	begin_control("success sets sempid, and these calls fail");
	expect_return(inspect(set, 0, GETPID), worker->pid);
	await_next_second();
	expect_error(by(loser, SEMOP(set, {0, +1, 0}, {1, -1, IPC_NOWAIT})), EAGAIN);
	expect_error(by(loser, SEMOP(set, {0, +1, 0}, {2, +1, 0})), EFBIG);
	expect_blocks(loser, SEMOP(set, {0, +1, 0}, {1, -1, 0}));
	signal_actor(loser, CAUGHT_SIGNAL);
	expect_error(finish(loser), EINTR);
	end_control();
	exit_actor(loser);

	const struct step *after = status_of(set);

	expect_unchanged(after, FIELD_OTIME, before);
	expect_unchanged(after, FIELD_CTIME, before);
	expect_return(inspect(set, 0, GETPID), worker->pid);
	expect_return(inspect(set, 1, GETPID), worker->pid);
}

ASSERTION(semop, 251, POSIX2017, "Applying semadj at exit does not update sem_ctime",
	  .rule = "_exit(), Consequences of Process Termination", .needs = NEEDS_CLOCK)
{
	control_undo_works();

	int set = new_set_of(5);
	struct actor *holder = new_holder("holder", SEMOP(set, {0, -2, SEM_UNDO}));
	const struct step *before = status_with_times(set);

	await_next_second();
	exit_actor(holder);
	expect_unchanged(status_of(set), FIELD_CTIME, before);
}

ASSERTION(semop, 248, POSIX2017, "After fork, the child's operations set sempid to its own pid",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set(2, 0600);
	struct actor *parent = spawn_parent("parent");

	must(by(parent, SEMOP(set, {0, +1, 0})));

	struct actor *child = fork_actor(parent, "child");

	expect_zero(by(child, SEMOP(set, {1, +1, 0})));
	expect_return(by(child, SEMCTL(set, 1, GETPID)), child->pid);
}
