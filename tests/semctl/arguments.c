/* Arguments that are wrong, missing or beside the point. */
#include "tests/common/commands.h"
#include "tests/common/undo.h"

static void every_reading_is_invalid(int id)
{
	for (size_t i = 0; i < COUNT_OF(read_commands); i++)
		expect_no_such_set(call(SEMCTL(id, 0, read_commands[i])));
}

static void every_command_is_invalid(int id)
{
	const struct actor *user = actor_for(USER);

	every_reading_is_invalid(id);
	expect_no_such_set(call(SET_VALUE(id, 0, 1)));
	expect_no_such_set(call(SET_ALL(id, 1, 2)));
	expect_no_such_set(call(SET_OWNER(id, user->uid, user->gid, 0600)));
	expect_no_such_set(call(SEMCTL(id, 0, IPC_RMID)));
}

static bool nobody_is_harmless;

static bool is_refused_to_nobody(struct call what)
{
	int error = as(NOBODY, what)->result.error;

	return error == EPERM || error == EACCES;
}

static void harmless_commands_are_invalid(int id)
{
	every_reading_is_invalid(id);
	if (!nobody_is_harmless)
		return;
	expect_no_such_set(as(NOBODY, SET_OWNER(id, NOBODY->uid, NOBODY->gid, 0600)));
	expect_no_such_set(as(NOBODY, SEMCTL(id, 0, IPC_RMID)));
}

ASSERTION(semctl, 26, XPG4, "An id that names no set gives EINVAL",
	  .rule = "semctl(), ERRORS, EINVAL", .needs = NEEDS_SOLITUDE)
{
	const struct actor *user = actor_for(USER);
	int set = must(call(SEMGET(IPC_PRIVATE, 2, IPC_CREAT | 0666)));

	begin_control("every command works on a set that exists");
	expect_zero(call(SET_ALL(set, 1, 2)));
	expect_zero(call(SET_VALUE(set, 0, 1)));
	for (size_t i = 0; i < COUNT_OF(read_commands); i++)
		expect_success(call(SEMCTL(set, 0, read_commands[i])));
	if (able(NEEDS_TRUE_IDS))
		expect_zero(call(SET_OWNER(set, user->uid, user->gid, 0666)));
	end_control();
	nobody_is_harmless = !able(NEEDS_NAMESPACE) && able(NEEDS_IDENTITIES) &&
			     is_refused_to_nobody(SET_OWNER(set, user->uid, user->gid, 0666)) &&
			     is_refused_to_nobody(SEMCTL(set, 0, IPC_RMID));
	for_each_invalid_id(every_command_is_invalid, harmless_commands_are_invalid);
}

static void expect_bounds(int valid, const int *invalid, size_t count)
{
	int set = new_set_of(4, 5, 6);

	for (size_t i = 0; i < COUNT_OF(semnum_commands); i++) {
		struct call what = SEMCTL(set, valid, semnum_commands[i]);

		expect_success(call(with_argument(what, KIND_AMOUNT, plain(4 + valid))));
		what = with_argument(what, KIND_AMOUNT, plain(9));
		for (size_t j = 0; j < count; j++)
			expect_error(call(with_semnum(what, invalid[j])), EINVAL);
	}
	expect_values(set, 4, 5, 6);
}

ASSERTION(semctl, 27, XPG4, "A negative semnum gives EINVAL", .rule = "semctl(), ERRORS, EINVAL")
{
	expect_bounds(0, LIST(int, -1, -3, -65536, INT_MIN));
}

ASSERTION(semctl, 28, XPG4, "A semnum of sem_nsems or more gives EINVAL",
	  .rule = "semctl(), ERRORS, EINVAL")
{
	expect_bounds(2, LIST(int, 3, 4, 256, 65536, INT_MAX));
}

ASSERTION(semctl, 29, XPG4, "An unknown command gives EINVAL", .rule = "semctl(), ERRORS, EINVAL")
{
	static const int commands[] = {-1, 99, 0x10000 + GETVAL, INT_MAX};
	int set = new_set_of(4, 5);

	expect_works(call(SEMCTL(set, 0, GETVAL)));
	for (size_t i = 0; i < COUNT_OF(commands); i++)
		expect_error(call(SEMCTL(set, 0, commands[i])), EINVAL);
	expect_values(set, 4, 5);
}

