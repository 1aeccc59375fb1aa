/* How much one call, one semaphore and SEM_UNDO can hold. */
#include <stdlib.h>

#include "harness/util/alloc.h"
#include "tests/common/undo.h"

enum {
	MOST_OPS_TRIED = 65536,
	MOST_SEMADJ_TRIED = 1 << 20,
	MOST_ENTRIES_TRIED = 1024,
	MOST_PROCESSES_TRIED = 256,
	ENTRIES_IN_ONES_SHARE = 12, /* semaphores that any assertion may take */
};

static long within_reach(enum ipc_limit which, long limit, long most)
{
	if (limit > most)
		conclude(UNTESTED, "%s is too large to reach: lower it to %ld",
			 ipc_limit_name(which), most);
	return limit;
}

ASSERTION(semop, 101, XPG4_LIMIT,
	  "SEM_UNDO on more than SEMUME semaphores in a process gives EINVAL",
	  .rule = "semop(), ERRORS, EINVAL", .needs = NEEDS_SOLITUDE)
{
	long limit = within_reach(LIMIT_SEMUME, limit_if_known(LIMIT_SEMUME), MOST_ENTRIES_TRIED);
	long tries = limit ? limit + 1 : MOST_ENTRIES_TRIED, per_set = (tries + 1) / 2;
	const struct step *step = NULL;
	int set = -1, first = -1;

	if (tries > ENTRIES_IN_ONES_SHARE && !may_take(&semaphores, tries + 1))
		need_to_exhaust();
	if (known_limit(LIMIT_SEMMSL) && per_set > known_limit(LIMIT_SEMMSL))
		per_set = known_limit(LIMIT_SEMMSL);
	control_undo_works();
	for (long i = 0; i < tries && (!step || succeeded(step)); i++) {
		if (i % per_set == 0)
			set = new_set((int)per_set, 0600);
		if (i == 0)
			first = set;
		step = call(SEMOP(set, {(unsigned short)(i % per_set), +1, SEM_UNDO}));
		if (i < limit)
			expect_zero(step);
	}
	if (!step || (!limit && succeeded(step)))
		conclude(UNSUPPORTED, "there is no limit SEMUME: a probe found none up to %ld",
			 tries);
	expect_error(step, EINVAL);

	struct sembuf refused = {(unsigned short)number_at(&step->call.list, 0, 0), +1, SEM_UNDO};

	expect_error(call(SEMOP(set, {refused.sem_num, +1, 0}, {refused.sem_num, -1, SEM_UNDO})),
		     EINVAL);
	expect_error(call(SEMOP(set, refused, refused)), EINVAL);
	expect_return(inspect(set, refused.sem_num, GETVAL), 0);
	because("this semaphore already has an entry");
	expect_zero(call(SEMOP(first, {0, +1, SEM_UNDO}, {0, +1, SEM_UNDO})));
	expect_zero(call(SEMOP(set, {refused.sem_num, +1, 0})));
	because("the limit is for each process");
	expect_zero(by(spawn("other"), SEMOP_ARRAY(set, &refused, 1)));
}

ASSERTION(semop, 102, XPG4_LIMIT, "SEMOPM operations are applied, and one more gives E2BIG",
	  .rule = "semop(), ERRORS, E2BIG")
{
	size_t limit =
		(size_t)within_reach(LIMIT_SEMOPM, limit_of(LIMIT_SEMOPM), MOST_OPS_TRIED - 1);
	struct sembuf *ops = allocate(MOST_OPS_TRIED + 1, sizeof(*ops));
	int set = new_set_of(5, 5);

	/* They cancel in pairs, but for the last that is allowed. */
	for (size_t i = 0; i <= MOST_OPS_TRIED; i++)
		ops[i] = (struct sembuf){0, i % 2 ? -1 : +1, IPC_NOWAIT};
	ops[limit - 1] = (struct sembuf){1, +2, 0};
	expect_error(call(SEMOP_ARRAY(set, ops, limit + 1)), E2BIG);
	expect_error(call(SEMOP_ARRAY(set, ops, MOST_OPS_TRIED + 1)), E2BIG);
	expect_values(set, 5, 5);
	expect_zero(call(SEMOP_ARRAY(set, ops, limit)));
	expect_values(set, limit % 2 ? 5 : 6, 7);
	free(ops);
}

