#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "harness/ipc/memory.h"
#include "harness/ipc/sem/sem.h"
#include "harness/ipc/target.h"

static bool fills_status(const struct call *call)
{
	return call->form->fields == sem_form(CALL_SEMCTL, IPC_STAT)->fields;
}

static size_t memory_size(const struct call *call)
{
	if (is_semop(call))
		return call->list.length * sizeof(struct sembuf);
	if (call->form->shape)
		return (does(call, GIVES_LIST) ? call->room : call->list.length) * sizeof(short);
	if (fills_status(call) || does(call, SETS_OWNER))
		return sizeof(struct semid_ds);
	return call->form->fields ? sizeof(struct linux_info) : 0;
}

static void fill_in_owner(struct semid_ds *ds, const struct call *call)
{
	if (call->oddity != JUNK_BYTES)
		memset(ds, 0, sizeof(*ds));
	ds->sem_perm.uid = (uid_t)number_of(call, KIND_UID);
	ds->sem_perm.gid = (gid_t)number_of(call, KIND_GID);
	ds->sem_perm.mode = (unsigned short)number_of(call, KIND_MODE);
}

void *memory_for(const struct call *call)
{
	void *memory = guarded_memory(memory_size(call));

	for (struct cursor at = {.list = &call->list}; next_numbers(&at);) {
		if (is_semop(call))
			((struct sembuf *)memory)[at.index] =
				(struct sembuf){.sem_num = (unsigned short)at.numbers[OP_SEMNUM],
						.sem_op = (short)at.numbers[OP_CHANGE],
						.sem_flg = (short)at.numbers[OP_FLAGS]};
		else
			((unsigned short *)memory)[at.index] = (unsigned short)at.numbers[0];
	}
	if (does(call, SETS_OWNER))
		fill_in_owner(memory, call);
	return memory;
}

static int control(const struct sem_functions *functions, const struct call *call, void *pointer)
{
	union semctl_argument argument = {.pointer = pointer};
	int id = (int)call->arguments[0].number, semnum = (int)number_of(call, KIND_INDEX);
	int command = command_of(call), value = (int)number_of(call, KIND_AMOUNT);

	if (call->oddity == THREE_ARGUMENTS) {
		poison_fourth_argument(0, 0, 0, BAD_ADDRESS);
		return functions->control(id, semnum, command);
	}
	if (is_command(call, SETVAL)) {
		memset(&argument, call->oddity == JUNK_BYTES ? JUNK : 0, sizeof(argument));
		memcpy(&argument.val, &value, sizeof(argument.val));
	}
	return functions->control(id, semnum, command, argument);
}

static int invoke(const struct sem_functions *functions, const struct call *call, void *pointer,
		  const struct timespec *timeout)
{
	if (call->oddity == BAD_POINTER)
		pointer = BAD_ADDRESS;
	if (call->oddity == BAD_TIMEOUT_POINTER || call->oddity == NULL_TIMEOUT)
		timeout = call->oddity == NULL_TIMEOUT ? NULL : BAD_ADDRESS;
	errno = 0;
	switch (call->form->function) {
	case CALL_SEMGET:
		return functions->get((key_t)number_of(call, KIND_KEY),
				      (int)number_of(call, KIND_SIZE),
				      (int)number_of(call, KIND_FLAGS));
	case CALL_SEMCTL:
		return control(functions, call, pointer);
	case CALL_SEMOP:
		return functions->operate(id_of(call), pointer, call->list.length);
	default:
		return functions->operate_timed(id_of(call), pointer, call->list.length, timeout);
	}
}

void take_status(struct result *result, const struct sem_status *status)
{
	set_field(result, FIELD_WHOLE_MODE, status->mode);
	set_field(result, FIELD_UID, status->uid);
	set_field(result, FIELD_GID, status->gid);
	set_field(result, FIELD_CUID, status->cuid);
	set_field(result, FIELD_CGID, status->cgid);
	set_field(result, FIELD_MODE, status->mode & 0777);
	set_field(result, FIELD_ACCESS, status->mode & 0666);
	set_field(result, FIELD_NSEMS, status->nsems);
	set_field(result, FIELD_OTIME, status->otime);
	set_field(result, FIELD_CTIME, status->ctime);
}

static void take_information(struct result *result, const struct linux_info *info)
{
	set_field(result, FIELD_SEMMNI, info->semmni);
	set_field(result, FIELD_SEMMNS, info->semmns);
	set_field(result, FIELD_SEMMSL, info->semmsl);
	set_field(result, FIELD_SEMOPM, info->semopm);
	set_field(result, FIELD_SEMUSZ, info->semusz);
	set_field(result, FIELD_SEMVMX, info->semvmx);
	set_field(result, FIELD_SEMAEM, info->semaem);
}

static void take_output(struct result *result, const struct call *call, const void *memory)
{
	if (does(call, GIVES_LIST)) {
		result->list = list_of_values(memory, call->room);
	} else if (fills_status(call)) {
		struct sem_status status = status_from_semid_ds(memory);

		take_status(result, &status);
		set_field(result, FIELD_KEY, key_in(memory));
	} else if (call->form->fields) {
		take_information(result, memory);
	}
}

static bool list_is_intact(const struct call *call, const void *memory)
{
	if (call->list.length == 0)
		return true;

	void *original = memory_for(call);
	bool intact = memcmp(memory, original, memory_size(call)) == 0;

	free(original);
	return intact;
}

struct result sem_perform(const struct target *target, const struct call *call)
{
	const struct timespec given = {.tv_sec = (time_t)call->arguments[TIMEOUT_SECONDS].number,
				       .tv_nsec =
					       (long)call->arguments[TIMEOUT_NANOSECONDS].number};
	struct timespec timeout = given;
	void *memory = memory_for(call);
	int value = invoke(&target->sem, call, memory, &timeout);
	struct result result = {RETURNED, plain(value), .error = value == -1 ? errno : 0};

	result.overran = !guard_is_intact(memory, memory_size(call));
	result.changed_input = timeout.tv_sec != given.tv_sec || timeout.tv_nsec != given.tv_nsec ||
			       !list_is_intact(call, memory);
	take_output(&result, call, memory);
	free(memory);
	return result;
}
