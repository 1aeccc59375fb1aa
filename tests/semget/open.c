/* Keys, and opening the set that one has. */
#include "tests/common/commands.h"

ASSERTION(semget, 1, XPG4, "A key that has a set gives that set's id",
	  .rule = "semget(), DESCRIPTION")
{
	key_t one = unused_key(), other = unused_key();
	int first = new_keyed_set(one, 3, 0600), second = new_keyed_set(other, 3, 0600);
	struct actor *opener = spawn("opener");

	expect_return(call(SEMGET(one, 3, 0600)), first);
	expect_return(by(opener, SEMGET(other, 3, 0)), second);
	expect_return(by(opener, SEMGET(one, 3, 0400)), first);
}

ASSERTION(semget, 4, XPG4, "A used key with IPC_CREAT alone gives the existing set",
	  .rule = "semget(), DESCRIPTION")
{
	key_t key = unused_key();
	int set = new_keyed_set(key, 3, 0600);

	set_values(set, 4, 30000, 6);
	expect_return(call(SEMGET(key, 3, IPC_CREAT | 0600)), set);
	expect_return(by(spawn("opener"), SEMGET(key, 3, IPC_CREAT)), set);
	expect_values(set, 4, 30000, 6);
}

ASSERTION(semget, 7, XPG4, "Asking for more semaphores than the key's set has gives EINVAL",
	  .rule = "semget(), ERRORS, EINVAL")
{
	static const int counts[] = {4, 6, 256 + 3, 65536 + 3};
	key_t key = unused_key();
	int set = new_keyed_set(key, 3, 0600);

	expect_return(call(SEMGET(key, 3, 0600)), set);
	expect_works(call(SEMGET(key, 3, IPC_CREAT | 0600)));
	for (size_t i = 0; i < COUNT_OF(counts); i++) {
		expect_error(call(SEMGET(key, counts[i], 0600)), EINVAL);
		expect_error(call(SEMGET(key, counts[i], IPC_CREAT | 0600)), EINVAL);
	}
}

ASSERTION(semget, 8, XPG4, "An unused key without IPC_CREAT gives ENOENT",
	  .rule = "semget(), ERRORS, ENOENT")
{
	key_t key = unused_key(), used = unused_key();

	new_keyed_set(used, 1, 0600);
	expect_works(call(SEMGET(used, 1, 0)));
	expect_error(call(SEMGET(key, 1, 0)), ENOENT);
	expect_error(call(SEMGET(key, 1, 0666)), ENOENT);
	expect_error(call(SEMGET(key, 1, IPC_EXCL | 0600)), ENOENT);
}

ASSERTION(semget, 9, XPG4, "A used key with IPC_CREAT and IPC_EXCL gives EEXIST",
	  .rule = "semget(), ERRORS, EEXIST")
{
	key_t key = unused_key();
	int set = new_keyed_set(key, 2, 0600);

	set_values(set, 4, 5);
	expect_error(call(SEMGET(key, 2, IPC_CREAT | IPC_EXCL | 0600)), EEXIST);
	expect_error(by(spawn("rival"), SEMGET(key, 1, IPC_CREAT | IPC_EXCL)), EEXIST);
	expect_values(set, 4, 5);
}

ASSERTION(semget, 201, POSIX2017, "Opening a set changes nothing in it",
	  .rule = "semget(), DESCRIPTION", .needs = NEEDS_CLOCK, .sets = 1)
{
	key_t key = unused_key();
	int set = new_keyed_set(key, 3, 0644);

	set_values(set, 4, 5, 6);

	const struct step *before = status_with_times(set);

	await_next_second();
	must(call(SEMGET(key, 2, IPC_CREAT | 0600)));
	must(call(SEMGET(key, 3, 0400)));

	const struct step *after = status_of(set);

	for (int field = FIELD_UID; field <= FIELD_CTIME; field++)
		expect_unchanged(after, field, before);
	expect_values(set, 4, 5, 6);
}

ASSERTION(semget, 202, POSIX2017, "A smaller nsems opens the whole set",
	  .rule = "semget(), ERRORS, EINVAL")
{
	key_t key = unused_key();
	int set = new_keyed_set(key, 4, 0600);

	expect_return(call(SEMGET(key, 3, 0600)), set);
	expect_return(call(SEMGET(key, 1, IPC_CREAT | 0600)), set);
	because("the set keeps its last semaphore");
	expect_zero(call(SET_VALUE(set, 3, 1)));
}

static bool has_own_set(key_t key, int other_set)
{
	if (key == IPC_PRIVATE || !try_key(key))
		return false;

	const struct step *creation = call(SEMGET(key, 1, IPC_CREAT | IPC_EXCL | 0600));

	expect_other_than(creation, other_set);
	expect_return(call(SEMGET(key, 1, 0)), returned(creation));
	remove_set(returned(creation));
	return true;
}

ASSERTION(semget, 203, POSIX2017, "Keys that differ in any one bit have different sets",
	  .rule = "semget(), DESCRIPTION")
{
	key_t key = unused_key();
	int set = new_keyed_set(key, 1, 0600), untried = 0;

	for (int bit = 0; bit < 32; bit++)
		untried += !has_own_set((key_t)((unsigned)key ^ 1U << bit), set);
	if (untried > 1)
		conclude(UNRESOLVED, "semget says that %d of the 32 keys already have a set",
			 untried);
	/* Another run, or another program, could want these at the same moment. */
	if (able(NEEDS_NAMESPACE)) {
		has_own_set((key_t)-1, set);
		has_own_set((key_t)INT_MIN, set);
		has_own_set((key_t)0x10000, set);
	}
	expect_return(call(SEMGET(key, 1, 0)), set);
}

ASSERTION(semget, 206, POSIX2017, "A removed set's key is unused again",
	  .rule = "semctl(), DESCRIPTION, IPC_RMID")
{
	key_t key = unused_key();
	int old = new_keyed_set(key, 1, 0600);

	expect_works(call(SEMGET(key, 1, 0600)));
	remove_set(old);
	expect_error(call(SEMGET(key, 1, 0600)), ENOENT);

	int set = expect_success(call(SEMGET(key, 4, IPC_CREAT | IPC_EXCL | 0600)));

	expect_return(call(SEMGET(key, 4, 0600)), set);
}

ASSERTION(semget, 212, POSIX2017, "IPC_EXCL without IPC_CREAT opens an existing set",
	  .rule = "semget(), ERRORS, EEXIST")
{
	key_t key = unused_key();
	int set = new_keyed_set(key, 1, 0600);

	expect_return(call(SEMGET(key, 1, IPC_EXCL | 0600)), set);
}
