/* Single operations that wait, and how a wait ends. */
#include "tests/common/one_bit.h"

ASSERTION(semop, 4, XPG4, "A decrement that does not fit blocks, and semncnt rises",
	  .rule = "semop(), DESCRIPTION, negative sem_op")
{
	int set = new_set_of(9, 7);

	expect_works(call(SEMOP(set, {1, -4, 0})));
	expect_blocks(spawn("first"), SEMOP(set, {1, -4, 0}));
	expect_count(set, 1, GETNCNT, 1);
	expect_blocks(spawn("second"), SEMOP(set, {1, -259, SEM_UNDO}));
	expect_count(set, 1, GETNCNT, 2);
	expect_count(set, 1, GETZCNT, 0);
	because("a waiter takes nothing until it can take all");
	expect_values(set, 9, 3);
	expect_blocks_with_only(ALTER, 3, (struct sembuf){0, -4, 0});
}

static void control_is_counted(int set, int semnum, int command, int count)
{
	begin_control("a count that is to fall has risen");
	expect_count(set, semnum, command, count);
	end_control();
}

ASSERTION(semop, 5, XPG4,
	  "A blocked decrement is applied once it fits, with its semadj, and semncnt falls",
	  .rule = "semop(), DESCRIPTION, negative sem_op")
{
	int set = new_set_of(0, 1);
	struct actor *waiter = new_waiter("waiter", SEMOP(set, {1, -4, 0}));

	control_is_counted(set, 1, GETNCNT, 1);
	must(call(SEMOP(set, {0, +9, 0})));
	must(call(SEMOP(set, {1, +2, 0})));
	expect_still_blocked(waiter);
	must(call(SEMOP(set, {1, +1, 0})));
	expect_zero(finish(waiter));
	expect_count(set, 1, GETNCNT, 0);
	expect_values(set, 9, 0);

	expect_blocks(waiter, SEMOP(set, {1, -3, SEM_UNDO}));
	must(call(SEMOP(set, {1, +10, 0})));
	expect_zero(finish(waiter));
	expect_values(set, 9, 7);
	exit_actor(waiter);
	because("exit gives back the 3 taken with SEM_UNDO, and not the 4 taken without");
	expect_values(set, 9, 10);
	expect_wakes_with_only(ALTER, 3, (struct sembuf){0, -4, 0});
}

ASSERTION(semop, 6, XPG4, "Removing the set ends a wait for an increase with EIDRM",
	  .rule = "semop(), ERRORS, EIDRM")
{
	int set = new_set(2, 0600);
	struct actor *waiter = new_waiter("waiter", SEMOP(set, {1, -1, 0}));

	remove_set(set);
	expect_error(finish(waiter), EIDRM);
}

ASSERTION(semop, 7, XPG4,
	  "A caught signal ends a wait for an increase with EINTR, and semncnt falls",
	  .rule = "semop(), DESCRIPTION, negative sem_op")
{
	int set = new_set_of(0, 1);
	struct actor *waiter = new_waiter("waiter", SEMOP(set, {1, -2, 0}));
	struct actor *other = new_waiter("other", SEMOP(set, {1, -9, 0}));

	control_is_counted(set, 1, GETNCNT, 2);
	signal_actor(waiter, CAUGHT_SIGNAL);
	expect_error(finish(waiter), EINTR);
	expect_count(set, 1, GETNCNT, 1);
	must(call(SEMOP(set, {1, +4, 0})));
	expect_still_blocked(other);
	because("an interrupted call is over, and takes nothing later");
	expect_values(set, 0, 5);
}

