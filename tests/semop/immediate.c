/* Single operations that end at once. */
#include "tests/common/one_bit.h"

ASSERTION(semop, 1, XPG4, "A decrement that fits is applied, and leaves semadj alone",
	  .rule = "semop(), DESCRIPTION, negative sem_op")
{
	int set = new_set_of(5, 30000, 7);
	struct actor *taker = spawn("taker");

	expect_zero(by(taker, SEMOP(set, {1, -20000, 0})));
	expect_values(set, 5, 10000, 7);
	expect_zero(by(taker, SEMOP(set, {2, -7, IPC_NOWAIT})));
	expect_zero(by(taker, SEMOP(set, {0, -1, 0})));
	expect_values(set, 4, 10000, 0);
	exit_actor(taker);
	because("without SEM_UNDO, exit gives nothing back");
	expect_values(set, 4, 10000, 0);
	expect_with_only(ALTER, 5, (struct sembuf){0, -2, 0}, 0);
}

ASSERTION(semop, 2, XPG4, "A decrement with SEM_UNDO is given back at exit",
	  .rule = "_exit(), Consequences of Process Termination")
{
	int set = new_set_of(5, 9000, 7);
	struct actor *taker = spawn("taker");

	expect_zero(by(taker, SEMOP(set, {1, -300, SEM_UNDO})));
	expect_zero(by(taker, SEMOP(set, {2, -7, SEM_UNDO | IPC_NOWAIT})));
	expect_values(set, 5, 8700, 0);
	must(call(SEMOP(set, {1, +11, 0})));
	exit_actor(taker);
	because("exit gives back what was taken with SEM_UNDO");
	expect_values(set, 5, 9011, 7);
	expect_with_only(ALTER, 5, (struct sembuf){0, -2, SEM_UNDO}, 0);
}

ASSERTION(semop, 3, XPG4, "A decrement that does not fit gives EAGAIN with IPC_NOWAIT",
	  .rule = "semop(), ERRORS, EAGAIN")
{
	int set = new_set_of(9, 3, 0);

	expect_error(call(SEMOP(set, {1, -4, IPC_NOWAIT})), EAGAIN);
	expect_error(call(SEMOP(set, {2, -1, IPC_NOWAIT})), EAGAIN);
	expect_error(call(SEMOP(set, {1, -258, IPC_NOWAIT | SEM_UNDO})), EAGAIN);
	expect_values(set, 9, 3, 0);
	expect_zero(call(SEMOP(set, {1, -3, IPC_NOWAIT})));
	expect_with_only(ALTER, 5, (struct sembuf){0, -6, IPC_NOWAIT}, EAGAIN);
}

ASSERTION(semop, 8, XPG4, "An increment is applied, and leaves semadj alone",
	  .rule = "semop(), DESCRIPTION, positive sem_op")
{
	int set = new_set_of(5, 0, 7);
	struct actor *giver = spawn("giver");

	expect_zero(by(giver, SEMOP(set, {1, +20000, 0})));
	expect_values(set, 5, 20000, 7);
	expect_zero(by(giver, SEMOP(set, {2, +1, IPC_NOWAIT})));
	expect_values(set, 5, 20000, 8);
	exit_actor(giver);
	because("without SEM_UNDO, exit takes nothing back");
	expect_values(set, 5, 20000, 8);
	expect_with_only(ALTER, 5, (struct sembuf){0, +2, 0}, 0);
}

ASSERTION(semop, 9, XPG4, "An increment with SEM_UNDO is taken back at exit",
	  .rule = "_exit(), Consequences of Process Termination")
{
	int set = new_set_of(5, 40, 0);
	struct actor *giver = spawn("giver");

	expect_zero(by(giver, SEMOP(set, {1, +300, SEM_UNDO})));
	expect_zero(by(giver, SEMOP(set, {2, +1, SEM_UNDO | IPC_NOWAIT})));
	expect_values(set, 5, 340, 1);
	must(call(SEMOP(set, {1, +11, 0})));
	exit_actor(giver);
	because("exit takes back what was added with SEM_UNDO");
	expect_values(set, 5, 51, 0);
	expect_with_only(ALTER, 5, (struct sembuf){0, +2, SEM_UNDO}, 0);
}

ASSERTION(semop, 10, XPG4, "A sem_op of 0 succeeds if the value is 0",
	  .rule = "semop(), DESCRIPTION, zero sem_op")
{
	int set = new_set_of(5, 0, 7);

	expect_zero(call(SEMOP(set, {1, 0, IPC_NOWAIT})));
	expect_zero(call(SEMOP(set, {1, 0, 0})));
	expect_zero(call(SEMOP(set, {1, 0, SEM_UNDO})));
	expect_values(set, 5, 0, 7);
	expect_with_only(READ, 0, (struct sembuf){0, 0, 0}, 0);
}

ASSERTION(semop, 11, XPG4, "A sem_op of 0 on a non-zero value gives EAGAIN with IPC_NOWAIT",
	  .rule = "semop(), ERRORS, EAGAIN")
{
	int set = new_set_of(0, 1, 256);

	expect_error(call(SEMOP(set, {1, 0, IPC_NOWAIT})), EAGAIN);
	expect_error(call(SEMOP(set, {2, 0, IPC_NOWAIT | SEM_UNDO})), EAGAIN);
	expect_values(set, 0, 1, 256);
	expect_works(call(SEMOP(set, {0, 0, IPC_NOWAIT})));
	expect_with_only(READ, 5, (struct sembuf){0, 0, IPC_NOWAIT}, EAGAIN);
}

ASSERTION(semop, 231, POSIX2017, "One operation can move a value between 0 and 32767",
	  .rule = "XBD General Concepts, Semaphore")
{
	int set = new_set_of(0, 32767);

	expect_zero(call(SEMOP(set, {0, +32767, 0})));
	expect_zero(call(SEMOP(set, {1, -32767, IPC_NOWAIT})));
	expect_values(set, 32767, 0);
	because("32768 is more than the value");
	expect_error(call(SEMOP(set, {0, SHRT_MIN, IPC_NOWAIT})), EAGAIN);
	expect_values(set, 32767, 0);
}
