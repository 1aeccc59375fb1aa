/* Several operations in one call that ends at once. */
#include "tests/common/contests.h"
#include "tests/common/undo.h"

ASSERTION(semop, 201, POSIX2017,
	  "Operations are applied in array order, and a semaphore may repeat",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(0, 1);

	expect_zero(call(SEMOP(set, {0, +2, 0}, {0, -1, IPC_NOWAIT})));
	expect_zero(call(SEMOP(set, {1, -1, 0}, {1, 0, IPC_NOWAIT}, {1, +3, 0})));
	expect_values(set, 1, 3);
	because("each operation sees what the ones before it did");
	expect_error(call(SEMOP(set, {0, -1, IPC_NOWAIT}, {0, -1, IPC_NOWAIT})), EAGAIN);
	set_values(set, 0, 3);
	because("no operation sees what the ones after it do");
	expect_error(call(SEMOP(set, {0, -1, IPC_NOWAIT}, {0, +1, 0})), EAGAIN);
	expect_error(call(SEMOP(set, {1, 0, IPC_NOWAIT}, {1, -3, 0})), EAGAIN);
	expect_error(call(SEMOP(set, {0, +1, 0}, {0, 0, IPC_NOWAIT})), EAGAIN);
}

ASSERTION(semop, 202, POSIX2017, "Every operation of an array is applied",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(10, 20, 0, 40, 50, 60);

	expect_zero(call(SEMOP(set, {4, -1, 0}, {0, +300, 0}, {2, 0, 0}, {5, -60, 0}, {1, +4, 0})));
	expect_values(set, 310, 24, 0, 40, 49, 0);
}

ASSERTION(semop, 203, POSIX2017, "IPC_NOWAIT counts only for the operation that has it",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(6, 1);

	expect_works(call(SEMOP(set, {0, -1, 0}, {1, -1, IPC_NOWAIT})));
	expect_error(call(SEMOP(set, {0, -1, 0}, {1, -1, IPC_NOWAIT})), EAGAIN);
	expect_error(call(SEMOP(set, {1, -1, IPC_NOWAIT}, {0, -1, 0})), EAGAIN);
	because("the operation that cannot go on has no IPC_NOWAIT");
	expect_blocks(spawn("first"), SEMOP(set, {0, -1, IPC_NOWAIT}, {1, -1, 0}));
	because("the operation that cannot go on has no IPC_NOWAIT");
	expect_blocks(spawn("second"), SEMOP(set, {1, -1, 0}, {0, -1, IPC_NOWAIT}));
}

ASSERTION(semop, 235, POSIX2017, "SEM_UNDO counts only for the operation that has it",
	  .rule = "semop(), DESCRIPTION")
{
	control_undo_works();

	int set = new_set_of(10, 20, 30);

	exit_actor(new_holder("holder", SEMOP(set, {0, +1, 0}, {1, +2, SEM_UNDO}, {1, +4, 0})));
	expect_values(set, 11, 24, 30);
	exit_actor(new_holder("holder", SEMOP(set, {0, -1, SEM_UNDO}, {2, -8, 0})));
	expect_values(set, 11, 24, 22);
}

/* Semaphore 2 has the value 0, and semaphore 3 the highest there is. */
static int new_set_for_failures(void)
{
	unsigned short highest = (unsigned short)limit_of(LIMIT_SEMVMX);
	int set = new_set_of(4, 23, 0, highest);

	begin_control("without the operation that fails, the array is applied");
	expect_zero(
		call(SEMOP(set, {0, +2, 0}, {1, -3, IPC_NOWAIT}, {0, +4, 0}, {2, 0, IPC_NOWAIT})));
	expect_values(set, 10, 20, 0, highest);
	end_control();
	return set;
}

static const struct failure {
	struct sembuf op;
	int error;
} failures[] = {
	{{2, -1, IPC_NOWAIT}, EAGAIN},
	{{3, 0, IPC_NOWAIT}, EAGAIN},
	{{4, +1, 0}, EFBIG},
	{{3, +1, 0}, ERANGE}, /* last, since several systems lack it */
};

