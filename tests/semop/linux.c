/* What Linux's manual adds to semop. */
#include "tests/common/undo.h"

enum { AN_HOUR = 3600, BRIEF_US = 20000 };

ASSERTION(semop, 401, LINUX, "semtimedop gives EAGAIN once its time is up, and applies nothing",
	  .rule = "semop(2), DESCRIPTION, semtimedop()")
{
	int set = new_set_of(6, 1);
	struct call array = SEMOP(set, {0, -1, 0}, {1, -1, 0});

	expect_works(call(with_timeout(array, AN_HOUR, 0)));
	expect_works(call(with_timeout(SEMOP(set, {1, 0, 0}), AN_HOUR, 0)));

	const struct step *step = call(with_timeout(array, 0, BRIEF_US * 1000L));

	expect_error(step, EAGAIN);
	expect_that(step, step->ended_us - step->began_us >= BRIEF_US,
		    "it to wait that long, not %lld us",
		    (long long)(step->ended_us - step->began_us));
	expect_error(call(with_timeout(array, 0, 0)), EAGAIN);
	expect_error(call(with_timeout(SEMOP(set, {0, 0, 0}), 0, 1)), EAGAIN);
	expect_count(set, 1, GETNCNT, 0);
	expect_count(set, 0, GETZCNT, 0);
	must(call(SEMOP(set, {1, +1, 0})));
	because("a call that timed out is over");
	expect_values(set, 5, 1);
}

ASSERTION(semop, 402, LINUX, "Within its time, or with no timeout, semtimedop acts as semop",
	  .rule = "semop(2), DESCRIPTION, semtimedop()")
{
	int set = new_set_of(5, 0);
	struct actor *waiter = spawn("waiter");
	struct call take = with_timeout(SEMOP(set, {1, -2, 0}), AN_HOUR, 0);

	expect_zero(call(with_timeout(SEMOP(set, {0, -1, 0}), 0, 0)));
	expect_error(call(with_timeout(SEMOP(set, {1, -1, IPC_NOWAIT}), AN_HOUR, 0)), EAGAIN);
	expect_blocks(waiter, take);
	must(call(SEMOP(set, {1, +3, 0})));
	expect_zero(finish(waiter));
	expect_blocks(waiter, with_oddity(take, NULL_TIMEOUT));
	expect_still_blocked(waiter);
	must(call(SEMOP(set, {1, +3, 0})));
	expect_zero(finish(waiter));
	expect_values(set, 4, 2);
}

ASSERTION(semop, 403, LINUX,
	  "A signal or removal ends semtimedop, and the timeout is not written to",
	  .rule = "semop(2), DESCRIPTION, semtimedop()")
{
	int set = new_set_of(1);
	struct actor *waiter = spawn("waiter");
	struct call take = with_timeout(SEMOP(set, {0, -1, 0}), AN_HOUR, 0);

	expect_works(by(waiter, take));
	expect_blocks(waiter, take);
	signal_actor(waiter, CAUGHT_SIGNAL);

	const struct step *step = finish(waiter);

	expect_error(step, EINTR);
	expect_input_kept(step);
	expect_blocks(waiter, take);
	remove_set(set);
	expect_error(finish(waiter), EIDRM);
}

ASSERTION(semop, 404, LINUX, "A bad pointer to semtimedop gives EFAULT",
	  .rule = "semop(2), ERRORS, EFAULT", .lenient = true)
{
	int set = new_set_of(1);
	struct call take = with_timeout(SEMOP(set, {0, -1, 0}), 0, 0);

	expect_works(call(take));
	expect_error(call(with_oddity(take, BAD_POINTER)), EFAULT);
	expect_error(call(with_oddity(take, BAD_TIMEOUT_POINTER)), EFAULT);
}

ASSERTION(semop, 405, LINUX, "An interrupted wait is not restarted, even under SA_RESTART",
	  .rule = "semop(2), NOTES")
{
	int set = new_set_of(1);
	struct actor *waiter = spawn("waiter");

	restart_calls(waiter);
	expect_works(by(waiter, SEMOP(set, {0, -1, 0})));
	expect_blocks(waiter, SEMOP(set, {0, -1, 0}));
	signal_actor(waiter, CAUGHT_SIGNAL);
	expect_error(finish(waiter), EINTR);
}

ASSERTION(semop, 406, LINUX, "A semadj that would take a value below 0 takes it to 0",
	  .rule = "semop(2), BUGS")
{
	control_undo_works();

	int set = new_set_of(0, 5);
	struct actor *giver = new_holder("giver", SEMOP(set, {0, +5, SEM_UNDO}, {1, +2, SEM_UNDO}));

	must(call(SEMOP(set, {0, -3, 0})));
	exit_actor(giver);
	because("exit takes back as much as there is, and does not wait for the rest");
	expect_values(set, 0, 5);
}

