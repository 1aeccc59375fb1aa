/* IPC_RMID. */
#include "tests/common/access.h"
#include "tests/common/commands.h"
#include "tests/common/undo.h"

static void removes(const struct identity *who)
{
	int set = new_given_set(IPC_PRIVATE);
	int bystander = must(as(CREATOR, SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0600)));

	set_values(bystander, 7);
	set_mode(set, 0600);
	expect_zero(as(who, SEMCTL(set, 0, IPC_RMID)));
	expect_gone(set);
	because("only the one set was removed");
	expect_return(inspect(bystander, 0, GETVAL), 7);
}

ASSERTION(semctl, 20, XPG4, "IPC_RMID by the owner removes the set",
	  .rule = "semctl(), DESCRIPTION, IPC_RMID", .needs = NEEDS_IDENTITIES | NEEDS_SOLITUDE)
{
	removes(OWNER);
}

ASSERTION(semctl, 21, XPG4, "IPC_RMID by the creator removes the set",
	  .rule = "semctl(), DESCRIPTION, IPC_RMID", .needs = NEEDS_CREATOR | NEEDS_SOLITUDE)
{
	removes(CREATOR);
}

ASSERTION(semctl, 22, XPG4, "IPC_RMID by a privileged caller removes the set",
	  .rule = "semctl(), DESCRIPTION, IPC_RMID",
	  .needs = NEEDS_IDENTITIES | NEEDS_CONTROL_PRIVILEGE | NEEDS_SOLITUDE)
{
	removes(ROOT_FOR_CONTROL);
}

ASSERTION(semctl, 32, XPG4, "IPC_RMID by anyone but the owner or creator gives EPERM",
	  .rule = "semctl(), ERRORS, EPERM", .needs = NEEDS_IDENTITIES)
{
	int set = new_given_set(IPC_PRIVATE);
	const struct relation *caller;

	for (size_t i = 0; (caller = relation(i)); i++) {
		if (caller->class == OWNER_CLASS)
			continue;
		expect_cannot_remove(caller->who, set, 0666);
		expect_cannot_remove(caller->who, set, 0600);
	}
	expect_cannot_remove(OWNER_SUPP_GROUP, set, 0666);
}

ASSERTION(semctl, 214, POSIX2017, "IPC_RMID discards that set's semadj values, and no others",
	  .rule = "semctl(), DESCRIPTION, IPC_RMID")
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

ASSERTION(semctl, 215, POSIX2017, "IPC_RMID ends every wait on that set, and no other",
	  .rule = "semop(), ERRORS, EIDRM")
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
	expect_zero(finish(bystander));
}