ASSERTION(semop, 103, XPG4_LIMIT, "SEM_UNDO in more than SEMMNU processes gives ENOSPC",
	  .rule = "semop(), ERRORS, ENOSPC", .needs = NEEDS_SOLITUDE)
{
	long limit = within_reach(LIMIT_SEMMNU, limit_if_known(LIMIT_SEMMNU), MOST_PROCESSES_TRIED);
	long tries = limit ? limit + 1 : MOST_PROCESSES_TRIED, holders = 1;

	need_to_exhaust();
	control_undo_works();

	int set = new_set(2, 0600), other = new_set(1, 0600);
	struct call hold = SEMOP(set, {0, +1, SEM_UNDO});
	struct actor *first = new_holder("first", hold), *latest;
	const struct step *step;

	note("a process counts once, however many sets it uses");
	expect_zero(by(first, SEMOP(other, {0, +1, SEM_UNDO})));
	while (succeeded(step = by(latest = spawn("holder"), hold)) && ++holders < tries)
		continue;
	if (!limit && succeeded(step))
		conclude(UNSUPPORTED, "there is no limit SEMMNU: a probe found none up to %ld",
			 tries);
	if (holders < limit && able(NEEDS_NAMESPACE))
		expect_zero(step);
	expect_error(step, ENOSPC);
	expect_values(set, (unsigned short)holders, 0);
	expect_zero(by(latest, SEMOP(set, {1, +1, 0})));
	because("this process is already counted");
	expect_zero(by(first, SEMOP(set, {1, +1, SEM_UNDO})));
	exit_actor(first);
	because("an exit makes room");
	expect_zero(by(latest, hold));
}

ASSERTION(semop, 104, XPG4_LIMIT, "A value can reach SEMVMX, and passing it gives ERANGE",
	  .rule = "semop(), ERRORS, ERANGE")
{
	unsigned short limit = (unsigned short)limit_of(LIMIT_SEMVMX);
	int set = new_set_of(1, (unsigned short)(limit - 1));

	expect_error(call(SEMOP(set, {1, +2, 0})), ERANGE);
	expect_error(call(SEMOP(set, {1, +1, 0}, {1, +1, 0})), ERANGE);
	expect_zero(call(SEMOP(set, {1, +1, 0})));
	expect_error(call(SEMOP(set, {1, +1, IPC_NOWAIT})), ERANGE);
	expect_error(call(SEMOP(set, {1, SHRT_MAX, 0})), ERANGE);
	because("the value passes the limit on the way");
	expect_error(call(SEMOP(set, {1, +1, 0}, {1, -1, 0})), ERANGE);
	expect_values(set, 1, limit);
}

/* Changes the caller's semadj by `amount`, and leaves the value as it was. */
static struct call shift_semadj(int set, int amount)
{
	static struct sembuf ops[2];
	short size = (short)abs(amount);

	ops[0] = (struct sembuf){1, size, amount < 0 ? SEM_UNDO : 0};
	ops[1] = (struct sembuf){1, (short)-size, amount < 0 ? 0 : SEM_UNDO};
	return SEMOP_ARRAY(set, ops, 2);
}

static void build_semadj(struct actor *holder, int set, long size, int sign)
{
	for (; size > 0; size -= SEMADJ_STEP)
		expect_zero(by(
			holder,
			shift_semadj(set, sign * (int)(size < SEMADJ_STEP ? size : SEMADJ_STEP))));
}

