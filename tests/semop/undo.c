/* semadj over a process's life. */
#include "tests/common/undo.h"
#include "tests/common/access.h"

ASSERTION(semop, 217, POSIX2017, "semadj is a sum, kept apart for each process, set and semaphore",
	  .rule = "semop(), DESCRIPTION")
{
	control_undo_works();

	int set = new_set_of(100, 200), other = new_set_of(300, 400);
	struct actor *first = new_holder("first", SEMOP(set, {1, -7, SEM_UNDO}));
	struct actor *second = new_holder("second", SEMOP(set, {1, -50, SEM_UNDO}));

	must(by(first, SEMOP(set, {1, +2, SEM_UNDO}, {0, +9, SEM_UNDO}, {1, -11, SEM_UNDO})));
	must(by(first, SEMOP(other, {1, +30, SEM_UNDO})));
	must(by(first, SEMOP(set, {0, -9, SEM_UNDO})));
	exit_actor(first);
	because("exit undoes the sum of that process's operations, and nobody else's");
	expect_values(set, 100, 150);
	expect_values(other, 300, 400);
	exit_actor(second);
	expect_values(set, 100, 200);
}

ASSERTION(semop, 218, POSIX2017, "After fork the child has no semadj, and the parent keeps its own",
	  .rule = "fork(), DESCRIPTION")
{
	control_undo_works();

	int set = new_set_of(10, 20);
	struct actor *parent = spawn_parent("parent");

	must(by(parent, SEMOP(set, {0, -3, SEM_UNDO})));

	struct actor *child = fork_actor(parent, "child");

	must(by(child, SEMOP(set, {1, -4, SEM_UNDO})));
	exit_actor(child);
	because("the child's exit undoes its own operation, and not its parent's");
	expect_values(set, 7, 20);
	exit_actor(parent);
	expect_values(set, 10, 20);

	parent = spawn_parent("parent");
	must(by(parent, SEMOP(set, {0, -3, SEM_UNDO})));
	fork_actor(parent, "child");
	exit_actor(parent);
	because("the parent's exit is undone at once, though its child lives on");
	expect_values(set, 10, 20);
}

ASSERTION(semop, 219, POSIX2017, "semadj is kept across exec", .rule = "exec, DESCRIPTION")
{
	control_undo_works();

	int set = new_set(1, 0666);
	struct actor *holder = spawn_as(INVOKER, "holder");

	set_values(set, 10);
	must(by(holder, SEMOP(set, {0, -3, SEM_UNDO})));
	exec_actor(holder);
	because("exec undoes nothing");
	expect_values(set, 7);
	must(by(holder, SEMOP(set, {0, -1, SEM_UNDO})));
	exit_actor(holder);
	because("exit undoes what was done before exec and after");
	expect_values(set, 10);
}

ASSERTION(semop, 220, POSIX2017, "A process's threads share its semadj",
	  .rule = "semop(), DESCRIPTION")
{
	control_undo_works();

	int set = new_set_of(10, 20);
	struct actor *process = spawn_parent("process"), *thread = thread_of(process, "thread");

	must(by(process, SEMOP(set, {0, -3, SEM_UNDO})));
	must(by(thread, SEMOP(set, {0, -1, SEM_UNDO}, {1, -4, SEM_UNDO})));
	exit_actor(thread);
	because("a thread's end undoes nothing");
	expect_values(set, 6, 16);
	exit_actor(process);
	expect_values(set, 10, 20);
}

ASSERTION(semop, 237, POSIX2017, "An operation by any thread sets sempid to the process id",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(10);
	struct actor *process = spawn_parent("process"), *thread = thread_of(process, "thread");

	must(by(thread, SEMOP(set, {0, -1, 0})));
	because("sempid is a process id, not a thread's");
	expect_return(inspect(set, 0, GETPID), process->pid);
}

