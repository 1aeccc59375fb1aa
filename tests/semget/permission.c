/* Who may open a set. */
#include "tests/common/access.h"
#include "tests/tables.h"

/* The BSDs heed only the owner's bits of the flags, so those ask as well as the caller's own. */
static void asking_for_what_is_denied(void)
{
	key_t key = unused_key();
	int set = new_shared_set(key);
	const struct standing *caller;

	for (size_t i = 0; (caller = standing(i)); i++) {
		for (int denied = ALTER; denied <= READ; denied += READ - ALTER) {
			int granted = (READ | ALTER) & ~denied, class = caller->class;
			int too_much = denied << class | denied << OWNER_CLASS;

			set_mode(set, 0666);
			expect_works(as(caller->who, SEMGET(key, 3, IPC_CREAT | 0666)));
			set_mode(set, granted << class);
			expect_return(as(caller->who, SEMGET(key, 3, granted << class)), set);
			expect_error(as(caller->who, SEMGET(key, 3, too_much)), EACCES);
			expect_error(as(caller->who, SEMGET(key, 3, IPC_CREAT | 0666)), EACCES);
		}
	}
}

static void effective_ids_decide(void)
{
	key_t key = unused_key();
	int set = new_shared_set(key);

	set_mode(set, 0660);
	expect_error(as(OWNERS_SHADOW, SEMGET(key, 0, 0444)), EACCES);
	expect_error(as(CREATORS_SHADOW, SEMGET(key, 0, 0222)), EACCES);
	set_mode(set, 0006);
	expect_return(as(OWNERS_SHADOW, SEMGET(key, 0, 0006)), set);
	expect_return(as(CREATORS_SHADOW, SEMGET(key, 0, 0006)), set);
}

static void first_class_decides(void)
{
	key_t key = unused_key();
	int set = new_shared_set(key);
	const struct standing *caller;

	for (size_t i = 0; (caller = standing(i)); i++) {
		set_mode(set, 0666);
		expect_works(as(caller->who, SEMGET(key, 0, 0666)));
		set_mode(set, 0666 & ~(06 << caller->class));
		expect_error(as(caller->who, SEMGET(key, 0, 0666)), EACCES);
		because("flags that ask for no access are never refused");
		expect_return(as(caller->who, SEMGET(key, 0, 0)), set);
	}
}

static void privilege_opens_any_set(void)
{
	key_t key = unused_key();
	int set = new_given_set(key);

	set_mode(set, 0);
	begin_control("an unprivileged caller is refused");
	expect_error(as(STRANGER, SEMGET(key, 0, 0666)), EACCES);
	end_control();
	expect_return(as(ROOT_FOR_ACCESS, SEMGET(key, 0, 0666)), set);
}

static void own_class_bits_ask(void)
{
	key_t key = unused_key();
	int set = new_shared_set(key);

	set_mode(set, 0642);
	expect_works(as(OWNERS_PEER, SEMGET(key, 3, 0040)));
	expect_works(as(STRANGER, SEMGET(key, 3, 0002)));
	expect_error(as(OWNERS_PEER, SEMGET(key, 3, 0020)), EACCES);
	expect_error(as(STRANGER, SEMGET(key, 3, 0004)), EACCES);
	set_mode(set, 0624);
	expect_error(as(OWNERS_PEER, SEMGET(key, 3, 0040)), EACCES);
	expect_error(as(STRANGER, SEMGET(key, 3, 0002)), EACCES);
}

const struct assertion semget_permission[] = {
	{"semget", 5, XPG4, "Flags that ask for access which the set denies give EACCES",
	 .run = asking_for_what_is_denied, .needs = NEEDS_CREATOR},
	{"semget", 209, POSIX2017, "Effective ids, not real ones, decide who may open a set",
	 .run = effective_ids_decide, .needs = NEEDS_IDENTITIES},
	{"semget", 210, POSIX2017,
	 "Only the caller's own class counts, and asking for nothing is allowed",
	 .run = first_class_decides, .needs = NEEDS_CREATOR},
	{"semget", 211, POSIX2017, "A privileged caller may open any set",
	 .run = privilege_opens_any_set, .needs = NEEDS_IDENTITIES | NEEDS_ACCESS_PRIVILEGE},
	{"semget", 222, POSIX2017,
	 "The group's or the others' bits of the flags alone ask for access",
	 .run = own_class_bits_ask, .needs = NEEDS_IDENTITIES, .lenient = true},
	{0},
};
