/* What Linux's manual adds to semctl. */
#include "tests/common/access.h"
#include "tests/common/commands.h"

enum { NEEDS_ONE_CAPABILITY = NEEDS_IDENTITIES | NEEDS_CAPABILITIES };
enum { INDEXES_SEARCHED = 256 }; /* far more than a new namespace with two sets has used */

static const struct step *information(int command)
{
	const struct step *step = call(SEMCTL(0, 0, command));

	expect_success(step);
	expect_no_overrun(step);
	return step;
}

ASSERTION(semctl, 401, LINUX, "IPC_INFO gives the system's limits",
	  .rule = "semctl(2), DESCRIPTION, IPC_INFO")
{
	const struct step *step = information(LINUX_IPC_INFO);
	long tunables[LIMITS];

	expect_that(step,
		    field_of(step, FIELD_SEMVMX) == 32767 && field_of(step, FIELD_SEMAEM) == 32767,
		    "semvmx and semaem 32767");
	if (!tunable_limits_read(tunables))
		conclude(UNTESTED, "needs /proc/sys/kernel/sem to compare with: mount /proc");
	expect_that(step,
		    field_of(step, FIELD_SEMMNI) == tunables[LIMIT_SEMMNI] &&
			    field_of(step, FIELD_SEMMNS) == tunables[LIMIT_SEMMNS] &&
			    field_of(step, FIELD_SEMMSL) == tunables[LIMIT_SEMMSL] &&
			    field_of(step, FIELD_SEMOPM) == tunables[LIMIT_SEMOPM],
		    "semmni %ld, semmns %ld, semmsl %ld, semopm %ld, as in /proc/sys/kernel/sem",
		    tunables[LIMIT_SEMMNI], tunables[LIMIT_SEMMNS], tunables[LIMIT_SEMMSL],
		    tunables[LIMIT_SEMOPM]);
}

static void expect_in_use(int sets, int in_all)
{
	const struct step *step = information(LINUX_SEM_INFO);

	expect_that(step,
		    field_of(step, FIELD_SEMUSZ) == sets && field_of(step, FIELD_SEMAEM) == in_all,
		    "semusz %d and semaem %d: the sets and semaphores in use", sets, in_all);
}

ASSERTION(semctl, 402, LINUX, "SEM_INFO counts the sets and semaphores in use",
	  .rule = "semctl(2), DESCRIPTION, SEM_INFO", .needs = NEEDS_NAMESPACE)
{
	expect_in_use(0, 0);

	int set = new_set(3, 0600);

	new_set(4, 0600);
	expect_in_use(2, 7);
	remove_set(set);
	expect_in_use(1, 4);

	const struct step *limits = information(LINUX_IPC_INFO);
	const struct step *usage = information(LINUX_SEM_INFO);

	for (int field = FIELD_SEMMNI; field <= FIELD_SEMVMX; field++) {
		because("SEM_INFO gives the same limits as IPC_INFO");
		if (field != FIELD_SEMUSZ)
			expect_unchanged(usage, field, limits);
	}
}

/* The index at which a set is found by looking at all, as ipcs does. */
static int index_of(int set)
{
	int highest = returned(information(LINUX_IPC_INFO));
	const struct step *last = NULL;

	for (int index = 0; index <= highest && index < INDEXES_SEARCHED; index++) {
		last = call(SEMCTL(index, 0, LINUX_SEM_STAT));
		if (failed_with(last, ENOSYS))
			expect_success(last);
		if (succeeded(last) && returned(last) == set)
			return index;
	}
	expect_that(last, false, "%d from some index up to the %d that IPC_INFO returned", set,
		    highest);
	return -1;
}

ASSERTION(semctl, 403, LINUX, "SEM_STAT finds every set by an index up to the one IPC_INFO returns",
	  .rule = "semctl(2), DESCRIPTION, SEM_STAT", .needs = NEEDS_NAMESPACE)
{
	int first = new_set(3, 0600);
	const struct step *creation = call(SEMGET(IPC_PRIVATE, 5, IPC_CREAT | 0600));
	int second = must(creation), low = index_of(first), high = index_of(second);
	const struct step *status = call(SEMCTL(high, 0, LINUX_SEM_STAT));
	const struct step *usual = status_of(second);

	for (int field = FIELD_UID; field <= FIELD_CTIME; field++) {
		if (field_of(status, field) != field_of(usual, field)) {
			begin_control("IPC_STAT, which it must agree with, is right");
			expect_new_status(usual, creation, 5, 0600);
			end_control();
			expect_new_status(status, creation, 5, 0600);
		}
		expect_unchanged(status, field, usual);
	}
	expect_no_overrun(status);
	expect_return(information(LINUX_IPC_INFO), high > low ? high : low);
	expect_return(information(LINUX_SEM_INFO), high > low ? high : low);
	remove_set(first);
	expect_error(call(SEMCTL(low, 0, LINUX_SEM_STAT)), EINVAL);
}

ASSERTION(semctl, 404, LINUX, "SEM_STAT needs read permission, and SEM_STAT_ANY does not",
	  .rule = "semctl(2), DESCRIPTION, SEM_STAT_ANY",
	  .needs = NEEDS_NAMESPACE | NEEDS_TRUE_IDS | NEEDS_UNPRIVILEGED)
{
	int set = new_set(3, 0600), index = index_of(set);
	const struct actor *user = actor_for(USER);

	must(call(SET_OWNER(set, user->uid, user->gid, 0)));
	expect_error(call(SEMCTL(index, 0, LINUX_SEM_STAT)), EACCES);

	const struct step *status = call(SEMCTL(index, 0, LINUX_SEM_STAT_ANY));

	expect_return(status, set);
	expect_field(status, FIELD_NSEMS, 3);
}

