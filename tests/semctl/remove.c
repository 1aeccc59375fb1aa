/* IPC_RMID. */
#include "tests/common/access.h"
#include "tests/common/commands.h"
#include "tests/common/undo.h"
#include "tests/tables.h"

static void removes(const struct identity *who)
{
	int set = new_given_set(IPC_PRIVATE);
	int bystander = must(as(CREATOR, SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0600)));

	set_values(bystander, 7);
	set_mode(set, 0600);
	expect_ok(as(who, SEMCTL(set, 0, IPC_RMID)));
	expect_gone(set);
	because("only the one set was removed");
	expect_return(inspect(bystander, 0, GETVAL), 7);
}

static void owner_removes(void)
{
	removes(OWNER);
}

static void creator_removes(void)
{
	removes(CREATOR);
}

static void privilege_removes(void)
{
	removes(ROOT_FOR_CONTROL);
}

static void others_may_not_remove(void)
{
	int set = new_given_set(IPC_PRIVATE);
	const struct standing *caller;

	for (size_t i = 0; (caller = standing(i)); i++) {
		if (caller->class == OWNER_CLASS)
			continue;
		expect_cannot_remove(caller->who, set, 0666);
		expect_cannot_remove(caller->who, set, 0600);
	}
	expect_cannot_remove(OWNERS_GUEST, set, 0666);
}

static void removal_discards_semadj(void)
{
	key_t key = unused_key();

	control_undo_works();

	int old = new_keyed_set(key, 2, 0600), other = new_set_of(10, 20);
	struct actor *holder = new_holder("holder", SEMOP(old, {1, +3, SEM_UNDO}));

	must(by(holder, SEMOP(other, {1, -4, SEM_UNDO})));
	remove_set(old);

	int set = new_keyed_set(key, 2, 0600);

	/* Not SETVAL, which would clear a semadj that had wrongly been kept. */
	must(call(SEMOP(set, {1, +10, 0})));
	exit_actor(holder);
	because("the semadj was for the removed set");
	expect_values(set, 0, 10);
	because("the semadj for another set stays");
	expect_values(other, 10, 20);
}

static void removal_wakes_all_its_waiters(void)
{
	int set = new_set_of(0, 1), other = new_set_of(0);
	struct actor *waiters[] = {
		new_waiter("first", SEMOP(set, {0, -1, 0})),
		new_waiter("second", SEMOP(set, {1, 0, 0})),
		new_waiter("third", SEMOP(set, {1, -1, 0}, {0, -1, 0})),
	};
	struct actor *bystander = new_waiter("bystander", SEMOP(other, {0, -1, 0}));

	remove_set(set);
	for (size_t i = 0; i < COUNT_OF(waiters); i++)
		expect_error(finish(waiters[i]), EIDRM);
	expect_still_blocked(bystander);
	must(call(SEMOP(other, {0, +1, 0})));
	expect_ok(finish(bystander));
}

const struct assertion semctl_remove[] = {
	{"semctl", 20, XPG4, "IPC_RMID by the owner removes the set", .run = owner_removes,
	 .needs = NEEDS_IDENTITIES | NEEDS_SOLITUDE},
	{"semctl", 21, XPG4, "IPC_RMID by the creator removes the set", .run = creator_removes,
	 .needs = NEEDS_CREATOR | NEEDS_SOLITUDE},
	{"semctl", 22, XPG4, "IPC_RMID by a privileged caller removes the set",
	 .run = privilege_removes,
	 .needs = NEEDS_IDENTITIES | NEEDS_CONTROL_PRIVILEGE | NEEDS_SOLITUDE},
	{"semctl", 32, XPG4, "IPC_RMID by anyone but the owner or creator gives EPERM",
	 .run = others_may_not_remove, .needs = NEEDS_IDENTITIES},
	{"semctl", 214, POSIX2017, "IPC_RMID discards that set's semadj values, and no others",
	 .run = removal_discards_semadj},
	{"semctl", 215, POSIX2017, "IPC_RMID ends every wait on that set, and no other",
	 .run = removal_wakes_all_its_waiters},
	{0},
};
