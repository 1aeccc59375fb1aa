/* What the model says of a call, and which of its choices each standard allows. */
#include <stdlib.h>

#include "harness/ipc/sem/sem.h"

/* For xpg4, posix2017, posix2024 and linux. Those that have no row are open in all. */
/* clang-format off */
const struct latitude_rule sem_latitudes[LATITUDES] = {
	[LATITUDE_SEMPID_WITHOUT_SEMOP] = {{OPEN, OPEN, OPEN, CLOSED},              /* semctl:409 */
					   .last_covers_all = true},
	[LATITUDE_EXIT_BELOW_ZERO] = {.under = {UNBOUNDED, UNBOUNDED, UNBOUNDED, CLOSED}}, /* semop:406 */
	[LATITUDE_EXIT_ABOVE_SEMVMX] = {.under = {UNBOUNDED, UNBOUNDED, UNBOUNDED, UNBOUNDED}},
	[LATITUDE_EMPTY_ARRAY] = {.under = {UNBOUNDED, UNBOUNDED, UNBOUNDED, CLOSED}}, /* semop:408 */
	[LATITUDE_EXECUTE_BITS] = {.under = {OPEN, OPEN, OPEN, CLOSED}},            /* semctl:412 */
	[LATITUDE_ZERO_NSEMS] = {.under = {OPEN, OPEN, OPEN, CLOSED}},              /* semget:404 */
	[LATITUDE_PERMISSION_AGAIN] = {.under = {CLOSED, CLOSED, OPEN, CLOSED}},    /* semop:5,250 */
	[LATITUDE_OWNERS_BITS_ASK] = {.under = {OPEN, WARNED_OF, WARNED_OF, WARNED_OF}}, /* semget:222 */
	[LATITUDE_CTIME_OF_VALUES] = {{OPEN, WARNED_OF, WARNED_OF, CLOSED},         /* semctl:218,413 */
				      .shows_in_a_timestamp = true},
	[LATITUDE_HALF_DONE] = {.under = {OPEN, WARNED_OF, WARNED_OF, WARNED_OF}},  /* semctl:303 */
};
/* clang-format on */

/* The model takes a call as a kernel would: as numbers and the caller's memory. */
static struct sem_request request_for(const struct call *call, int id, const void *array)
{
	return (struct sem_request){
		.function = does(call, GETS) ? SEM_GET
			    : is_semop(call) ? SEM_OPERATE
					     : SEM_CONTROL,
		.key = (key_t)number_of(call, KIND_KEY),
		.nsems = (int)number_of(call, KIND_SIZE),
		.flags = (int)number_of(call, KIND_FLAGS),
		.id = id,
		.semnum = (int)number_of(call, KIND_INDEX),
		.command = command_of(call),
		.value = (int)number_of(call, KIND_AMOUNT),
		.status = {.uid = (uid_t)number_of(call, KIND_UID),
			   .gid = (gid_t)number_of(call, KIND_GID),
			   .mode = (unsigned)number_of(call, KIND_MODE)},
		.values = array,
		.ops = array,
		.op_count = call->list.length,
		.bad_pointer = call->oddity == BAD_POINTER || call->oddity == BAD_TIMEOUT_POINTER,
	};
}

/* A timeout of under a second passes before the next step, and one of an hour never does. */
enum timeout { NEVER_PASSES, PASSES, MAY_PASS };

static enum timeout timeout_of(const struct call *call)
{
	long long seconds = call->arguments[TIMEOUT_SECONDS].number;
	long long nanoseconds = call->arguments[TIMEOUT_NANOSECONDS].number;

	if (!does(call, MAY_TIME_OUT) || call->oddity == NULL_TIMEOUT ||
	    call->oddity == BAD_TIMEOUT_POINTER)
		return NEVER_PASSES;
	if (nanoseconds < 0 || nanoseconds > 999999999)
		return MAY_PASS;
	return seconds == 0 ? PASSES : seconds >= 3600 ? NEVER_PASSES : MAY_PASS;
}

struct result sem_predict(struct ipc_system *model, const struct ipc_caller *caller,
			  const struct call *call, int id, time_t now)
{
	if (timeout_of(call) == MAY_PASS)
		return (struct result){.ending = UNKNOWN_ENDING};

	void *array = takes(call, KIND_LIST) ? memory_for(call) : NULL;

	for (size_t i = 0; array && timeout_of(call) == PASSES && i < call->list.length; i++)
		((struct sembuf *)array)[i].sem_flg |= IPC_NOWAIT;

	struct sem_request request = request_for(call, id, array);
	struct sem_reply reply = sem_call(model, caller, &request, now);
	struct result result = {reply.blocked ? BLOCKED : RETURNED, plain(reply.value),
				.error = reply.error};

	result.list = list_of_values(reply.values, reply.value_count);
	if (does(call, GIVES_STATUS))
		take_status(&result, &reply.status);
	free(array);
	return result;
}
