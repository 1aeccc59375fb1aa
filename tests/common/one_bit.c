#include "tests/common/one_bit.h"

struct limited {
	int set;
	struct actor *caller;
};

/* Where the caller is also the owner, the mode has to change for anything else to be done. */
static bool set_owners_access(int set, int access)
{
	const struct actor *user = actor_for(USER);

	return able(NEEDS_IDENTITIES) ||
	       succeeded(
		       call(SET_OWNER(set, user->uid, user->gid, (unsigned)access << OWNER_CLASS)));
}

static bool limit_to(int access, unsigned short value, struct limited *limited)
{
	limited->set = must(call(SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0600 | access)));
	set_values(limited->set, value);
	if (!set_owners_access(limited->set, access)) {
		note("without other ids or IPC_SET, no caller can be limited to one permission");
		return false;
	}
	limited->caller = spawn_as(NOBODY, access == READ ? "reader" : "alterer");
	because(access == READ ? "read permission is enough" : "alter permission is enough");
	return true;
}

void expect_with_only(int access, unsigned short value, struct sembuf op, int error)
{
	struct limited it;

	if (!limit_to(access, value, &it))
		return;

	const struct step *step = by(it.caller, SEMOP(it.set, op));

	if (error)
		expect_error(step, error);
	else
		expect_zero(step);
	if (op.sem_flg & SEM_UNDO)
		exit_actor(it.caller);
	set_owners_access(it.set, READ | ALTER);
	if (!error && !(op.sem_flg & SEM_UNDO))
		value = (unsigned short)(value + op.sem_op);
	expect_values(it.set, value);
}

void expect_blocks_with_only(int access, unsigned short value, struct sembuf op)
{
	struct limited it;

	if (!limit_to(access, value, &it))
		return;
	expect_blocks(it.caller, SEMOP(it.set, op));
	set_owners_access(it.set, READ | ALTER);
	expect_count(it.set, 0, op.sem_op ? GETNCNT : GETZCNT, 1);
}

void expect_wakes_with_only(int access, unsigned short value, struct sembuf op)
{
	struct limited it;

	if (!limit_to(access, value, &it))
		return;
	begin_control("a caller with only that permission can wait");
	expect_blocks(it.caller, SEMOP(it.set, op));
	end_control();
	if (access == READ)
		set_owners_access(it.set, READ | ALTER);
	must(call(SEMOP(it.set, {0, (short)-(value + op.sem_op), 0})));
	because("the permission that began the wait is enough to end it");
	expect_zero(finish(it.caller));
}