ASSERTION(semop, 12, XPG4, "A sem_op of 0 on a non-zero value blocks, and semzcnt rises",
	  .rule = "semop(), DESCRIPTION, zero sem_op")
{
	int set = new_set_of(0, 1, 256);

	expect_works(call(SEMOP(set, {0, 0, 0})));
	expect_blocks(spawn("first"), SEMOP(set, {1, 0, 0}));
	expect_count(set, 1, GETZCNT, 1);
	expect_blocks(spawn("second"), SEMOP(set, {1, 0, SEM_UNDO}));
	expect_count(set, 1, GETZCNT, 2);
	expect_count(set, 1, GETNCNT, 0);
	expect_blocks(spawn("third"), SEMOP(set, {2, 0, 0}));
	expect_values(set, 0, 1, 256);
	expect_blocks_with_only(READ, 3, (struct sembuf){0, 0, 0});
}

ASSERTION(semop, 13, XPG4, "A wait for zero succeeds once the value is 0, and semzcnt falls",
	  .rule = "semop(), DESCRIPTION, zero sem_op")
{
	int set = new_set_of(1, 3);
	struct actor *waiter = new_waiter("waiter", SEMOP(set, {1, 0, 0}));

	control_is_counted(set, 1, GETZCNT, 1);
	must(call(SEMOP(set, {0, -1, 0})));
	must(call(SEMOP(set, {1, +1, 0})));
	must(call(SEMOP(set, {1, -3, 0})));
	expect_still_blocked(waiter);
	must(call(SEMOP(set, {1, -1, 0})));
	expect_zero(finish(waiter));
	expect_count(set, 1, GETZCNT, 0);
	expect_values(set, 0, 0);
	expect_wakes_with_only(READ, 3, (struct sembuf){0, 0, 0});
}

ASSERTION(semop, 14, XPG4, "Removing the set ends a wait for zero with EIDRM",
	  .rule = "semop(), ERRORS, EIDRM")
{
	int set = new_set_of(0, 1);
	struct actor *waiter = new_waiter("waiter", SEMOP(set, {1, 0, 0}));

	remove_set(set);
	expect_error(finish(waiter), EIDRM);
}

ASSERTION(semop, 15, XPG4, "A caught signal ends a wait for zero with EINTR, and semzcnt falls",
	  .rule = "semop(), DESCRIPTION, zero sem_op")
{
	int set = new_set_of(0, 2);
	struct actor *other = new_waiter("other", SEMOP(set, {1, 0, 0}));
	struct actor *waiter = new_waiter("waiter", SEMOP(set, {1, 0, 0}));

	control_is_counted(set, 1, GETZCNT, 2);
	signal_actor(waiter, CAUGHT_SIGNAL);
	expect_error(finish(waiter), EINTR);
	expect_count(set, 1, GETZCNT, 1);
	expect_still_blocked(other);
	expect_values(set, 0, 2);
}

ASSERTION(semop, 224, POSIX2017, "One change releases as many waiters as it can, and no more",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(0, 1);
	struct actor *takers[] = {new_waiter("first", SEMOP(set, {0, -2, 0})),
				  new_waiter("second", SEMOP(set, {0, -3, 0}))};
	struct actor *watchers[] = {new_waiter("third", SEMOP(set, {1, 0, 0})),
				    new_waiter("fourth", SEMOP(set, {1, 0, 0}))};

	must(call(SEMOP(set, {0, +6, 0})));
	expect_zero(finish(takers[0]));
	expect_zero(finish(takers[1]));
	must(call(SEMOP(set, {1, -1, 0})));
	expect_zero(finish(watchers[0]));
	expect_zero(finish(watchers[1]));
	expect_values(set, 1, 0);

	note("now there is enough for only one, whichever that is");
	expect_blocks(takers[0], SEMOP(set, {0, -2, 0}));
	expect_blocks(takers[1], SEMOP(set, {0, -2, 0}));
	must(call(SEMOP(set, {0, +2, 0})));

	struct actor *winner = first_to_finish(takers[0], takers[1]);

	expect_zero(finish(winner));
	expect_still_blocked(takers[winner == takers[0]]);
	expect_values(set, 1, 0);
}