ASSERTION(semctl, 205, POSIX2017, "Commands that need no fourth argument work without one",
	  .rule = "semctl(), DESCRIPTION")
{
	int set = new_set_of(4, 5);

	must(call(SEMOP(set, {1, +1, 0})));
	expect_return(call(with_oddity(SEMCTL(set, 1, GETVAL), THREE_ARGUMENTS)), 6);
	expect_success(call(with_oddity(SEMCTL(set, 1, GETPID), THREE_ARGUMENTS)));
	expect_return(call(with_oddity(SEMCTL(set, 1, GETNCNT), THREE_ARGUMENTS)), 0);
	expect_return(call(with_oddity(SEMCTL(set, 1, GETZCNT), THREE_ARGUMENTS)), 0);
	expect_zero(call(with_oddity(SEMCTL(set, 0, IPC_RMID), THREE_ARGUMENTS)));
}

ASSERTION(semctl, 221, POSIX2017, "SETVAL reads only the val member of its union",
	  .rule = "semctl(), DESCRIPTION, SETVAL")
{
	if (sizeof(void *) == sizeof(int))
		conclude(UNSUPPORTED, "the union has no bytes besides val here");

	int set = new_set(2, 0600);

	expect_works(call(SET_VALUE(set, 1, 300)));
	expect_zero(call(with_oddity(SET_VALUE(set, 1, 7), JUNK_BYTES)));
	expect_values(set, 0, 7);
}

ASSERTION(semctl, 301, MANUALS, "A bad pointer to GETALL or SETALL gives EFAULT",
	  .rule = "NetBSD semctl(2), ERRORS, EFAULT")
{
	int set = new_set_of(4, 5);

	expect_works(call(SEMCTL(set, 0, GETALL)));
	expect_works(call(SET_ALL(set, 4, 5)));
	expect_error(call(with_oddity(SEMCTL(set, 0, GETALL), BAD_POINTER)), EFAULT);
	expect_error(call(with_oddity(SET_ALL(set, 1, 2), BAD_POINTER)), EFAULT);
	expect_values(set, 4, 5);
}

ASSERTION(semctl, 302, MANUALS, "A bad pointer to IPC_STAT or IPC_SET gives EFAULT",
	  .rule = "NetBSD semctl(2), ERRORS, EFAULT")
{
	int set = new_set(1, 0600);
	const struct actor *user = actor_for(USER);

	if (able(NEEDS_TRUE_IDS))
		expect_works(call(SET_OWNER(set, user->uid, user->gid, 0600)));

	const struct step *before = status_of(set);

	expect_error(call(with_oddity(SEMCTL(set, 0, IPC_STAT), BAD_POINTER)), EFAULT);
	expect_error(call(with_oddity(SEMCTL(set, 0, IPC_SET), BAD_POINTER)), EFAULT);

	const struct step *after = status_of(set);

	for (int field = FIELD_UID; field <= FIELD_MODE; field++)
		expect_unchanged(after, field, before);
}

ASSERTION(semctl, 303, MANUALS, "A command that fails leaves the set as it was",
	  .rule = "DG/UX semctl(2)")
{
	int over = (int)limit_of(LIMIT_SEMVMX) + 1, set = new_set(3, 0600);

	expect_works(call(SET_ALL(set, 4, 0, 6)));
	expect_works(call(SET_VALUE(set, 1, 5)));

	struct actor *holder =
		new_holder("holder", SEMOP(set, {0, +1, SEM_UNDO}, {1, +1, SEM_UNDO}));

	begin_control("a value over SEMVMX is refused");
	expect_error(call(SET_VALUE(set, 1, over)), ERANGE);
	if (over <= USHRT_MAX)
		expect_error(call(SET_ALL(set, 1, 2, (unsigned short)over)), ERANGE);
	end_control();
	expect_values(set, 5, 6, 6);
	control_undo_works();
	exit_actor(holder);
	because("a command that fails clears no semadj");
	expect_values(set, 4, 5, 6);
}

ASSERTION(semctl, 304, MANUALS, "Commands on the whole set ignore semnum",
	  .rule = "Linux semctl(2), DESCRIPTION", .needs = NEEDS_TRUE_IDS)
{
	static const int numbers[] = {1, 2, -1, INT_MAX};
	const struct actor *user = actor_for(USER);

	for (size_t i = 0; i < COUNT_OF(numbers); i++) {
		int set = new_set(2, 0600);

		expect_zero(call(with_semnum(SET_ALL(set, 4, 5), numbers[i])));
		expect_array(call(SEMCTL(set, numbers[i], GETALL)), VALUES(4, 5));
		expect_field(call(SEMCTL(set, numbers[i], IPC_STAT)), FIELD_NSEMS, 2);
		expect_zero(
			call(with_semnum(SET_OWNER(set, user->uid, user->gid, 0600), numbers[i])));
		expect_zero(call(SEMCTL(set, numbers[i], IPC_RMID)));
	}
}