/* The element that fails comes first, in the middle and last, among others that could go on. */
static void expect_fails_anywhere(struct actor *actor, int set, short flags,
				  const struct failure *failure)
{
	for (size_t place = 0; place < 3; place++) {
		struct sembuf ops[3] = {{0, +2, 0}, {1, -3, 0}, {0, +4, 0}};

		ops[place] = failure->op;
		for (size_t i = 0; i < 3; i++)
			ops[i].sem_flg = (short)(ops[i].sem_flg | flags);
		expect_error(by(actor, SEMOP_ARRAY(set, ops, 3)), failure->error);
	}
}

ASSERTION(semop, 207, POSIX2017,
	  "An array fails with the error of any one operation, whatever its position",
	  .rule = "semop(), ERRORS")
{
	int set = new_set_for_failures();

	for (size_t i = 0; i < COUNT_OF(failures); i++)
		expect_fails_anywhere(actor_for(USER), set, 0, &failures[i]);
}

ASSERTION(semop, 204, POSIX2017, "An array that fails changes no value",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_for_failures();

	for (size_t i = 0; i < COUNT_OF(failures); i++) {
		begin_control("these arrays fail");
		expect_fails_anywhere(actor_for(USER), set, 0, &failures[i]);
		end_control();
		because("an array is applied whole or not at all");
		expect_values(set, 10, 20, 0, (unsigned short)known_limit(LIMIT_SEMVMX));
	}
}

ASSERTION(semop, 205, POSIX2017, "An array that fails changes no semadj",
	  .rule = "semop(), DESCRIPTION")
{
	control_undo_works();

	int set = new_set_for_failures();

	for (size_t i = 0; i < COUNT_OF(failures); i++) {
		struct actor *holder = new_holder("holder", SEMOP(set, {0, +100, SEM_UNDO}));

		begin_control("these arrays fail");
		expect_fails_anywhere(holder, set, SEM_UNDO, &failures[i]);
		end_control();
		exit_actor(holder);
		because("only the first call succeeded, and so only it is undone");
		expect_values(set, 10, 20, 0, (unsigned short)known_limit(LIMIT_SEMVMX));
	}
}

static void expect_array_kept(const struct step *step)
{
	if (step->result.ending != RETURNED)
		must(step);
	expect_input_kept(step);
	expect_no_overrun(step);
}

ASSERTION(semop, 212, POSIX2017, "The caller's array is not written to",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(5, 0, 0);
	struct actor *waiter = new_waiter("waiter", SEMOP(set, {2, -1, SEM_UNDO}, {0, +1, 0}));
	const struct step *success =
		call(SEMOP(set, {1, 0, IPC_NOWAIT}, {0, -2, SEM_UNDO}, {0, +1, 0}));

	must(success);
	expect_array_kept(success);
	expect_array_kept(call(SEMOP(set, {0, +1, 0}, {1, -1, IPC_NOWAIT})));
	must(call(SEMOP(set, {2, +1, 0})));
	expect_array_kept(finish(waiter));
}

static bool nothing_is_lost(const struct list *values)
{
	long long second = number_at(values, 1, 0);

	return number_at(values, 0, 0) + second == 100 && number_at(values, 2, 0) == second;
}

ASSERTION(semop, 213, POSIX2017,
	  "Under contention, nobody sees half an array and no update is lost",
	  .rule = "semop(), DESCRIPTION")
{
	int set = new_set_of(51, 49, 49);
	struct actor *there = spawn("there"), *back = spawn("back");
	struct call forth = SEMOP(set, {1, +1, 0}, {2, +1, 0}, {0, -1, IPC_NOWAIT});

	begin_control("without contention, the array is applied");
	expect_zero(by(there, forth));
	expect_values(set, 50, 50, 50);
	end_control();
	keep_calling(there, forth);
	keep_calling(back, SEMOP(set, {0, +1, 0}, {1, -1, IPC_NOWAIT}, {2, -1, IPC_NOWAIT}));
	expect_every_reading(set, nothing_is_lost,
			     "the first two to add up to 100, and the last two to be equal");

	int moved = expect_success(finish(there));

	moved -= expect_success(finish(back));
	note_opaque("that is %d more one way than the other", moved);
	because("every call that succeeded counts exactly once");
	expect_values(set, (unsigned short)(50 - moved), (unsigned short)(50 + moved),
		      (unsigned short)(50 + moved));
}