ASSERTION(semop, 225, POSIX2017, "A waiter that cannot proceed does not hold up callers that can",
	  .rule = "semop(), DESCRIPTION, negative sem_op")
{
	int set = new_set_of(0);
	struct actor *older = new_waiter("older", SEMOP(set, {0, -9, 0}));
	struct actor *modest = new_waiter("modest", SEMOP(set, {0, -2, 0}));
	struct actor *younger = new_waiter("younger", SEMOP(set, {0, -8, 0}));

	must(call(SEMOP(set, {0, +3, 0})));
	expect_zero(finish(modest));
	because("an operation that fits does not queue behind those that do not");
	expect_zero(call(SEMOP(set, {0, -1, IPC_NOWAIT})));
	expect_still_blocked(older);
	expect_still_blocked(younger);
}

ASSERTION(semop, 232, POSIX2017, "A waiter that is killed is no longer counted, and takes nothing",
	  .rule = "<sys/sem.h>, DESCRIPTION")
{
	int set = new_set_of(0, 1);
	struct actor *taker = new_waiter("taker", SEMOP(set, {0, -1, 0}));
	struct actor *watcher = new_waiter("watcher", SEMOP(set, {1, 0, 0}));
	struct actor *survivor = new_waiter("survivor", SEMOP(set, {0, -5, 0}));

	control_is_counted(set, 0, GETNCNT, 2);
	control_is_counted(set, 1, GETZCNT, 1);
	signal_actor(taker, SIGKILL);
	signal_actor(watcher, FATAL_SIGNAL);
	expect_count(set, 0, GETNCNT, 1);
	expect_count(set, 1, GETZCNT, 0);
	must(call(SEMOP(set, {0, +2, 0})));
	expect_still_blocked(survivor);
	expect_values(set, 2, 1);
}

ASSERTION(semop, 233, POSIX2017, "An ignored or masked signal does not end a wait",
	  .rule = "XSH 2.4.4, Signal Effects on Other Functions", .needs = NEEDS_NO_TRACER)
{
	int set = new_set_of(0);
	struct actor *waiter = new_waiter("waiter", SEMOP(set, {0, -1, 0}));

	signal_actor(waiter, IGNORED_SIGNAL);
	signal_actor(waiter, MASKED_SIGNAL);
	expect_still_blocked(waiter);
	must(call(SEMOP(set, {0, +1, 0})));
	expect_zero(finish(waiter));
}

ASSERTION(semop, 223, POSIX2017, "Only the calling thread blocks", .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(0, 0);
	struct actor *process = spawn_parent("process"), *thread = thread_of(process, "thread");

	begin_control("");
	expect_blocks(thread, SEMOP(set, {0, -1, 0}));
	end_control();
	expect_zero(by(process, SEMOP(set, {1, +1, 0})));
	expect_blocks(process, SEMOP(set, {0, -1, 0}));
	must(call(SEMOP(set, {0, +2, 0})));
	expect_zero(finish(thread));
	expect_zero(finish(process));
	expect_blocks(thread, SEMOP(set, {1, 0, 0}));
	expect_zero(by(process, SEMOP(set, {1, -1, 0})));
	expect_zero(finish(thread));
}

ASSERTION(semop, 247, POSIX2017,
	  "Each waiting thread is counted until it is interrupted or its process dies",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(0);
	struct actor *process = spawn_parent("process"), *thread = thread_of(process, "thread");
	struct call take = SEMOP(set, {0, -1, 0});

	expect_blocks(thread, take);
	expect_blocks(process, take);
	expect_count(set, 0, GETNCNT, 2);
	signal_actor(process, CAUGHT_SIGNAL);

	struct actor *interrupted = first_to_finish(process, thread);

	expect_error(finish(interrupted), EINTR);
	because("only one thread catches a signal");
	expect_still_blocked(interrupted == process ? thread : process);
	expect_blocks(interrupted, take);
	signal_actor(process, SIGKILL);
	expect_count(set, 0, GETNCNT, 0);
}