/* A semadj that wraps round, or sticks at some value, has a limit and gives no ERANGE at it. */
static void expect_semadj_unlimited(void)
{
	enum { PAST_A_SHORT = 5 * SEMADJ_STEP, PAST_16_BITS = 9 * SEMADJ_STEP };
	int set = new_set_of(5, 5);
	struct actor *giver = spawn("giver"), *taker = spawn("taker");

	build_semadj(giver, set, PAST_A_SHORT, -1);
	exit_actor(giver);

	const struct step *value = inspect(set, 1, GETVAL);

	must(value);
	because("no call gave ERANGE, so exit had 40960 to take back, and nothing to add");
	if (returned(value) != 5)
		expect_return(value, 0);
	set_values(set, 5, 5);
	build_semadj(taker, set, PAST_16_BITS, +1);
	build_semadj(taker, set, PAST_16_BITS - 3, -1);
	exit_actor(taker);
	because("no call gave ERANGE, so all of them add up to a semadj of 3");
	expect_values(set, 5, 8);
}

ASSERTION(semop, 105, XPG4_LIMIT, "A semadj can reach SEMAEM, and passing it gives ERANGE",
	  .rule = "semop(), ERRORS, ERANGE")
{
	control_undo_works();
	if (the_system.limits[LIMIT_SEMAEM].kind == LIMIT_NONE)
		expect_semadj_unlimited();

	long limit = within_reach(LIMIT_SEMAEM, limit_of(LIMIT_SEMAEM), MOST_SEMADJ_TRIED);
	int set = new_set_of(5, 5);
	struct actor *taker = spawn("taker"), *giver = spawn("giver");

	build_semadj(taker, set, limit - 1, +1);
	expect_error(by(taker, SEMOP(set, {1, -1, SEM_UNDO}, {1, -1, SEM_UNDO})), ERANGE);
	build_semadj(taker, set, 1, +1);
	expect_error(by(taker, SEMOP(set, {1, -1, SEM_UNDO})), ERANGE);
	expect_zero(by(taker, SEMOP(set, {1, -1, 0}, {0, -1, SEM_UNDO})));
	build_semadj(giver, set, limit, -1);
	note("two's complement may allow one more below, but not two");
	expect_error(by(giver, SEMOP(set, {1, +2, SEM_UNDO})), ERANGE);
	expect_values(set, 4, 4);
}

/* For assertions that are not about the limit, and so run on a system that has none. */
static long as_many_as(enum ipc_limit which, long wanted)
{
	long limit = the_system.limits[which].kind == LIMIT_NONE ? wanted : limit_of(which);

	return limit < wanted ? limit : wanted;
}

ASSERTION(semop, 244, POSIX2017, "A long array can wait, and is then applied whole",
	  .rule = "semop(), DESCRIPTION")
{
	static struct sembuf ops[500];
	size_t count = (size_t)as_many_as(LIMIT_SEMOPM, COUNT_OF(ops));
	int set = new_set_of(0, 0);

	ops[0] = (struct sembuf){0, -1, 0};
	for (size_t i = 1; i < count; i++)
		ops[i] = (struct sembuf){1, +1, 0};

	struct actor *waiter = spawn("waiter");

	expect_blocks(waiter, SEMOP_ARRAY(set, ops, count));
	must(call(SEMOP(set, {0, +1, 0})));
	expect_zero(finish(waiter));
	expect_values(set, 0, (unsigned short)(count - 1));
}

/* More than a byte can number, unless that would leave other programs too few. */
static int size_of_a_large_set(void)
{
	long nsems = as_many_as(LIMIT_SEMMSL, 300), share = known_limit(LIMIT_SEMMNS) / 4;

	return (int)(share > 0 && nsems > share ? share : nsems);
}

ASSERTION(semop, 245, POSIX2017, "Waiting and SEM_UNDO work for the last semaphore of a large set",
	  .rule = "semop(), DESCRIPTION", .needs = NEEDS_SOLITUDE)
{
	control_undo_works();

	int nsems = size_of_a_large_set(), set = new_set(nsems, 0600);
	unsigned short last = (unsigned short)(nsems - 1);
	struct actor *waiter = spawn("waiter");

	expect_blocks(waiter, SEMOP(set, {last, -2, SEM_UNDO}));
	expect_count(set, last, GETNCNT, 1);
	expect_zero(call(SEMOP(set, {last, +3, 0})));
	expect_zero(finish(waiter));
	expect_return(inspect(set, last, GETPID), waiter->pid);
	exit_actor(waiter);
	expect_return(inspect(set, last, GETVAL), 3);
}
