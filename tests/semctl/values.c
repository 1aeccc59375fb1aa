/* Setting and getting values. */
#include "tests/common/contests.h"
#include "tests/common/undo.h"

ASSERTION(semctl, 12, XPG4, "SETVAL sets one value and clears its semadj in every process",
	  .rule = "semctl(), DESCRIPTION, SETVAL", .sets = 3)
{
	int set = new_set_of(10, 20, 30), other = new_set_of(10, 20, 30);

	expect_zero(call(SET_VALUE(set, 2, 30000)));
	expect_values(set, 10, 20, 30000);
	expect_zero(call(SET_VALUE(set, 0, 0)));
	expect_values(set, 0, 20, 30000);
	control_undo_works();
	set_values(set, 10, 20, 30);

	struct actor *giver = new_holder("giver", SEMOP(set, {0, +1, SEM_UNDO}, {1, +1, SEM_UNDO}));
	struct actor *taker = new_holder("taker", SEMOP(set, {1, -4, SEM_UNDO}, {2, -3, SEM_UNDO}));

	must(by(taker, SEMOP(other, {1, -2, SEM_UNDO})));
	expect_zero(call(SET_VALUE(set, 1, 5)));
	exit_actor(giver);
	because("SETVAL cleared the semadj of semaphore 1, and of no other");
	expect_values(set, 10, 5, 27);
	expect_zero(by(taker, SET_VALUE(set, 2, 27)));
	exit_actor(taker);
	because("SETVAL clears every process's semadj, even if the value stays the same");
	expect_values(set, 10, 5, 27);
	because("the semadj for another set was not cleared");
	expect_values(other, 10, 20, 30);
}

ASSERTION(semctl, 13, XPG4, "GETVAL returns the value", .rule = "semctl(), DESCRIPTION, GETVAL")
{
	static const unsigned short values[] = {300, 0, 32767, 1};
	int set = new_set_from(values, COUNT_OF(values));

	for (int semnum = 0; semnum < 4; semnum++)
		expect_return(call(SEMCTL(set, semnum, GETVAL)), values[semnum]);
	must(call(SEMOP(set, {3, +41, 0})));
	expect_return(call(SEMCTL(set, 3, GETVAL)), 42);
	expect_values(set, 300, 0, 32767, 42);
}

ASSERTION(semctl, 14, XPG4, "SETALL sets all values and clears the set's semadj in every process",
	  .rule = "semctl(), DESCRIPTION, SETALL", .sets = 3)
{
	int set = new_set_of(1, 2, 3, 4), other = new_set_of(10, 20);

	expect_zero(call(SET_ALL(set, 300, 0, 30000, 7)));
	expect_values(set, 300, 0, 30000, 7);
	control_undo_works();
	set_values(set, 10, 20, 30, 40);

	struct actor *giver = new_holder("giver", SEMOP(set, {0, +1, SEM_UNDO}, {3, +2, SEM_UNDO}));
	struct actor *taker = new_holder("taker", SEMOP(set, {1, -4, SEM_UNDO}, {2, -3, SEM_UNDO}));

	must(by(taker, SEMOP(other, {1, -2, SEM_UNDO})));
	expect_zero(by(giver, SET_ALL(set, 50, 60, 27, 80)));
	exit_actor(giver);
	exit_actor(taker);
	because("SETALL cleared every semadj of the set, in every process");
	expect_values(set, 50, 60, 27, 80);
	because("the semadj for another set was not cleared");
	expect_values(other, 10, 20);
}

ASSERTION(semctl, 15, XPG4, "GETALL fills the array with all values",
	  .rule = "semctl(), DESCRIPTION, GETALL")
{
	static const unsigned short values[] = {300, 0, 32767, 1, 258};

	for (size_t count = 1; count <= COUNT_OF(values); count += 4) {
		int set = new_set_from(values, count);
		const struct step *step = call(SEMCTL(set, 0, GETALL));

		expect_zero(step);
		expect_array(step, values, count);
		expect_no_overrun(step);
	}
}

ASSERTION(semctl, 203, POSIX2017, "SETVAL releases the waiters that it satisfies",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(0, 3);
	struct actor *taker = new_waiter("taker", SEMOP(set, {0, -2, 0}));
	struct actor *watcher = new_waiter("watcher", SEMOP(set, {1, 0, 0}));

	must(call(SET_VALUE(set, 0, 1)));
	expect_still_blocked(taker);
	must(call(SET_VALUE(set, 0, 7)));
	expect_zero(finish(taker));
	expect_still_blocked(watcher);
	must(call(SET_VALUE(set, 1, 0)));
	expect_zero(finish(watcher));
	expect_values(set, 5, 0);
}

ASSERTION(semctl, 204, POSIX2017, "SETALL releases the waiters that it satisfies, all at once",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(0, 3, 0, 0);
	struct actor *taker = new_waiter("taker", SEMOP(set, {3, -2, 0}));
	struct actor *watcher = new_waiter("watcher", SEMOP(set, {1, 0, 0}));
	struct actor *greedy = new_waiter("greedy", SEMOP(set, {0, -9, 0}));

	must(call(SET_ALL(set, 8, 0, 4, 7)));
	expect_zero(finish(taker));
	expect_zero(finish(watcher));
	expect_still_blocked(greedy);
	expect_values(set, 8, 0, 4, 5);
}