ASSERTION(semop, 407, LINUX, "Exit sets sempid for the semaphores that it adjusts",
	  .rule = "semctl(2), NOTES, The sempid value")
{
	control_undo_works();

	int set = new_set_of(5, 5);
	struct actor *holder = new_holder("holder", SEMOP(set, {0, -1, SEM_UNDO}));
	pid_t last = new_holder("later", SEMOP(set, {0, +1, 0}, {1, +1, 0}))->pid;

	exit_actor(holder);
	expect_return(inspect(set, 0, GETPID), holder->pid);
	expect_return(inspect(set, 1, GETPID), last);
}

ASSERTION(semop, 408, LINUX, "An nsops of 0 gives EINVAL", .rule = "semop(2), ERRORS, EINVAL")
{
	int set = new_set(1, 0600);

	expect_works(call(SEMOP(set, {0, +1, 0})));
	expect_error(call(SEMOP_ARRAY(set, NULL, 0)), EINVAL);
}

ASSERTION(semop, 409, LINUX, "Leaving an IPC namespace applies the process's semadj",
	  .rule = "unshare(2), DESCRIPTION, CLONE_SYSVSEM", .needs = NEEDS_NESTED_NAMESPACE)
{
	control_undo_works();

	int set = new_set(1, 0666);
	struct actor *leaver = spawn_as(INVOKER, "leaver");

	must(by(leaver, SEMOP(set, {0, +3, SEM_UNDO})));
	enter_new_namespace(leaver);
	because("a process that leaves can never reach the set again");
	expect_values(set, 0);
}

ASSERTION(semop, 410, LINUX, "A process may have more undo entries than IPC_INFO reports",
	  .rule = "semop(2), NOTES, Semaphore limits")
{
	enum { ENTRIES = 512, AT_ONCE = 32 }; /* IPC_INFO reports a semume of 500 */
	static const unsigned short zeros[ENTRIES];
	unsigned short ones[ENTRIES];
	struct sembuf ops[AT_ONCE];

	if (known_limit(LIMIT_SEMMSL) < ENTRIES || known_limit(LIMIT_SEMOPM) < AT_ONCE ||
	    !may_take(&semaphores, ENTRIES))
		conclude(UNTESTED, "needs a SEMMSL of %d and a SEMOPM of %d: raise the limits",
			 ENTRIES, AT_ONCE);
	control_undo_works();

	int set = new_set(ENTRIES, 0600);
	struct actor *holder = spawn("holder");

	for (int semnum = 0; semnum < ENTRIES; semnum++) {
		ops[semnum % AT_ONCE] = (struct sembuf){(unsigned short)semnum, +1, SEM_UNDO};
		ones[semnum] = 1;
		if (semnum % AT_ONCE == AT_ONCE - 1)
			expect_zero(by(holder, SEMOP_ARRAY(set, ops, AT_ONCE)));
	}
	expect_values_from(set, ones, ENTRIES);
	exit_actor(holder);
	expect_values_from(set, zeros, ENTRIES);
}

ASSERTION(semop, 411, LINUX, "semtimedop honours SEM_UNDO, and one that times out leaves no semadj",
	  .rule = "semop(2), DESCRIPTION, semtimedop()")
{
	control_undo_works();

	int set = new_set_of(10, 0);
	struct actor *holder =
		new_holder("holder", with_timeout(SEMOP(set, {0, -3, SEM_UNDO}), AN_HOUR, 0));

	begin_control("one call is applied, and the other's time runs out");
	expect_values(set, 7, 0);
	expect_error(by(holder, with_timeout(SEMOP(set, {0, -4, SEM_UNDO}, {1, -1, 0}), 0, 1)),
		     EAGAIN);
	end_control();
	exit_actor(holder);
	because("exit undoes the call that succeeded, and only that");
	expect_values(set, 10, 0);
}

ASSERTION(semop, 412, LINUX, "semtimedop's time runs out even while others use the semaphore",
	  .rule = "semop(2), DESCRIPTION, semtimedop()")
{
	int set = new_set_of(2);
	struct call stir = SEMOP(set, {0, +1, 0}, {0, -1, 0});

	expect_works(call(with_timeout(SEMOP(set, {0, -2, 0}), AN_HOUR, 0)));
	keep_calling(new_holder("rival", stir), stir);
	because("a wake-up that comes to nothing does not start the time again");
	expect_error(call(with_timeout(SEMOP(set, {0, -2, 0}), 0, BRIEF_US * 1000L)), EAGAIN);
}
