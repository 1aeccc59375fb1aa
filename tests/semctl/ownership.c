/* IPC_SET. */
#include "tests/common/access.h"
#include "tests/common/commands.h"

static void expect_change(const struct identity *who, int set, uid_t uid, gid_t gid, unsigned mode)
{
	expect_zero(as(who, SET_OWNER(set, uid, gid, mode)));

	const struct step *status = status_of(set);

	expect_field(status, FIELD_UID, uid);
	expect_field(status, FIELD_GID, gid);
	expect_field(status, FIELD_ACCESS, mode);
}

static int changes_owner(const struct identity *who)
{
	int set = must(as(CREATOR, SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0600)));

	/* The creator is still the owner here. */
	expect_change(CREATOR, set, OWNER->uid, OWNER->gid, 0646);
	expect_change(who, set, OWNER->uid, OWNER_SUPP_GROUP->gid, 0420);
	expect_change(who, set, STRANGER->uid, CREATOR_SUPP_GROUP->gid, 0646);
	return set;
}

ASSERTION(semctl, 23, XPG4, "IPC_SET by the owner changes uid, gid and mode",
	  .rule = "semctl(), DESCRIPTION, IPC_SET", .needs = NEEDS_IDENTITIES)
{
	changes_owner(OWNER);
}

ASSERTION(semctl, 24, XPG4, "IPC_SET by the creator changes uid, gid and mode",
	  .rule = "semctl(), DESCRIPTION, IPC_SET", .needs = NEEDS_CREATOR)
{
	changes_owner(CREATOR);
}

ASSERTION(semctl, 25, XPG4, "IPC_SET by a privileged caller changes uid, gid and mode",
	  .rule = "semctl(), DESCRIPTION, IPC_SET",
	  .needs = NEEDS_IDENTITIES | NEEDS_CONTROL_PRIVILEGE)
{
	expect_change(ROOT_FOR_CONTROL, changes_owner(ROOT_FOR_CONTROL), 0, 0, 0600);
}

ASSERTION(semctl, 31, XPG4, "IPC_SET by anyone but the owner or creator gives EPERM",
	  .rule = "semctl(), ERRORS, EPERM", .needs = NEEDS_IDENTITIES)
{
	int set = new_given_set(IPC_PRIVATE);
	const struct relation *caller;

	for (size_t i = 0; (caller = relation(i)); i++) {
		if (caller->class == OWNER_CLASS)
			continue;
		expect_cannot_change_owner(caller->who, set, 0666);
		expect_cannot_change_owner(caller->who, set, 0600);
	}
	expect_cannot_change_owner(OWNER_SUPP_GROUP, set, 0666);
}

ASSERTION(semctl, 206, POSIX2017, "IPC_SET changes nothing but uid, gid and permission bits",
	  .rule = "semctl(), DESCRIPTION, IPC_SET", .needs = NEEDS_TRUE_IDS | NEEDS_OTHER_IDS)
{
	static const int fixed[] = {FIELD_CUID, FIELD_CGID, FIELD_NSEMS, FIELD_OTIME};
	key_t key = unused_key();
	int set = new_keyed_set(key, 3, 0666);

	must(call(SEMOP(set, {1, +7, 0})));

	struct actor *waiter = new_waiter("waiter", SEMOP(set, {2, -1, 0}));
	const struct step *before = status_of(set);

	expect_zero(call(with_oddity(SET_OWNER(set, OWNER->uid, OWNER->gid, 0646), JUNK_BYTES)));

	const struct step *after = status_of(set);

	for (size_t i = 0; i < COUNT_OF(fixed); i++)
		expect_unchanged(after, fixed[i], before);
	expect_values(set, 0, 7, 0);
	expect_return(call(SEMGET(key, 0, 0)), set);
	expect_still_blocked(waiter);
	begin_control("IPC_SET changes the owner, and IPC_STAT shows that");
	expect_field(after, FIELD_UID, OWNER->uid);
	end_control();
}

ASSERTION(semctl, 210, POSIX2017, "Owner and creator need no mode bit for IPC_SET and IPC_RMID",
	  .rule = "semctl(), ERRORS, EPERM", .needs = NEEDS_CREATOR | NEEDS_SOLITUDE)
{
	static const struct identity *const controllers[] = {CREATOR, OWNER};

	for (size_t i = 0; i < COUNT_OF(controllers); i++) {
		if (controllers[i] != CREATOR)
			need(NEEDS_IDENTITIES);

		int set = new_given_set(IPC_PRIVATE);

		expect_works(as(CREATOR, SEMCTL(open_set(), 0, GETVAL)));
		set_mode(set, 0);
		control_mode_denies(set, SEMCTL(set, 0, GETVAL));
		expect_zero(as(controllers[i], SET_OWNER(set, OWNER->uid, OWNER->gid, 0)));
		expect_zero(as(controllers[i], SEMCTL(set, 0, IPC_RMID)));
		expect_gone(set);
	}
}

ASSERTION(semctl, 213, POSIX2017, "After IPC_SET the old owner's rights belong to the new one",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_IDENTITIES)
{
	int set = new_shared_set(IPC_PRIVATE);

	set_mode(set, 0660);
	must(as(OWNER, SEMCTL(set, 0, GETVAL)));
	must(as(OWNER_GROUP, SEMOP(set, {2, +1, 0})));
	must(as(OWNER, SET_OWNER(set, STRANGER->uid, CREATOR_SUPP_GROUP->gid, 0660)));
	expect_error(as(OWNER, SEMCTL(set, 0, GETVAL)), EACCES);
	expect_error(as(OWNER_GROUP, SEMOP(set, {0, +1, 0})), EACCES);
	expect_error(as(OWNER, SET_OWNER(set, OWNER->uid, OWNER->gid, 0660)), EPERM);
	expect_zero(as(STRANGER, SET_OWNER(set, STRANGER->uid, OWNER->gid, 0600)));
	expect_return(as(STRANGER, SEMCTL(set, 0, GETVAL)), 5);
}
