/* Who may operate on a set: a zero operation reads, and any other alters. */
#include "tests/common/access.h"
#include "tests/tables.h"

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
	expect_ok(as(who, SEMOP(set, {1, 0, IPC_NOWAIT})));
	expect_ok(as(who, SEMOP(set, {1, 0, IPC_NOWAIT}, {1, 0, SEM_UNDO})));
	set_mode(set, alter_mode);
	expect_ok(as(who, SEMOP(set, {0, +2, 0})));
	expect_ok(as(who, SEMOP(set, {0, -2, IPC_NOWAIT})));
}

static void lacking_the_access(void)
{
	int set = new_shared_set(IPC_PRIVATE);
	const struct standing *caller;

	for (size_t i = 0; (caller = standing(i)); i++) {
		expect_cannot_watch(caller->who, set, ALTER << caller->class);
		expect_cannot_move(caller->who, set, READ << caller->class);
	}
}

static void effective_ids_decide(void)
{
	static const struct identity *const shadows[] = {OWNERS_SHADOW, CREATORS_SHADOW,
							 ROOTS_SHADOW};
	int set = new_shared_set(IPC_PRIVATE);

	for (size_t i = 0; i < COUNT_OF(shadows); i++) {
		expect_cannot_watch(shadows[i], set, 0660);
		expect_cannot_move(shadows[i], set, 0660);
		expect_operates(shadows[i], set, 0004, 0002);
	}
}

static void first_class_decides(void)
{
	int set = new_shared_set(IPC_PRIVATE);
	const struct standing *caller;

	for (size_t i = 0; (caller = standing(i)); i++) {
		expect_cannot_watch(caller->who, set, 0666 & ~(READ << caller->class));
		expect_cannot_move(caller->who, set, 0666 & ~(ALTER << caller->class));
	}
}

static void any_element_that_alters(void)
{
	int set = new_shared_set(IPC_PRIVATE);

	set_mode(set, 0444);
	expect_error(as(CREATOR, SEMOP(set, {1, 0, 0}, {0, +1, 0})), EACCES);
	expect_error(as(CREATOR, SEMOP(set, {0, -1, 0}, {1, 0, 0})), EACCES);
	because("operations alter even if they add up to nothing");
	expect_error(as(CREATOR, SEMOP(set, {0, +1, 0}, {0, -1, 0})), EACCES);
	expect_shared_set_untouched(set);
	set_mode(set, 0666);
	expect_ok(as(CREATOR, SEMOP(set, {1, 0, 0}, {0, +1, 0})));
}

static void one_bit_is_enough(void)
{
	int set = new_shared_set(IPC_PRIVATE);
	const struct standing *caller;

	for (size_t i = 0; (caller = standing(i)); i++)
		expect_operates(caller->who, set, READ << caller->class, ALTER << caller->class);
}

static void privilege_operates_on_any_set(void)
{
	int set = new_given_set(IPC_PRIVATE);

	begin_control("an unprivileged caller is refused");
	expect_cannot_move(STRANGER, set, 0);
	end_control();
	expect_operates(ROOT_FOR_ACCESS, set, 0, 0);
}

/* VSX4 puts such a caller in the group and POSIX among the others, so semctl is asked which. */
static void one_class_for_all_functions(void)
{
	static const struct identity *const guests[] = {OWNERS_GUEST, CREATORS_GUEST};
	key_t key = unused_key();
	int set = new_shared_set(key);

	for (size_t i = 0; i < COUNT_OF(guests); i++) {
		set_mode(set, 0660);

		int class = succeeded(as(guests[i], SEMCTL(set, 0, GETVAL))) ? GROUP_CLASS
									     : OTHER_CLASS;
		int own = (READ | ALTER) << class;

		expect_operates(guests[i], set, own, own);
		expect_return(as(guests[i], SEMGET(key, 3, own)), set);
		expect_cannot_move(guests[i], set, 0666 & ~own);
		expect_cannot_read(guests[i], set, 0666 & ~own);
		expect_error(as(guests[i], SEMGET(key, 3, 0666)), EACCES);
	}
}

static void waiting_changes_no_need(void)
{
	int set = new_shared_set(IPC_PRIVATE);
	struct actor *watcher = spawn_as(STRANGER, "watcher");

	set_mode(set, 0662);
	expect_error(by(watcher, SEMOP(set, {0, 0, 0})), EACCES);
	set_mode(set, 0664);
	expect_error(by(watcher, SEMOP(set, {1, -1, 0})), EACCES);
	expect_blocks(watcher, SEMOP(set, {0, 0, 0}));
	must(as(OWNER, SEMOP(set, {0, -5, 0})));
	expect_ok(finish(watcher));
}

const struct assertion semop_permission[] = {
	{"semop", 19, XPG4, "A caller without the access that an operation needs gets EACCES",
	 .run = lacking_the_access, .needs = NEEDS_CREATOR},
	{"semop", 226, POSIX2017, "Effective ids, not real ones, decide who may operate",
	 .run = effective_ids_decide, .needs = NEEDS_IDENTITIES},
	{"semop", 227, POSIX2017, "A caller whose own class is denied gains nothing from another",
	 .run = first_class_decides, .needs = NEEDS_CREATOR},
	{"semop", 228, POSIX2017, "An array needs alter permission if any element is not zero",
	 .run = any_element_that_alters, .needs = NEEDS_CREATOR},
	{"semop", 229, POSIX2017,
	 "In each class, read alone allows zero operations and alter alone the rest",
	 .run = one_bit_is_enough, .needs = NEEDS_CREATOR},
	{"semop", 230, POSIX2017, "A privileged caller may operate on any set",
	 .run = privilege_operates_on_any_set, .needs = NEEDS_IDENTITIES | NEEDS_ACCESS_PRIVILEGE},
	{"semop", 242, POSIX2017,
	 "A supplementary group gives the same class in all three functions",
	 .run = one_class_for_all_functions, .needs = NEEDS_IDENTITIES},
	{"semop", 243, POSIX2017,
	 "An operation that has to wait needs the same permission as one that does not",
	 .run = waiting_changes_no_need, .needs = NEEDS_IDENTITIES},
	{0},
};