ASSERTION(semop, 221, POSIX2017, "semadj is applied at _exit and at death by a signal",
	  .rule = "_exit(), Consequences of Process Termination")
{
	control_undo_works();

	int set = new_set_of(10, 0);
	struct call take = SEMOP(set, {0, -3, SEM_UNDO});

	quick_exit_actor(new_holder("quitter", take));
	expect_values(set, 10, 0);
	signal_actor(new_holder("signalled", take), FATAL_SIGNAL);
	expect_values(set, 10, 0);
	signal_actor(new_holder("killed", take), SIGKILL);
	expect_values(set, 10, 0);

	struct actor *sleeper = new_holder("sleeper", take);

	expect_blocks(sleeper, SEMOP(set, {1, -1, 0}));
	signal_actor(sleeper, SIGKILL);
	expect_values(set, 10, 0);
}

ASSERTION(semop, 222, POSIX2017, "Applying semadj at exit releases waiters",
	  .rule = "_exit(), Consequences of Process Termination")
{
	control_undo_works();

	int set = new_set_of(2, 0);
	struct actor *holder =
		new_holder("holder", SEMOP(set, {0, -2, SEM_UNDO}, {1, +1, SEM_UNDO}));
	struct actor *taker = new_waiter("taker", SEMOP(set, {0, -1, 0}));
	struct actor *watcher = new_waiter("watcher", SEMOP(set, {1, 0, 0}));

	exit_actor(holder);
	expect_zero(finish(taker));
	expect_zero(finish(watcher));
	expect_values(set, 1, 0);
}

ASSERTION(semop, 238, POSIX2017, "Exit can bring a value back to 0 or to SEMVMX",
	  .rule = "_exit(), Consequences of Process Termination")
{
	unsigned short highest = (unsigned short)limit_of(LIMIT_SEMVMX);

	control_undo_works();

	int set = new_set_of(highest, 0, 1);

	exit_actor(new_holder("holder",
			      SEMOP(set, {0, -5, SEM_UNDO}, {1, +5, SEM_UNDO}, {2, +5, SEM_UNDO})));
	expect_values(set, highest, 0, 1);
}

ASSERTION(semop, 239, POSIX2017, "After SETVAL or SETALL, semadj builds up again from 0",
	  .rule = "semctl(), DESCRIPTION, SETVAL")
{
	control_undo_works();

	int set = new_set_of(10, 20);
	struct actor *holder =
		new_holder("holder", SEMOP(set, {0, -3, SEM_UNDO}, {1, -4, SEM_UNDO}));

	must(call(SET_ALL(set, 30, 40)));
	must(by(holder, SEMOP(set, {0, -1, SEM_UNDO}, {1, -2, SEM_UNDO})));
	must(call(SET_VALUE(set, 1, 50)));
	must(by(holder, SEMOP(set, {1, +6, SEM_UNDO})));
	exit_actor(holder);
	because("exit undoes just what was done since each value was last set");
	expect_values(set, 30, 50);
}

ASSERTION(semop, 240, POSIX2017, "semadj is applied even if alter permission has since been lost",
	  .rule = "_exit(), Consequences of Process Termination",
	  .needs = NEEDS_TRUE_IDS | NEEDS_UNPRIVILEGED)
{
	control_undo_works();

	int set = new_set_of(10);
	struct actor *holder = new_holder("holder", SEMOP(set, {0, -3, SEM_UNDO}));

	must(call(SET_OWNER(set, holder->uid, holder->gid, 0400)));
	control_mode_denies(set, SEMOP(set, {0, +1, 0}));
	exit_actor(holder);
	because("IPC_SET clears no semadj, and exit asks no permission");
	expect_values(set, 10);
}

ASSERTION(semop, 249, POSIX2017, "semadj is applied even if the dead process is not reaped",
	  .rule = "_exit(), Consequences of Process Termination")
{
	control_undo_works();

	int set = new_set_of(1);

	kill_unwaited(new_holder("holder", SEMOP(set, {0, -1, SEM_UNDO})));
	because("semadj is applied when a process ends, not when it is waited for");
	expect_zero(call(SEMOP(set, {0, -1, 0})));
}
