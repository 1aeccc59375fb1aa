/* Who may operate on a set: a zero operation reads, and any other alters. */
#include "tests/common/access.h"

static void expect_cannot_watch(const struct identity *who, int set, int mode)
{
	expect_works(as(who, SEMOP(open_set(), {1, 0, IPC_NOWAIT})));
	set_mode(set, mode);
	expect_error(as(who, SEMOP(set, {1, 0, IPC_NOWAIT})), EACCES);
}

static void expect_cannot_move(const struct identity *who, int set, int mode)
{
	expect_works(as(who, SEMOP(open_set(), {2, +1, 0})));
	expect_works(as(who, SEMOP(open_set(), {2, -1, IPC_NOWAIT})));
	set_mode(set, mode);
	expect_error(as(who, SEMOP(set, {0, +2, 0})), EACCES);
	expect_error(as(who, SEMOP(set, {2, -1, IPC_NOWAIT})), EACCES);
	expect_shared_set_untouched(set);
}

static void expect_operates(const struct identity *who, int set, int read_mode, int alter_mode)
{
	set_mode(set, read_mode);
	expect_zero(as(who, SEMOP(set, {1, 0, IPC_NOWAIT})));
	expect_zero(as(who, SEMOP(set, {1, 0, IPC_NOWAIT}, {1, 0, SEM_UNDO})));
	set_mode(set, alter_mode);
	expect_zero(as(who, SEMOP(set, {0, +2, 0})));
	expect_zero(as(who, SEMOP(set, {0, -2, IPC_NOWAIT})));
}

ASSERTION(semop, 19, XPG4, "A caller without the access that an operation needs gets EACCES",
	  .rule = "semop(), ERRORS, EACCES", .needs = NEEDS_CREATOR)
{
	int set = new_shared_set(IPC_PRIVATE);
	const struct relation *caller;

	for (size_t i = 0; (caller = relation(i)); i++) {
		expect_cannot_watch(caller->who, set, ALTER << caller->class);
		expect_cannot_move(caller->who, set, READ << caller->class);
	}
}

ASSERTION(semop, 226, POSIX2017, "Effective ids, not real ones, decide who may operate",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_IDENTITIES)
{
	static const struct identity *const real_ids_only[] = {OWNER_REAL_IDS, CREATOR_REAL_IDS,
							       ROOT_REAL_IDS};
	int set = new_shared_set(IPC_PRIVATE);

	for (size_t i = 0; i < COUNT_OF(real_ids_only); i++) {
		expect_cannot_watch(real_ids_only[i], set, 0660);
		expect_cannot_move(real_ids_only[i], set, 0660);
		expect_operates(real_ids_only[i], set, 0004, 0002);
	}
}

ASSERTION(semop, 227, POSIX2017,
	  "Mode bits of another class grant no operation that the caller's class denies",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_CREATOR)
{
	int set = new_shared_set(IPC_PRIVATE);
	const struct relation *caller;

	for (size_t i = 0; (caller = relation(i)); i++) {
		expect_cannot_watch(caller->who, set, 0666 & ~(READ << caller->class));
		expect_cannot_move(caller->who, set, 0666 & ~(ALTER << caller->class));
	}
}

ASSERTION(semop, 228, POSIX2017, "An array needs alter permission if any sem_op is not 0",
	  .rule = "semop(), DESCRIPTION", .needs = NEEDS_CREATOR)
{
	int set = new_shared_set(IPC_PRIVATE);

	set_mode(set, 0444);
	expect_error(as(CREATOR, SEMOP(set, {1, 0, 0}, {0, +1, 0})), EACCES);
	expect_error(as(CREATOR, SEMOP(set, {0, -1, 0}, {1, 0, 0})), EACCES);
	because("operations alter even if they add up to nothing");
	expect_error(as(CREATOR, SEMOP(set, {0, +1, 0}, {0, -1, 0})), EACCES);
	expect_shared_set_untouched(set);
	set_mode(set, 0666);
	expect_zero(as(CREATOR, SEMOP(set, {1, 0, 0}, {0, +1, 0})));
}

ASSERTION(semop, 229, POSIX2017,
	  "In each class, the read bit allows a sem_op of 0 and the alter bit any other",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_CREATOR)
{
	int set = new_shared_set(IPC_PRIVATE);
	const struct relation *caller;

	for (size_t i = 0; (caller = relation(i)); i++)
		expect_operates(caller->who, set, READ << caller->class, ALTER << caller->class);
}

ASSERTION(semop, 230, POSIX2017, "A privileged caller may operate on any set",
	  .rule = "XSH 2.7.1, IPC General Description",
	  .needs = NEEDS_IDENTITIES | NEEDS_ACCESS_PRIVILEGE)
{
	int set = new_given_set(IPC_PRIVATE);

	begin_control("an unprivileged caller is refused");
	expect_cannot_move(STRANGER, set, 0);
	end_control();
	expect_operates(ROOT_FOR_ACCESS, set, 0, 0);
}

/* VSX4 puts such a caller in the group and POSIX among the others, so semctl is asked which. */
ASSERTION(semop, 242, POSIX2017,
	  "A supplementary group selects the same mode bits in semget, semctl and semop",
	  .rule = "XSH 2.7.1, IPC General Description", .needs = NEEDS_IDENTITIES)
{
	static const struct identity *const members[] = {OWNER_SUPP_GROUP, CREATOR_SUPP_GROUP};
	key_t key = unused_key();
	int set = new_shared_set(key);

	for (size_t i = 0; i < COUNT_OF(members); i++) {
		set_mode(set, 0660);

		int class = succeeded(as(members[i], SEMCTL(set, 0, GETVAL))) ? GROUP_CLASS
									      : OTHER_CLASS;
		int own = (READ | ALTER) << class;

		expect_operates(members[i], set, own, own);
		expect_return(as(members[i], SEMGET(key, 3, own)), set);
		expect_cannot_move(members[i], set, 0666 & ~own);
		expect_cannot_read(members[i], set, 0666 & ~own);
		expect_error(as(members[i], SEMGET(key, 3, 0666)), EACCES);
	}
}

ASSERTION(semop, 243, POSIX2017,
	  "An operation that has to wait needs the same permission as one that does not",
	  .rule = "semop(), DESCRIPTION", .needs = NEEDS_IDENTITIES)
{
	int set = new_shared_set(IPC_PRIVATE);
	struct actor *watcher = spawn_as(STRANGER, "watcher");

	set_mode(set, 0662);
	expect_error(by(watcher, SEMOP(set, {0, 0, 0})), EACCES);
	set_mode(set, 0664);
	expect_error(by(watcher, SEMOP(set, {1, -1, 0})), EACCES);
	expect_blocks(watcher, SEMOP(set, {0, 0, 0}));
	must(as(OWNER, SEMOP(set, {0, -5, 0})));
	expect_zero(finish(watcher));
}
