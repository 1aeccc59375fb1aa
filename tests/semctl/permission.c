/* Who may read and alter a set. Each grant is shown with that one bit as the whole mode. */
#include "tests/common/access.h"
#include "tests/tables.h"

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

static void owner_reads(void)
{
	reads(OWNER, NULL, 0400);
}

static void creator_reads(void)
{
	reads(CREATOR, NULL, 0400);
}

static void owners_group_reads(void)
{
	reads(OWNERS_PEER, OWNERS_GUEST, 0040);
}

static void creators_group_reads(void)
{
	reads(CREATORS_PEER, CREATORS_GUEST, 0040);
}

static void stranger_reads(void)
{
	reads(STRANGER, NULL, 0004);
}

static void owner_alters(void)
{
	alters(OWNER, NULL, 0200);
}

static void creator_alters(void)
{
	alters(CREATOR, NULL, 0200);
}

static void owners_group_alters(void)
{
	alters(OWNERS_PEER, OWNERS_GUEST, 0020);
}

static void creators_group_alters(void)
{
	alters(CREATORS_PEER, CREATORS_GUEST, 0020);
}

static void stranger_alters(void)
{
	alters(STRANGER, NULL, 0002);
}

static void privilege_is_never_denied(void)
{
	int set = new_given_set(IPC_PRIVATE);

	set_mode(set, 0);
	begin_control("an unprivileged caller is refused");
	expect_error(as(STRANGER, SEMCTL(set, 0, GETVAL)), EACCES);
	end_control();
	expect_reads(ROOT_FOR_ACCESS, set, 0);
	expect_alters(ROOT_FOR_ACCESS, set, 0);
}

static void lacking_the_access(void)
{
	int set = new_shared_set(IPC_PRIVATE);
	const struct standing *caller;

	for (size_t i = 0; (caller = standing(i)); i++) {
		expect_cannot_read(caller->who, set, ALTER << caller->class);
		expect_cannot_alter(caller->who, set, READ << caller->class);
	}
}

static void effective_ids_decide(void)
{
	static const struct identity *const shadows[] = {OWNERS_SHADOW, CREATORS_SHADOW,
							 ROOTS_SHADOW};
	int set = new_shared_set(IPC_PRIVATE);

	for (size_t i = 0; i < COUNT_OF(shadows); i++) {
		expect_cannot_read(shadows[i], set, 0660);
		expect_cannot_alter(shadows[i], set, 0660);
		expect_reads(shadows[i], set, 0004);
		expect_cannot_change_owner(shadows[i], set, 0660);
		expect_cannot_remove(shadows[i], set, 0660);
	}
}

static void first_class_decides(void)
{
	int set = new_shared_set(IPC_PRIVATE);
	const struct standing *caller;

	for (size_t i = 0; (caller = standing(i)); i++) {
		expect_cannot_read(caller->who, set, 0666 & ~(READ << caller->class));
		expect_cannot_alter(caller->who, set, 0666 & ~(ALTER << caller->class));
	}
}

static void execute_grants_nothing(void)
{
	int open = new_set(1, 0711), set = must(call(SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0111)));

	expect_works(call(SEMCTL(open, 0, GETVAL)));
	expect_works(call(SET_VALUE(open, 0, 1)));
	expect_error(call(SEMCTL(set, 0, GETVAL)), EACCES);
	expect_error(call(SET_VALUE(set, 0, 1)), EACCES);
}

const struct assertion semctl_permission[] = {
	{"semctl", 1, XPG4, "The owner's read bit lets the owner read", .run = owner_reads,
	 .needs = NEEDS_IDENTITIES},
	{"semctl", 2, XPG4, "The owner's read bit lets the creator read", .run = creator_reads,
	 .needs = NEEDS_CREATOR},
	{"semctl", 3, XPG4, "The group's read bit lets the owner's group read",
	 .run = owners_group_reads, .needs = NEEDS_IDENTITIES},
	{"semctl", 4, XPG4, "The group's read bit lets the creator's group read",
	 .run = creators_group_reads, .needs = NEEDS_IDENTITIES},
	{"semctl", 5, XPG4, "The others' read bit lets anyone else read", .run = stranger_reads,
	 .needs = NEEDS_IDENTITIES},
	{"semctl", 6, XPG4, "A privileged caller never gets EACCES",
	 .run = privilege_is_never_denied, .needs = NEEDS_IDENTITIES | NEEDS_ACCESS_PRIVILEGE},
	{"semctl", 7, XPG4, "The owner's alter bit lets the owner alter", .run = owner_alters,
	 .needs = NEEDS_IDENTITIES},
	{"semctl", 8, XPG4, "The owner's alter bit lets the creator alter", .run = creator_alters,
	 .needs = NEEDS_CREATOR},
	{"semctl", 9, XPG4, "The group's alter bit lets the owner's group alter",
	 .run = owners_group_alters, .needs = NEEDS_IDENTITIES},
	{"semctl", 10, XPG4, "The group's alter bit lets the creator's group alter",
	 .run = creators_group_alters, .needs = NEEDS_IDENTITIES},
	{"semctl", 11, XPG4, "The others' alter bit lets anyone else alter", .run = stranger_alters,
	 .needs = NEEDS_IDENTITIES},
	{"semctl", 30, XPG4, "A caller without the access that a command needs gets EACCES",
	 .run = lacking_the_access, .needs = NEEDS_CREATOR},
	{"semctl", 207, POSIX2017, "Effective ids, not real ones, decide what a caller may do",
	 .run = effective_ids_decide, .needs = NEEDS_IDENTITIES, .sets = 3},
	{"semctl", 208, POSIX2017, "A caller whose own class is denied gains nothing from another",
	 .run = first_class_decides, .needs = NEEDS_CREATOR},
	{"semctl", 209, POSIX2017, "Execute bits grant neither reading nor altering",
	 .run = execute_grants_nothing, .needs = NEEDS_UNPRIVILEGED},
	{0},
};
