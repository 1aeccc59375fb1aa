/* How large and how many sets can be. */
#include "tests/common/sets.h"

enum {
	LARGE_SET = 1000,
	LARGEST_TRIED = 1 << 17, /* semaphores, in a set or in all */
	QUICK_TO_FILL = 4096,	 /* sets */
	MOST_TRIED = 1 << 17,
};

static long at_most(long value, long limit)
{
	return limit > 0 && limit < value ? limit : value;
}

static int expect_set_of(long nsems)
{
	if (!may_take(&semaphores, nsems))
		need_to_exhaust();

	const struct step *creation = call(SEMGET(IPC_PRIVATE, (int)nsems, IPC_CREAT | 0600));

	if (creation->result.error == ENOMEM ||
	    (creation->result.error == ENOSPC && !able(NEEDS_NAMESPACE)))
		must(creation); /* other programs may have the rest */
	return expect_success(creation);
}

static void expect_works_to_the_last(int set, int nsems)
{
	static unsigned short values[LARGE_SET];
	unsigned short last = (unsigned short)(nsems - 1);

	for (int i = 0; i < nsems; i++)
		values[i] = (unsigned short)(i + 1);
	expect_field(status_of(set), FIELD_NSEMS, nsems);
	expect_zero(call(SET_ARRAY(set, values, (size_t)nsems)));
	expect_zero(call(SEMOP(set, {last, +5, 0})));
	values[last] += 5;
	expect_return(call(SEMCTL(set, last, GETVAL)), values[last]);
	expect_array(call(SEMCTL(set, 0, GETALL)), values, (size_t)nsems);
}

ASSERTION(semget, 101, XPG4_LIMIT, "A set of SEMMSL semaphores works, and one more gives EINVAL",
	  .rule = "semget(), ERRORS, EINVAL", .needs = NEEDS_SOLITUDE | NEEDS_TUNING)
{
	long largest = able(NEEDS_NAMESPACE) ? LARGEST_TRIED : LARGEST_SHARED_SET;

	if (known_limit(LIMIT_SEMMSL) > LARGEST_SHARED_SET)
		tune_limit(LIMIT_SEMMSL, 32000);

	long limit = limit_of(LIMIT_SEMMSL), in_all = known_limit(LIMIT_SEMMNS);

	if (limit == INT_MAX)
		conclude(UNSUPPORTED, "SEMMSL is INT_MAX, so no nsems is over it");

	const struct step *over = call(SEMGET(IPC_PRIVATE, (int)limit + 1, IPC_CREAT | 0600));
	bool no_room_either = !able(NEEDS_NAMESPACE) || at_most(limit + 1, in_all) <= limit;

	expect_error(over, no_room_either && over->result.error == ENOSPC ? ENOSPC : EINVAL);

	int most = (int)at_most(at_most(limit, in_all), largest), set = expect_set_of(most);

	expect_zero(call(SET_VALUE(set, most - 1, 7)));
	expect_return(call(SEMCTL(set, most - 1, GETVAL)), 7);
	remove_set(set);
	most = (int)at_most(LARGE_SET, most);
	expect_works_to_the_last(expect_set_of(most), most);
	if (at_most(limit, in_all) > largest)
		conclude(UNTESTED, "a set of more than %ld semaphores is not tried: lower SEMMSL",
			 largest);
}

/* Where nobody else has sets, the refusal must come at exactly the limit. */
static void expect_room_for(long count, int nsems, bool exactly)
{
	long made;
	const struct step *last = make_many_sets(nsems, count + 1, &made);

	if (succeeded(last) && !exactly)
		conclude(UNSUPPORTED, "there is no limit on sets: %ld were made", made);
	/* Memory may run out at any count, but hardly at just the limit. */
	if (last->result.error == ENOMEM && !(exactly && made == count))
		must(last);
	expect_error(last, ENOSPC);
	if (exactly && able(NEEDS_NAMESPACE))
		expect_that(last, made == count, "room for %ld of these sets, not %ld", count,
			    made);
}

static void run_out_of_sets(void)
{
	tune_limit(LIMIT_SEMMNI, 6);

	long limit = at_most(limit_if_known(LIMIT_SEMMNI), known_limit(LIMIT_SEMMNS));

	if (limit > MOST_TRIED)
		conclude(UNTESTED, "SEMMNI is too large to reach: lower the limit");
	if (limit > QUICK_TO_FILL && !the_system.may_exhaust)
		conclude(
			UNTESTED,
			"SEMMNI cannot be lowered here, and %ld sets are slow to make: set VSX_EXHAUST_LIMITS=True to make them",
			limit);

	key_t key = unused_key(), spare_key = unused_key();
	int first = new_keyed_set(key, 1, 0600);

	expect_room_for(limit ? limit - 1 : MOST_TRIED, 1, limit > 0);
	expect_error(call(SEMGET(spare_key, 1, IPC_CREAT | 0600)), ENOSPC);
	because("opening a set takes no room");
	expect_return(call(SEMGET(key, 1, IPC_CREAT | 0600)), first);
	remove_set(first);
	because("a removed set makes room");
	expect_success(call(SEMGET(spare_key, 1, IPC_CREAT | IPC_EXCL | 0600)));
}

static void run_out_of_semaphores(void)
{
	tune_limit(LIMIT_SEMMNS, 20);

	long limit = known_limit(LIMIT_SEMMNS),
	     each = at_most(at_most(limit / 5 * 2, known_limit(LIMIT_SEMMSL)), LARGEST_SHARED_SET);

	if (each == 0 || limit > LARGEST_TRIED || known_limit(LIMIT_SEMMSL) == 0 ||
	    limit / each + 2 > known_limit(LIMIT_SEMMNI))
		return; /* the limit on sets always comes first */
	remove_all_sets();
	limit_of(LIMIT_SEMMNS);
	expect_room_for(limit / each, (int)each, true);
	if (!able(NEEDS_NAMESPACE))
		return;
	if (limit % each)
		expect_success(call(SEMGET(IPC_PRIVATE, (int)(limit % each), IPC_CREAT | 0600)));
	expect_error(call(SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0600)), ENOSPC);
}

ASSERTION(semget, 102, XPG4_LIMIT,
	  "With no room for more sets or semaphores, creation gives ENOSPC",
	  .rule = "semget(), ERRORS, ENOSPC", .needs = NEEDS_SOLITUDE | NEEDS_TUNING)
{
	need_to_exhaust();
	run_out_of_sets();
	run_out_of_semaphores();
}
