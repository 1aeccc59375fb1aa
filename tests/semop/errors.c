/* Ids, numbers and pointers that name nothing. */
#include "tests/common/commands.h"

static void expect_each_kind_fails(int id, unsigned short semnum, int error)
{
	expect_error(call(SEMOP(id, {semnum, 0, IPC_NOWAIT})), error);
	expect_error(call(SEMOP(id, {semnum, +1, 0})), error);
	expect_error(call(SEMOP(id, {semnum, -1, IPC_NOWAIT | SEM_UNDO})), error);
}

static void expect_each_kind_works(int id, unsigned short semnum)
{
	expect_works(call(SEMOP(id, {semnum, 0, IPC_NOWAIT})));
	expect_works(call(SEMOP(id, {semnum, +1, 0})));
	expect_works(call(SEMOP(id, {semnum, -1, IPC_NOWAIT})));
}

static void every_operation_is_invalid(int id)
{
	expect_each_kind_fails(id, 0, EINVAL);
}

static void futile_operations_are_invalid(int id)
{
	expect_no_such_set(call(futile_semop(id)));
}

ASSERTION(semop, 16, XPG4, "An id that names no set gives EINVAL",
	  .rule = "semop(), ERRORS, EINVAL", .needs = NEEDS_SOLITUDE)
{
	int set = new_set(1, 0600);

	expect_each_kind_works(set, 0);
	remove_set(set);
	for_each_invalid_id(every_operation_is_invalid, futile_operations_are_invalid);
}

static void expect_bounds(unsigned short valid, const unsigned short *invalid, size_t count)
{
	int set = new_set(3, 0600);

	expect_each_kind_works(set, 0);
	set_values(set, 4, 4, 4);
	for (size_t i = 0; i < count; i++)
		expect_each_kind_fails(set, invalid[i], EFBIG);
	expect_values(set, 4, 4, 4);
	expect_zero(call(SEMOP(set, {valid, +1, 0})));
}

ASSERTION(semop, 17, XPG4, "A negative sem_num gives EFBIG", .rule = "semop(), ERRORS, EFBIG")
{
	expect_bounds(0, VALUES((unsigned short)-1, (unsigned short)-3, (unsigned short)SHRT_MIN));
}

ASSERTION(semop, 18, XPG4, "A sem_num of sem_nsems or more gives EFBIG",
	  .rule = "semop(), ERRORS, EFBIG")
{
	expect_bounds(2, VALUES(3, 4, 256, SHRT_MAX));
}

ASSERTION(semop, 301, MANUALS, "A bad pointer to the operations gives EFAULT",
	  .rule = "NetBSD semop(2), ERRORS, EFAULT")
{
	int set = new_set_of(3);

	expect_works(call(SEMOP(set, {0, +1, 0})));
	expect_error(call(with_oddity(SEMOP(set, {0, +1, 0}), BAD_POINTER)), EFAULT);
	expect_values(set, 4);
}
