/* What the three functions have in common. */
#include "reference/model/state.h"

int ipc_choose(const struct ipc_system *system, enum ipc_latitude latitude, int options)
{
	if (!system->chooser.choose || options == 1)
		return 0;
	return system->chooser.choose(system->chooser.context, latitude, options);
}

pid_t sempid_without_semop(const struct ipc_system *system, pid_t pid)
{
	return ipc_choose(system, LATITUDE_SEMPID_WITHOUT_SEMOP, 2) ? ANY_PID : pid;
}

struct sem_set *set_with_id(const struct ipc_system *system, int id)
{
	for (struct sem_set *set = system->sets; set; set = set->next)
		if (set->id == id)
			return set;
	return NULL;
}

int sem_set_size(const struct ipc_system *system, int id)
{
	const struct sem_set *set = set_with_id(system, id);

	return set ? set->status.nsems : 0;
}

void refuse_if(struct sem_context *call, bool condition, int error)
{
	if (!condition)
		return;
	for (int i = 0; i < call->error_count; i++)
		if (call->errors[i] == error)
			return;
	call->errors[call->error_count++] = error;
}

/* The standard sets no order among errors, so a call collects them all before it gives one. */
bool refused(struct sem_context *call)
{
	if (call->error_count == 0)
		return false;

	int which = ipc_choose(call->system, LATITUDE_WHICH_ERROR, call->error_count);

	call->reply.error = call->errors[which];
	call->reply.value = -1;
	return true;
}
