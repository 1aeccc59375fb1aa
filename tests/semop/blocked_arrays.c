/* Several operations in one call that has to wait. */
#include "tests/common/contests.h"
#include "tests/common/undo.h"

ASSERTION(semop, 206, POSIX2017, "An array that is blocked changes no value",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(2, 1, 0);
	struct actor *waiter = spawn("waiter");

	begin_control("an array that fits is applied");
	expect_zero(by(waiter, SEMOP(set, {0, -1, 0}, {2, +1, 0}, {1, -1, 0})));
	expect_values(set, 1, 0, 1);
	end_control();
	expect_blocks(waiter, SEMOP(set, {0, -1, 0}, {2, +5, 0}, {1, -1, 0}));
	expect_values(set, 1, 0, 1);
	because("the two decrements together do not fit");
	expect_blocks(spawn("double"), SEMOP(set, {2, -1, 0}, {2, -1, 0}));
	expect_values(set, 1, 0, 1);
	signal_actor(waiter, CAUGHT_SIGNAL);
	finish(waiter);
	expect_values(set, 1, 0, 1);
}

ASSERTION(semop, 236, POSIX2017, "An array that is blocked changes no semadj",
	  .rule = "semop(), DESCRIPTION")
{
	control_undo_works();

	int set = new_set_of(10, 0);
	struct call array = SEMOP(set, {0, -3, SEM_UNDO}, {1, -1, SEM_UNDO});
	struct actor *waiter = new_waiter("waiter", array);

	signal_actor(waiter, CAUGHT_SIGNAL);
	begin_control("a signal ends the wait, and the array blocks again");
	expect_error(finish(waiter), EINTR);
	expect_blocks(waiter, array);
	end_control();
	must(call(SEMOP(set, {1, +1, 0})));
	must(finish(waiter));
	exit_actor(waiter);
	because("the array was applied once, and so is undone once");
	expect_values(set, 10, 1);

	set_values(set, 10, 0);
	signal_actor(new_waiter("killed", array), SIGKILL);
	because("the array was never applied, so there is nothing to undo");
	expect_values(set, 10, 0);
}

ASSERTION(semop, 208, POSIX2017,
	  "A blocked array completes as soon as all of it can, and no sooner",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(0, 0);
	struct actor *waiter = new_waiter("waiter", SEMOP(set, {0, -1, 0}, {1, -1, 0}));

	must(call(SEMOP(set, {0, +1, 0})));
	expect_still_blocked(waiter);
	note("what the first operation needed goes away again");
	expect_zero(call(SEMOP(set, {0, -1, IPC_NOWAIT})));
	must(call(SEMOP(set, {1, +1, 0})));
	expect_still_blocked(waiter);
	must(call(SEMOP(set, {0, +3, 0})));
	expect_zero(finish(waiter));
	expect_values(set, 2, 0);

	set_values(set, 1, 1);
	expect_blocks(waiter, SEMOP(set, {0, 0, 0}, {1, -1, 0}));
	must(call(SET_VALUE(set, 0, 0)));
	expect_zero(finish(waiter));
	expect_values(set, 0, 0);
}

ASSERTION(semop, 241, POSIX2024,
	  "A blocked array is evaluated again at any change of the value that blocks it",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(0, 3);

	note("this waits for the value 1, which neither rises nor is 0");

	struct call array = SEMOP(set, {1, -1, 0}, {1, 0, 0});
	struct actor *waiter = new_waiter("waiter", array);

	must(call(SEMOP(set, {1, -2, 0})));
	expect_zero(finish(waiter));
	set_values(set, 0, 3);
	expect_blocks(waiter, array);
	must(call(SET_VALUE(set, 1, 1)));
	expect_zero(finish(waiter));
	expect_values(set, 0, 0);
}

ASSERTION(semop, 209, POSIX2017, "An array that completes releases those who wait on its effects",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(0, 0, 1);
	struct actor *last = new_waiter("last", SEMOP(set, {2, 0, 0}));
	struct actor *second = new_waiter("second", SEMOP(set, {0, -1, 0}));
	struct actor *first = new_waiter("first", SEMOP(set, {0, +1, 0}, {1, -1, 0}, {2, -1, 0}));

	must(call(SEMOP(set, {1, +1, 0})));
	expect_zero(finish(first));
	expect_zero(finish(second));
	expect_zero(finish(last));
	expect_values(set, 0, 0, 0);
}

ASSERTION(semop, 210, POSIX2017, "A blocked array that fails once it is woken gives that error",
	  .rule = "semop(), ERRORS")
{
	unsigned short highest = (unsigned short)limit_of(LIMIT_SEMVMX);
	int set = new_set_of(0, (unsigned short)(highest - 1));
	struct call array = SEMOP(set, {0, -1, 0}, {1, +1, 0});
	struct actor *waiter = new_waiter("waiter", array);

	must(call(SET_VALUE(set, 0, 1)));
	expect_works(finish(waiter));
	expect_blocks(waiter, array);
	must(call(SET_VALUE(set, 0, 1)));
	expect_error(finish(waiter), ERANGE);
	expect_values(set, 1, highest);

	set_values(set, 0, 0);
	expect_blocks(waiter, SEMOP(set, {0, -1, 0}, {1, -1, IPC_NOWAIT}));
	must(call(SEMOP(set, {0, +1, 0})));
	expect_error(finish(waiter), EAGAIN);
	expect_values(set, 1, 0);
}

ASSERTION(semop, 211, POSIX2024, "A blocked array is counted only for the operation that blocks it",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(0, 0, 1, 5);

	new_waiter("waiter", SEMOP(set, {3, -1, 0}, {0, -1, 0}, {1, -1, 0}, {2, 0, 0}));
	expect_count(set, 0, GETNCNT, 1);
	expect_count(set, 1, GETNCNT, 0);
	expect_count(set, 2, GETZCNT, 0);
	expect_count(set, 3, GETNCNT, 0);
	must(call(SEMOP(set, {0, +1, 0})));
	expect_count(set, 1, GETNCNT, 1);
	expect_count(set, 0, GETNCNT, 0);
	must(call(SEMOP(set, {1, +1, 0})));
	expect_count(set, 2, GETZCNT, 1);
	expect_count(set, 1, GETNCNT, 0);
}

/* Two processes pass a token until semaphore 2 has run down. One lost wake-up stops them both. */
ASSERTION(semop, 246, POSIX2017, "Under contention, no wake-up is lost",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(0, 0, 200);

	keep_calling(spawn("ping"), SEMOP(set, {2, -1, 0}, {1, +1, 0}, {0, -1, 0}));
	keep_calling(spawn("pong"), SEMOP(set, {0, +1, 0}, {1, -1, 0}));
	must(call(SEMOP(set, {0, +1, 0})));
	because("one of the two can always go on");
	expect_runs_down(set, 2);
}