ASSERTION(semctl, 211, POSIX2017, "SETVAL and SETALL store any value from 0 to 32767",
	  .rule = "XBD General Concepts, Semaphore")
{
	static const unsigned short edges[] = {32767, 0, 1, 127, 128, 255, 256, 16384};
	int set = new_set(2, 0600);

	for (size_t i = 0; i < COUNT_OF(edges); i++) {
		const struct step *step = call(SET_ALL(set, edges[i], 5));

		expect_zero(step);
		expect_that(step, !step->result.changed_input,
			    "the caller's array to be left as it was");
		expect_zero(call(SET_VALUE(set, 1, edges[i])));
		expect_values(set, edges[i], edges[i]);
	}
}

static bool all_alike(const struct list *values)
{
	for (size_t i = 1; i < 6; i++)
		if (number_at(values, i, 0) != number_at(values, 0, 0))
			return false;
	return true;
}

ASSERTION(semctl, 212, POSIX2017, "Under contention, GETALL never sees half of a SETALL",
	  .rule = "semctl(), DESCRIPTION")
{
	int set = new_set_of(1, 1, 1, 1, 1, 1);
	struct actor *ones = spawn("ones"), *twos = spawn("twos");

	begin_control("without contention, GETALL sees a SETALL");
	expect_zero(by(twos, SET_ALL(set, 2, 2, 2, 2, 2, 2)));
	expect_array(call(SEMCTL(set, 0, GETALL)), VALUES(2, 2, 2, 2, 2, 2));
	end_control();
	keep_calling(ones, SET_ALL(set, 1, 1, 1, 1, 1, 1));
	keep_calling(twos, SET_ALL(set, 2, 2, 2, 2, 2, 2));
	expect_every_reading(set, all_alike, "six equal values");
	must(finish(ones));
	must(finish(twos));
}

ASSERTION(semctl, 101, XPG4_LIMIT, "SETVAL accepts SEMVMX, and gives ERANGE for more",
	  .rule = "semctl(), ERRORS, ERANGE")
{
	int limit = (int)limit_of(LIMIT_SEMVMX), set = new_set_of(1, 2);
	const int too_large[] = {limit + 1, 65536, 65536 + 1, INT_MAX};

	expect_zero(call(SET_VALUE(set, 1, limit)));
	for (size_t i = 0; i < COUNT_OF(too_large); i++)
		expect_error(call(SET_VALUE(set, 0, too_large[i])), ERANGE);
	expect_values(set, 1, (unsigned short)limit);
}

ASSERTION(semctl, 102, XPG4_LIMIT,
	  "SETALL accepts SEMVMX, and gives ERANGE for more in any element",
	  .rule = "semctl(), ERRORS, ERANGE")
{
	unsigned short limit = (unsigned short)limit_of(LIMIT_SEMVMX);
	unsigned short over = (unsigned short)(limit + 1);
	int set = new_set(3, 0600);

	if (limit == USHRT_MAX)
		conclude(UNSUPPORTED, "SEMVMX is 65535, so no array can hold a value over it");
	expect_zero(call(SET_ALL(set, limit, limit, limit)));
	expect_values(set, limit, limit, limit);
	expect_error(call(SET_ALL(set, over, 1, 1)), ERANGE);
	expect_error(call(SET_ALL(set, 1, USHRT_MAX, 1)), ERANGE);
	expect_error(call(SET_ALL(set, 1, 1, over)), ERANGE);
}

ASSERTION(semctl, 219, POSIX2017, "A blocked array never sees half of a SETALL",
	  .rule = "semctl(), DESCRIPTION")
{
	int set = new_set_of(0, 1);
	struct actor *waiter = new_waiter("waiter", SEMOP(set, {0, -1, 0}, {1, -1, 0}));

	must(call(SET_ALL(set, 1, 0)));
	must(call(SET_ALL(set, 0, 1)));
	because("the two values were never 1 together");
	expect_still_blocked(waiter);
	must(call(SET_ALL(set, 1, 1)));
	expect_zero(finish(waiter));
	expect_values(set, 0, 0);
}

static void expect_released_with_semadj(int set, struct call to_five)
{
	struct actor *waiter = new_waiter("waiter", SEMOP(set, {0, -5, SEM_UNDO}));

	must(call(to_five));
	must(finish(waiter));
	begin_control("the waiter's operation is applied");
	expect_values(set, 0);
	end_control();
	exit_actor(waiter);
	because("the waiter's operation came after the value was set");
	expect_values(set, 5);
	set_values(set, 0);
}

ASSERTION(semctl, 220, POSIX2017, "A waiter that SETVAL or SETALL releases keeps its new semadj",
	  .rule = "semctl(), DESCRIPTION, SETVAL")
{
	control_undo_works();

	int set = new_set_of(0);

	expect_released_with_semadj(set, SET_VALUE(set, 0, 5));
	expect_released_with_semadj(set, SET_ALL(set, 5));
}