ASSERTION(semctl, 405, LINUX, "CAP_IPC_OWNER alone grants reading and altering, and no more",
	  .rule = "semctl(2), ERRORS, EACCES",
	  .needs = NEEDS_ONE_CAPABILITY | NEEDS_ACCESS_PRIVILEGE)
{
	key_t key = unused_key();
	int set = new_given_set(key);

	expect_reads(ACCESS_CAPABLE, set, 0);
	expect_return(as(ACCESS_CAPABLE, SEMGET(key, 0, 0666)), set);
	expect_zero(as(ACCESS_CAPABLE, SEMOP(set, {0, +1, 0}, {0, -1, 0})));
	expect_alters(ACCESS_CAPABLE, set, 0);
	expect_cannot_change_owner(ACCESS_CAPABLE, set, 0600);
	expect_cannot_remove(ACCESS_CAPABLE, set, 0600);
}

ASSERTION(semctl, 406, LINUX, "CAP_SYS_ADMIN alone grants IPC_SET and IPC_RMID, and no more",
	  .rule = "semctl(2), ERRORS, EPERM",
	  .needs = NEEDS_ONE_CAPABILITY | NEEDS_CONTROL_PRIVILEGE | NEEDS_SOLITUDE)
{
	int set = new_given_set(IPC_PRIVATE);

	expect_cannot_read(CONTROL_CAPABLE, set, 0660);
	expect_cannot_alter(CONTROL_CAPABLE, set, 0660);
	expect_zero(as(CONTROL_CAPABLE, SET_OWNER(set, OWNER->uid, OWNER->gid, 0)));
	expect_zero(as(CONTROL_CAPABLE, SEMCTL(set, 0, IPC_RMID)));
	expect_gone(set);
}

ASSERTION(semctl, 407, LINUX, "uid 0 without capabilities has no privilege",
	  .rule = "semctl(2), ERRORS, EACCES", .needs = NEEDS_ONE_CAPABILITY, .sets = 3)
{
	int set = new_given_set(IPC_PRIVATE);

	expect_cannot_read(ROOT_WITHOUT_CAPS, set, 0660);
	expect_cannot_alter(ROOT_WITHOUT_CAPS, set, 0660);
	expect_cannot_change_owner(ROOT_WITHOUT_CAPS, set, 0666);
	expect_cannot_remove(ROOT_WITHOUT_CAPS, set, 0666);
}

ASSERTION(semctl, 408, LINUX, "Uids and gids keep all 32 bits",
	  .rule = "semctl(2), DESCRIPTION, ipc_perm", .needs = NEEDS_IDENTITIES | NEEDS_WIDE_IDS)
{
	int set = must(as(WIDE_IDS, SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0660)));
	const struct step *status = status_of(set);

	expect_field(status, FIELD_CUID, WIDE_IDS->uid);
	expect_field(status, FIELD_CGID, WIDE_IDS->gid);
	expect_works(as(WIDE_IDS, SEMCTL(set, 0, GETVAL)));
	because("the owner's ids match only in their low 16 bits");
	expect_error(as(OWNER, SEMCTL(set, 0, GETVAL)), EACCES);
	expect_zero(as(WIDE_IDS, SET_OWNER(set, WIDE_IDS->uid + 1, WIDE_IDS->gid + 1, 0660)));
	status = status_of(set);
	expect_field(status, FIELD_UID, WIDE_IDS->uid + 1);
	expect_field(status, FIELD_GID, WIDE_IDS->gid + 1);
}

ASSERTION(semctl, 409, LINUX, "SETVAL and SETALL set sempid",
	  .rule = "semctl(2), NOTES, The sempid value")
{
	int set = new_set(3, 0600);
	struct actor *first = spawn("first"), *second = spawn("second");

	must(by(first, SET_ALL(set, 1, 0, 3)));
	must(by(second, SET_VALUE(set, 1, 2)));
	expect_return(inspect(set, 0, GETPID), first->pid);
	expect_return(inspect(set, 1, GETPID), second->pid);
	expect_return(inspect(set, 2, GETPID), first->pid);
}

ASSERTION(semctl, 410, LINUX, "A negative SETVAL gives ERANGE", .rule = "semctl(2), ERRORS, ERANGE")
{
	int set = new_set_of(4);

	expect_works(call(SET_VALUE(set, 0, 4)));
	expect_error(call(SET_VALUE(set, 0, -1)), ERANGE);
	expect_error(call(SET_VALUE(set, 0, -65535)), ERANGE);
	expect_error(call(SET_VALUE(set, 0, INT_MIN)), ERANGE);
	expect_values(set, 4);
}

ASSERTION(semctl, 411, LINUX, "IPC_STAT shows the set's key",
	  .rule = "semctl(2), DESCRIPTION, ipc_perm")
{
	const key_t keys[] = {unused_key(), IPC_PRIVATE};

	for (size_t i = 0; i < COUNT_OF(keys); i++)
		expect_field(status_of(new_keyed_set(keys[i], 1, 0600)), FIELD_KEY, keys[i]);
}

ASSERTION(semctl, 412, LINUX, "IPC_SET stores the low nine bits of the mode, and no others",
	  .rule = "semctl(2), DESCRIPTION, IPC_SET", .needs = NEEDS_TRUE_IDS)
{
	int set = new_set(1, 0600);
	const struct actor *user = actor_for(USER);

	must(call(SET_OWNER(set, user->uid, user->gid, 0177751)));
	expect_field(status_of(set), FIELD_WHOLE_MODE, 0751);
}
