/* Semaphores, as the rest of the harness knows them. */
#include "harness/ipc/sem/sem.h"

static size_t count_waiters(const struct call *wait, struct call *calls)
{
	size_t count = 0;

	/* Systems differ in which count shows a waiter, and in which operation's. */
	for (struct cursor op = {.list = &wait->list};
	     count < MOST_READINGS / 2 && next_numbers(&op);) {
		calls[count++] = SEMCTL(id_of(wait), (int)op.numbers[OP_SEMNUM], GETNCNT);
		calls[count++] = SEMCTL(id_of(wait), (int)op.numbers[OP_SEMNUM], GETZCNT);
	}
	return count;
}

/* Of a large set, the semaphores that generated calls name. */
static size_t read_each(int id, long size, int command, struct call *calls)
{
	size_t count = 0;

	for (int i = 0; i < size && i <= USUAL_NSEMS; i++)
		calls[count++] = SEMCTL(id, i < USUAL_NSEMS ? i : (int)size - 1, command);
	return count;
}

static size_t read_state(int id, long size, struct call *calls)
{
	size_t count = read_each(id, size, GETNCNT, calls);

	count += read_each(id, size, GETZCNT, calls + count);
	calls[count++] = SEMCTL(id, 0, GETALL);
	count += read_each(id, size, GETPID, calls + count);
	calls[count++] = SEMCTL(id, 0, IPC_STAT);
	return count;
}

static size_t read_in_parts(int id, long size, struct call *calls)
{
	return read_each(id, size, GETVAL, calls);
}

static bool is_futile(const struct call *call)
{
	struct call futile = futile_semop(0);
	bool is_that = is_semop(call) && same_numbers(&call->list, &futile.list);

	list_free(&futile.list);
	return is_that;
}

static struct call clear(int id, long size)
{
	struct call call = SEMCTL(id, 0, SETALL);

	list_resize(&call.list, (size_t)size);
	return call;
}

/* Any command may do as GETVAL, one on all values as one on each, and SETVAL as an increment. */
static bool plainer_call(const struct call *call, size_t which, struct call *plainer)
{
	struct value semnum = argument_of(call, KIND_INDEX);

	if (does(call, MAY_TIME_OUT) && which == 0) {
		*plainer =
			with_argument(SEMOP_ARRAY(0, NULL, 0), KIND_ID, argument_of(call, KIND_ID));
		plainer->list = list_copy(&call->list);
		return true;
	}
	if (call->form->function != CALL_SEMCTL)
		return false;
	if (which == 0) {
		*plainer = with_argument(SEMCTL(0, 0, GETVAL), KIND_INDEX, semnum);
	} else if (is_command(call, SETALL) && which <= call->list.count) {
		*plainer = with_argument(SEMCTL(0, (int)which - 1, SETVAL), KIND_AMOUNT,
					 call->list.items[which - 1].columns[0]);
	} else if (is_command(call, GETALL) && which <= 2 * (size_t)USUAL_NSEMS) {
		*plainer = SEMCTL(0, (int)which, GETVAL);
	} else if (is_command(call, SETVAL) && which <= 2) {
		struct value change = which == 1 ? argument_of(call, KIND_AMOUNT) : plain(1);

		*plainer = SEMOP_ARRAY(0, NULL, 0);
		list_add(&plainer->list, (struct item){.columns = {semnum, change}});
	} else {
		return false;
	}
	*plainer = with_argument(*plainer, KIND_ID, argument_of(call, KIND_ID));
	return true;
}

const struct facility semaphores = {
	.noun = "set",
	.symbol = "s",
	.get_name = "semget",
	.forms = sem_forms,
	.perform = sem_perform,

	.limit_for = {[KIND_SIZE] = 1 + LIMIT_SEMMSL,
		      [KIND_INDEX] = 1 + LIMIT_SEMMSL,
		      [KIND_AMOUNT] = 1 + LIMIT_SEMVMX,
		      [KIND_CHANGE] = 1 + LIMIT_SEMVMX,
		      [KIND_LENGTH] = 1 + LIMIT_SEMOPM},
	.object_limit = LIMIT_SEMMNI,
	.total_size_limit = LIMIT_SEMMNS,
	/* macOS allows more, and counts what IPC_RMID frees by the 16 bits of sem_nsems. */
	.largest_shared_size = LARGEST_SHARED_SET,
	.find_limits = sem_find_limits,

	.count_waiters = count_waiters,
	.read_state = read_state,
	.read_in_parts = read_in_parts,
	.is_futile = is_futile,

	.predict = sem_predict,
	.latitudes = sem_latitudes,
	.clear = clear,

	.aspect_names = {[ABOUT_CONTENTS] = "value",
			 [ABOUT_FIRST_CONTENTS] = "value in a new set",
			 [ABOUT_PID] = "sempid",
			 [ABOUT_SIZE] = "sem_nsems",
			 [ABOUT_USE_TIME] = "sem_otime",
			 [ABOUT_CHANGE_TIME] = "sem_ctime"},
	.features = sem_features,
	.features_of = sem_features_of,
	.plainer_call = plainer_call,

	.generator = &sem_generator,
	.code = &sem_code,
};
