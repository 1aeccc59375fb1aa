/* What Linux's manual adds to semget. */
#include "tests/common/sets.h"

ASSERTION(semget, 401, LINUX, "Each IPC namespace has its own keys and sets",
	  .rule = "ipc_namespaces(7), DESCRIPTION", .needs = NEEDS_NESTED_NAMESPACE)
{
	key_t key = unused_key();
	int set = new_keyed_set(key, 1, 0666);
	struct actor *leaver = spawn_as(INVOKER, "leaver");

	begin_control("a process in the same namespace sees the set");
	expect_return(by(leaver, SEMGET(key, 1, 0)), set);
	expect_success(by(leaver, SEMCTL(set, 0, GETVAL)));
	end_control();
	enter_new_namespace(leaver);
	expect_error(by(leaver, SEMGET(key, 1, 0)), ENOENT);
	expect_error(by(leaver, SEMCTL(set, 0, GETVAL)), EINVAL);
	expect_success(by(leaver, SEMGET(key, 2, IPC_CREAT | IPC_EXCL | 0666)));
	because("this namespace's set has one semaphore");
	expect_error(call(SEMGET(key, 2, 0)), EINVAL);
}

ASSERTION(semget, 402, LINUX, "Limits written to /proc/sys/kernel/sem take effect",
	  .rule = "semget(2), NOTES, Semaphore limits", .needs = NEEDS_NAMESPACE | NEEDS_TUNING)
{
	if (!tune_limit(LIMIT_SEMMSL, 4) || !tune_limit(LIMIT_SEMOPM, 2))
		conclude(
			UNTESTED,
			"needs to write /proc/sys/kernel/sem in its own namespace, with VSX_SEMMSL and VSX_SEMOPM unset");
	expect_error(call(SEMGET(IPC_PRIVATE, 5, IPC_CREAT | 0600)), EINVAL);

	int set = expect_success(call(SEMGET(IPC_PRIVATE, 4, IPC_CREAT | 0600)));

	expect_zero(call(SEMOP(set, {0, +1, 0}, {1, +1, 0})));
	expect_error(call(SEMOP(set, {0, +1, 0}, {1, +1, 0}, {2, +1, 0})), E2BIG);

	const struct step *info = call(SEMCTL(0, 0, LINUX_IPC_INFO));

	must(info);
	expect_that(info, field_of(info, FIELD_SEMMSL) == 4 && field_of(info, FIELD_SEMOPM) == 2,
		    "semmsl 4 and semopm 2");
}

ASSERTION(semget, 403, LINUX, "With IPC_PRIVATE, only the low nine bits of the flags count",
	  .rule = "semget(2), NOTES")
{
	int set = expect_success(call(SEMGET(IPC_PRIVATE, 1, 0x7ffffe00 | 0640)));

	expect_field(status_of(set), FIELD_WHOLE_MODE, 0640);
}

ASSERTION(semget, 404, LINUX, "An nsems of 0 is no error unless a set is to be made",
	  .rule = "semget(2), DESCRIPTION")
{
	key_t key = unused_key();

	expect_error(call(SEMGET(key, 0, 0)), ENOENT);

	int set = new_keyed_set(key, 2, 0600);

	expect_return(call(SEMGET(key, 0, 0)), set);
	expect_return(call(SEMGET(key, 0, IPC_CREAT | 0600)), set);
	expect_error(call(SEMGET(key, 0, IPC_CREAT | IPC_EXCL | 0600)), EEXIST);
}
