/* Who may read and alter a set. Each grant is shown with that one bit as the whole mode. */
#include "tests/common/access.h"

static void reads(const struct identity *who, const struct identity *who_too, int mode)
{
	int set = new_shared_set(IPC_PRIVATE);

	expect_reads(who, set, mode);
	if (who_too)
		expect_reads(who_too, set, mode);
}

static void alters(const struct identity *who, const struct identity *who_too, int mode)
{
	int set = new_shared_set(IPC_PRIVATE);

	expect_alters(who, set, mode);
	if (who_too)
		expect_alters(who_too, set, mode);
}

ASSERTION(semctl, 1, XPG4, "The owner's read bit lets the owner read",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_IDENTITIES)
{
	reads(OWNER, NULL, 0400);
}

ASSERTION(semctl, 2, XPG4, "The owner's read bit lets the creator read",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_CREATOR)
{
	reads(CREATOR, NULL, 0400);
}

ASSERTION(semctl, 3, XPG4, "The group's read bit lets the owner's group read",
	  .rule = "VSX4 semctl(), assertion 3", .needs = NEEDS_IDENTITIES)
{
	reads(OWNER_GROUP, OWNER_SUPP_GROUP, 0040);
}

ASSERTION(semctl, 4, XPG4, "The group's read bit lets the creator's group read",
	  .rule = "VSX4 semctl(), assertion 4", .needs = NEEDS_IDENTITIES)
{
	reads(CREATOR_GROUP, CREATOR_SUPP_GROUP, 0040);
}

ASSERTION(semctl, 5, XPG4, "The others' read bit lets anyone else read",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_IDENTITIES)
{
	reads(STRANGER, NULL, 0004);
}

ASSERTION(semctl, 7, XPG4, "The owner's alter bit lets the owner alter",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_IDENTITIES)
{
	alters(OWNER, NULL, 0200);
}

ASSERTION(semctl, 8, XPG4, "The owner's alter bit lets the creator alter",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_CREATOR)
{
	alters(CREATOR, NULL, 0200);
}

ASSERTION(semctl, 9, XPG4, "The group's alter bit lets the owner's group alter",
	  .rule = "VSX4 semctl(), assertion 9", .needs = NEEDS_IDENTITIES)
{
	alters(OWNER_GROUP, OWNER_SUPP_GROUP, 0020);
}

ASSERTION(semctl, 10, XPG4, "The group's alter bit lets the creator's group alter",
	  .rule = "VSX4 semctl(), assertion 10", .needs = NEEDS_IDENTITIES)
{
	alters(CREATOR_GROUP, CREATOR_SUPP_GROUP, 0020);
}

ASSERTION(semctl, 11, XPG4, "The others' alter bit lets anyone else alter",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_IDENTITIES)
{
	alters(STRANGER, NULL, 0002);
}

ASSERTION(semctl, 6, XPG4, "A privileged caller never gets EACCES",
	  .rule = "XSH 2.7.1, IPC General Description",
	  .needs = NEEDS_IDENTITIES | NEEDS_ACCESS_PRIVILEGE)
{
	int set = new_given_set(IPC_PRIVATE);

	set_mode(set, 0);
	begin_control("an unprivileged caller is refused");
	expect_error(as(STRANGER, SEMCTL(set, 0, GETVAL)), EACCES);
	end_control();
	expect_reads(ROOT_FOR_ACCESS, set, 0);
	expect_alters(ROOT_FOR_ACCESS, set, 0);
}

ASSERTION(semctl, 30, XPG4, "A caller without the access that a command needs gets EACCES",
	  .rule = "semctl(), ERRORS, EACCES", .needs = NEEDS_CREATOR)
{
	int set = new_shared_set(IPC_PRIVATE);
	const struct relation *caller;

	for (size_t i = 0; (caller = relation(i)); i++) {
		expect_cannot_read(caller->who, set, ALTER << caller->class);
		expect_cannot_alter(caller->who, set, READ << caller->class);
	}
}

ASSERTION(semctl, 207, POSIX2017, "Effective ids, not real ones, decide what a caller may do",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_IDENTITIES, .sets = 3)
{
	static const struct identity *const real_ids_only[] = {OWNER_REAL_IDS, CREATOR_REAL_IDS,
							       ROOT_REAL_IDS};
	int set = new_shared_set(IPC_PRIVATE);

	for (size_t i = 0; i < COUNT_OF(real_ids_only); i++) {
		expect_cannot_read(real_ids_only[i], set, 0660);
		expect_cannot_alter(real_ids_only[i], set, 0660);
		expect_reads(real_ids_only[i], set, 0004);
		expect_cannot_change_owner(real_ids_only[i], set, 0660);
		expect_cannot_remove(real_ids_only[i], set, 0660);
	}
}

ASSERTION(semctl, 208, POSIX2017,
	  "Mode bits of another class grant no command that the caller's class denies",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_CREATOR)
{
	int set = new_shared_set(IPC_PRIVATE);
	const struct relation *caller;

	for (size_t i = 0; (caller = relation(i)); i++) {
		expect_cannot_read(caller->who, set, 0666 & ~(READ << caller->class));
		expect_cannot_alter(caller->who, set, 0666 & ~(ALTER << caller->class));
	}
}

ASSERTION(semctl, 209, POSIX2017, "Execute bits grant neither reading nor altering",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_UNPRIVILEGED)
{
	int open = new_set(1, 0711), set = must(call(SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0111)));

	expect_works(call(SEMCTL(open, 0, GETVAL)));
	expect_works(call(SET_VALUE(open, 0, 1)));
	expect_error(call(SEMCTL(set, 0, GETVAL)), EACCES);
	expect_error(call(SET_VALUE(set, 0, 1)), EACCES);
}
