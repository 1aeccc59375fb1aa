#include "harness/actor/perform.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"
#include "reference/client.h"

enum { JUNK = 0xa5, GUARD_BYTES = 256 };

/* The memory that a call is pointed at: its input or junk, and more junk behind that. */
struct arena {
	void *start;
	size_t size;
};

static size_t arena_size(const struct call *call)
{
	if (is_command(call, GETALL))
		return call->count * sizeof(unsigned short);
	if (fills_status(call) || is_command(call, IPC_SET))
		return sizeof(struct semid_ds);
	return fills_info(call) ? sizeof(struct linux_info) : call_data_size(call);
}

static struct arena arena_for(const struct call *call)
{
	struct arena arena = {.size = arena_size(call)};

	arena.start = memset(allocate(arena.size + GUARD_BYTES, 1), JUNK, arena.size + GUARD_BYTES);
	if (call_data_size(call))
		memcpy(arena.start, call->data, call_data_size(call));
	if (is_command(call, IPC_SET)) {
		struct semid_ds *ds = arena.start;

		if (call->twist != WITH_JUNK_BYTES)
			memset(ds, 0, sizeof(*ds));
		ds->sem_perm.uid = call->uid;
		ds->sem_perm.gid = call->gid;
		ds->sem_perm.mode = (unsigned short)call->mode;
	}
	return arena;
}

static bool guard_is_intact(const struct arena *arena)
{
	const unsigned char *guard = (const unsigned char *)arena->start + arena->size;

	return guard[0] == JUNK && memcmp(guard, guard + 1, GUARD_BYTES - 1) == 0;
}

static void do_nothing(int id, int semnum, int command, ...)
{
	(void)id, (void)semnum, (void)command;
}

/* Leaves a bad pointer in the register or slot where a fourth argument would be. */
static void (*volatile poison_fourth_argument)(int, int, int, ...) = do_nothing;

static int control(const struct target *target, const struct call *call, void *pointer)
{
	union semctl_argument argument = {.pointer = pointer};

	if (call->twist == THREE_ARGUMENTS) {
		poison_fourth_argument(0, 0, 0, BAD_ADDRESS);
		return target->control(call->id, call->semnum, call->command);
	}
	if (call->command == SETVAL) {
		memset(&argument, call->twist == WITH_JUNK_BYTES ? JUNK : 0, sizeof(argument));
		memcpy(&argument.val, &call->value, sizeof(argument.val));
	}
	return target->control(call->id, call->semnum, call->command, argument);
}

static long invoke(const struct target *target, const struct call *call, void *pointer,
		   const struct timespec *timeout)
{
	if (call->twist == BAD_POINTER)
		pointer = BAD_ADDRESS;
	if (call->twist == BAD_TIMEOUT_POINTER || call->twist == NULL_TIMEOUT)
		timeout = call->twist == NULL_TIMEOUT ? NULL : BAD_ADDRESS;
	errno = 0;
	switch (call->function) {
	case CALL_SEMGET:
		return target->get(call->key, call->nsems, call->flags);
	case CALL_SEMCTL:
		return control(target, call, pointer);
	case CALL_SEMOP:
		return target->operate(call->id, pointer, call->count);
	case CALL_SEMTIMEDOP:
		return target->operate_timed(call->id, pointer, call->count, timeout);
	case CALL_FTOK:
		return target->make_key(pointer, call->id);
	}
	abort();
}

struct result perform(const struct target *target, const struct call *call)
{
	struct arena arena = arena_for(call);
	struct timespec timeout = call->timeout;
	struct result result = {.value = invoke(target, call, arena.start, &timeout)};

	result.error = result.value == -1 ? errno : 0;
	result.overran = !guard_is_intact(&arena);
	result.changed_input =
		timeout.tv_sec != call->timeout.tv_sec ||
		timeout.tv_nsec != call->timeout.tv_nsec ||
		(call_data_size(call) && memcmp(arena.start, call->data, arena.size) != 0);
	if (fills_status(call)) {
		result.status = status_from_semid_ds(arena.start);
		result.key = key_in(arena.start);
	}
	if (fills_info(call))
		memcpy(&result.info, arena.start, sizeof(result.info));
	if (is_command(call, GETALL)) {
		result.values = arena.start;
		result.count = call->count;
	} else {
		free(arena.start);
	}
	return result;
}
