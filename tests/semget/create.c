/* Making a set. */
#include "tests/common/sets.h"

static void expect_new_set(const struct identity *who, key_t key, int nsems, int flags)
{
	const struct step *creation = as(who, SEMGET(key, nsems, flags));
	int set = expect_success(creation);
	const struct step *status = status_of(set);

	expect_new_status(status, creation, nsems, flags & 0777);
	if (key != IPC_PRIVATE)
		expect_return(as(who, SEMGET(key, 0, 0)), set);
	remove_set(set);
}

/* Between them, every bit but the owner's read, which IPC_STAT needs, is both on and off. */
static const struct {
	int nsems, mode;
} shapes[] = {{3, 0642}, {1, 0400}, {6, 0535}, {2, 0777}};

ASSERTION(semget, 2, XPG4,
	  "IPC_PRIVATE makes a set, with the caller's ids and the mode and size asked for",
	  .rule = "semget(), DESCRIPTION", .needs = NEEDS_TRUE_IDS)
{
	for (size_t i = 0; i < COUNT_OF(shapes); i++)
		expect_new_set(CREATOR, IPC_PRIVATE, shapes[i].nsems, IPC_CREAT | shapes[i].mode);
}

ASSERTION(semget, 3, XPG4, "An unused key with IPC_CREAT makes a set and initialises its semid_ds",
	  .rule = "semget(), DESCRIPTION", .needs = NEEDS_TRUE_IDS)
{
	for (size_t i = 0; i < COUNT_OF(shapes); i++)
		expect_new_set(CREATOR, unused_key(), shapes[i].nsems,
			       IPC_CREAT | (i % 2 ? IPC_EXCL : 0) | shapes[i].mode);
}

ASSERTION(semget, 6, XPG4,
	  "An nsems of 0 or less gives EINVAL, except that 0 opens an existing set",
	  .rule = "semget(), ERRORS, EINVAL")
{
	static const int counts[] = {0, -1, -65535, INT_MIN};
	key_t used = unused_key();
	int set = new_keyed_set(used, 2, 0600);

	expect_works(call(SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0600)));
	expect_works(call(SEMGET(used, 1, 0600)));
	for (size_t i = 0; i < COUNT_OF(counts); i++) {
		expect_error(call(SEMGET(IPC_PRIVATE, counts[i], IPC_CREAT | 0600)), EINVAL);
		expect_error(call(SEMGET(unused_key(), counts[i], IPC_CREAT | 0600)), EINVAL);
		if (counts[i] < 0)
			expect_error(call(SEMGET(used, counts[i], 0600)), EINVAL);
	}
	expect_return(call(SEMGET(used, 0, 0600)), set);
}

ASSERTION(semget, 204, POSIX2017, "IPC_PRIVATE makes a new set whatever the flags",
	  .rule = "semget(), DESCRIPTION")
{
	static const int flags[] = {0, IPC_CREAT, IPC_EXCL, IPC_CREAT | IPC_EXCL};
	int first = new_set_of(7, 8);

	for (size_t i = 0; i < COUNT_OF(flags); i++) {
		const struct step *creation = call(SEMGET(IPC_PRIVATE, 2, flags[i] | 0600));

		expect_other_than(creation, first);
		set_values(returned(creation), 1, 2);
		expect_values(first, 7, 8);
		remove_set(returned(creation));
	}
}

ASSERTION(semget, 205, POSIX2017, "The umask plays no part in a set's mode",
	  .rule = "semget(), DESCRIPTION")
{
	begin_control("without a umask, a set has the mode asked for");
	expect_field(status_of(new_set(1, 0666)), FIELD_MODE, 0666);
	end_control();
	use_umask(0277);

	int set = must(by(spawn("masked"), SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0666)));

	expect_field(status_of(set), FIELD_MODE, 0666);
}

ASSERTION(semget, 207, POSIX2024, "New semaphores have value, pid and counts of 0",
	  .rule = "semget(), DESCRIPTION")
{
	static const int members[] = {GETVAL, GETPID, GETNCNT, GETZCNT};
	const struct step *old[COUNT_OF(members)];
	int used = new_set_of(9, 9, 9, 9);

	/* The new set may well get this one's memory. */
	must(call(SEMOP(used, {0, +1, 0}, {1, +1, 0}, {2, +1, 0}, {3, +1, 0})));
	new_waiter("taker", SEMOP(used, {3, -99, 0}));
	new_waiter("watcher", SEMOP(used, {3, 0, 0}));
	for (size_t i = 0; i < COUNT_OF(members); i++)
		old[i] = inspect(used, 3, members[i]);
	remove_set(used);

	int set = must(call(SEMGET(IPC_PRIVATE, 4, IPC_CREAT | 0600)));

	for (int semnum = 0; semnum < 4; semnum++)
		for (size_t i = 0; i < COUNT_OF(members); i++)
			expect_return(inspect(set, semnum, members[i]), 0);
	begin_control("each command can give something other than 0");
	for (size_t i = 0; i < COUNT_OF(members); i++)
		expect_other_than(old[i], 0);
	end_control();
}

ASSERTION(semget, 208, POSIX2017, "A creation that fails leaves its key unused",
	  .rule = "semget(), DESCRIPTION")
{
	key_t key = unused_key();

	begin_control("nsems 0 makes no set");
	expect_error(call(SEMGET(key, 0, IPC_CREAT | 0600)), EINVAL);
	end_control();
	expect_success(call(SEMGET(key, 1, IPC_CREAT | IPC_EXCL | 0600)));
}

ASSERTION(semget, 213, POSIX2017, "A set outlives the process that made it",
	  .rule = "semctl(), DESCRIPTION, IPC_RMID")
{
	struct actor *maker = spawn("maker");
	key_t key = unused_key();
	int keyed = must(by(maker, SEMGET(key, 1, IPC_CREAT | 0600)));
	int private = must(by(maker, SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0600)));

	must(by(maker, SET_VALUE(keyed, 0, 21)));
	must(by(maker, SET_VALUE(private, 0, 22)));
	exit_actor(maker);
	expect_return(call(SEMCTL(keyed, 0, GETVAL)), 21);
	expect_return(call(SEMCTL(private, 0, GETVAL)), 22);
	expect_return(call(SEMGET(key, 0, 0)), keyed);
}

ASSERTION(semget, 223, POSIX2017, "Two callers that race to create a key's set make only one",
	  .rule = "semget(), DESCRIPTION")
{
	struct actor *const rivals[] = {spawn("first"), spawn("second")};
	const struct step *steps[2];
	key_t key = unused_key();

	for (int round = 0; another_round(round, 32); round++) {
		int exclusive = round % 2 ? IPC_EXCL : 0;

		race(rivals, SEMGET(key, 1, IPC_CREAT | exclusive | 0600), steps);

		int winner = succeeded(steps[0]) ? 0 : 1, set = must(steps[winner]);

		if (exclusive)
			expect_error(steps[1 - winner], EEXIST);
		else
			expect_return(steps[1 - winner], set);
		remove_set(set);
	}
}
