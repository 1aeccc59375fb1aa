/* Who may open a set. */
#include "tests/common/access.h"

/* The BSDs heed only the owner's bits of the flags, so those ask as well as the caller's own. */
ASSERTION(semget, 5, XPG4, "Flags that ask for access which the set denies give EACCES",
	  .rule = "semget(), ERRORS, EACCES", .needs = NEEDS_CREATOR)
{
	key_t key = unused_key();
	int set = new_shared_set(key);
	const struct relation *caller;

	for (size_t i = 0; (caller = relation(i)); i++) {
		for (int denied = ALTER; denied <= READ; denied += READ - ALTER) {
			int granted = (READ | ALTER) & ~denied, class = caller->class;
			int too_much = denied << class | denied << OWNER_CLASS;

			set_mode(set, 0666);
			expect_works(as(caller->who, SEMGET(key, 3, IPC_CREAT | 0666)));
			set_mode(set, granted << class);
			expect_return(as(caller->who, SEMGET(key, 3, granted << class)), set);
			expect_error(as(caller->who, SEMGET(key, 3, too_much)), EACCES);
			expect_error(as(caller->who, SEMGET(key, 3, IPC_CREAT | 0666)), EACCES);
		}
	}
}

ASSERTION(semget, 209, POSIX2017, "Effective ids, not real ones, decide who may open a set",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_IDENTITIES)
{
	key_t key = unused_key();
	int set = new_shared_set(key);

	set_mode(set, 0660);
	expect_error(as(OWNER_REAL_IDS, SEMGET(key, 0, 0444)), EACCES);
	expect_error(as(CREATOR_REAL_IDS, SEMGET(key, 0, 0222)), EACCES);
	set_mode(set, 0006);
	expect_return(as(OWNER_REAL_IDS, SEMGET(key, 0, 0006)), set);
	expect_return(as(CREATOR_REAL_IDS, SEMGET(key, 0, 0006)), set);
}

ASSERTION(semget, 210, POSIX2017,
	  "Only the mode bits of the caller's class count, and a semflg of 0 needs none",
	  .rule = "semget(), ERRORS, EACCES", .needs = NEEDS_CREATOR)
{
	key_t key = unused_key();
	int set = new_shared_set(key);
	const struct relation *caller;

	for (size_t i = 0; (caller = relation(i)); i++) {
		set_mode(set, 0666);
		expect_works(as(caller->who, SEMGET(key, 0, 0666)));
		set_mode(set, 0666 & ~(06 << caller->class));
		expect_error(as(caller->who, SEMGET(key, 0, 0666)), EACCES);
		because("flags that ask for no access are never refused");
		expect_return(as(caller->who, SEMGET(key, 0, 0)), set);
	}
}

ASSERTION(semget, 211, POSIX2017, "A privileged caller may open any set",
	  .rule = "XSH 2.7.1, IPC General Description",
	  .needs = NEEDS_IDENTITIES | NEEDS_ACCESS_PRIVILEGE)
{
	key_t key = unused_key();
	int set = new_given_set(key);

	set_mode(set, 0);
	begin_control("an unprivileged caller is refused");
	expect_error(as(STRANGER, SEMGET(key, 0, 0666)), EACCES);
	end_control();
	expect_return(as(ROOT_FOR_ACCESS, SEMGET(key, 0, 0666)), set);
}

ASSERTION(semget, 222, POSIX2017,
	  "Group or other bits in semflg ask for access even without the owner's bits",
	  .rule = "semget(), ERRORS, EACCES", .needs = NEEDS_IDENTITIES, .lenient = true)
{
	key_t key = unused_key();
	int set = new_shared_set(key);

	set_mode(set, 0642);
	expect_works(as(OWNER_GROUP, SEMGET(key, 3, 0040)));
	expect_works(as(STRANGER, SEMGET(key, 3, 0002)));
	expect_error(as(OWNER_GROUP, SEMGET(key, 3, 0020)), EACCES);
	expect_error(as(STRANGER, SEMGET(key, 3, 0004)), EACCES);
	set_mode(set, 0624);
	expect_error(as(OWNER_GROUP, SEMGET(key, 3, 0040)), EACCES);
	expect_error(as(STRANGER, SEMGET(key, 3, 0002)), EACCES);
}
