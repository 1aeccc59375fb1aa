#include <errno.h>

#include "reference/model/state.h"

static int count_waiters(const struct sem_set *set, int semnum, bool for_zero)
{
	int count = 0;

	for (const struct sem_waiter *waiter = set->waiters; waiter; waiter = waiter->next) {
		const struct sembuf *op = &waiter->ops[waiter->stuck_at];

		if (op->sem_num == semnum && (op->sem_op == 0) == for_zero)
			count++;
	}
	return count;
}

static void get_value(struct sem_context *call, struct sem_set *set)
{
	call->reply.value = set->semval[call->request->semnum];
}

static void get_pid(struct sem_context *call, struct sem_set *set)
{
	call->reply.value = set->sempid[call->request->semnum];
}

static void get_ncnt(struct sem_context *call, struct sem_set *set)
{
	call->reply.value = count_waiters(set, call->request->semnum, false);
}

static void get_zcnt(struct sem_context *call, struct sem_set *set)
{
	call->reply.value = count_waiters(set, call->request->semnum, true);
}

static void get_all(struct sem_context *call, struct sem_set *set)
{
	call->reply.values = set->semval;
	call->reply.value_count = (size_t)set->status.nsems;
}

static void get_status(struct sem_context *call, struct sem_set *set)
{
	call->reply.status = set->status;
}

static bool stamps_ctime(const struct sem_context *call)
{
	return !ipc_choose(call->system, LATITUDE_CTIME_OF_VALUES, 2);
}

static void set_value(struct sem_context *call, struct sem_set *set)
{
	int semnum = call->request->semnum;

	set->semval[semnum] = (unsigned short)call->request->value;
	clear_semadj(set, semnum);
	set->sempid[semnum] = sempid_without_semop(call->system, call->caller->pid);
	if (stamps_ctime(call))
		set->status.ctime = call->now;
	stir_waiters(set);
	wake_waiters(call->system, set, call->now);
}

static void set_all(struct sem_context *call, struct sem_set *set)
{
	pid_t sempid = sempid_without_semop(call->system, call->caller->pid);

	for (int i = 0; i < set->status.nsems; i++) {
		set->semval[i] = call->request->values[i];
		clear_semadj(set, i);
		set->sempid[i] = sempid;
	}
	if (stamps_ctime(call))
		set->status.ctime = call->now;
	stir_waiters(set);
	wake_waiters(call->system, set, call->now);
}

/* Some systems find a value too large only when they come to store it. */
static void leave_half_done(struct sem_context *call, struct sem_set *set)
{
	enum { NOTHING, CLEARS_ALL, STORES, STORES_AND_CLEARS_THOSE, STORES_AND_CLEARS_ALL, WAYS };
	const struct sem_request *request = call->request;
	int way = ipc_choose(call->system, LATITUDE_HALF_DONE,
			     request->command == SETALL ? WAYS : CLEARS_ALL + 1);

	if (way == CLEARS_ALL || way == STORES_AND_CLEARS_ALL)
		for (int i = 0; i < set->status.nsems; i++)
			if (request->command == SETALL || i == request->semnum)
				clear_semadj(set, i);
	if (way < STORES)
		return;
	for (int i = 0; request->values[i] <= call->system->limits[LIMIT_SEMVMX]; i++) {
		set->semval[i] = request->values[i];
		set->sempid[i] = ANY_PID;
		if (way == STORES_AND_CLEARS_THOSE)
			clear_semadj(set, i);
	}
	stir_waiters(set);
	wake_waiters(call->system, set, call->now);
}

static void set_status(struct sem_context *call, struct sem_set *set)
{
	const struct sem_status *given = &call->request->status;
	int choice = ipc_choose(call->system, LATITUDE_EXECUTE_BITS, 3);
	unsigned kept = choice ? 0666 : 0777, old = choice == 2 ? set->status.mode & 0111 : 0;

	set->status.uid = given->uid;
	set->status.gid = given->gid;
	set->status.mode = old | (given->mode & kept);
	set->status.ctime = call->now;
}

static void remove_set(struct sem_context *call, struct sem_set *set)
{
	while (set->waiters)
		waiter_wake(call->system, set, set->waiters, EIDRM);
	set_delete(call->system, set);
}

enum command_property { READS = 1, ALTERS = 2, CONTROLS = 4, USES_SEMNUM = 8, USES_POINTER = 16 };

static const struct command {
	int code;
	unsigned properties;
	void (*perform)(struct sem_context *call, struct sem_set *set);
} commands[] = {
	{GETVAL, READS | USES_SEMNUM, get_value},
	{GETPID, READS | USES_SEMNUM, get_pid},
	{GETNCNT, READS | USES_SEMNUM, get_ncnt},
	{GETZCNT, READS | USES_SEMNUM, get_zcnt},
	{GETALL, READS | USES_POINTER, get_all},
	{IPC_STAT, READS | USES_POINTER, get_status},
	{SETVAL, ALTERS | USES_SEMNUM, set_value},
	{SETALL, ALTERS | USES_POINTER, set_all},
	{IPC_SET, CONTROLS | USES_POINTER, set_status},
	{IPC_RMID, CONTROLS, remove_set},
};

static const struct command *command_with_code(int code)
{
	for (size_t i = 0; i < sizeof(commands) / sizeof(*commands); i++)
		if (commands[i].code == code)
			return &commands[i];
	return NULL;
}

static void check_against_set(struct sem_context *call, const struct sem_set *set,
			      unsigned properties)
{
	const struct sem_request *request = call->request;
	const struct sem_status *status = &set->status;

	if (properties & USES_SEMNUM)
		refuse_if(call, request->semnum < 0 || request->semnum >= status->nsems, EINVAL);
	if (properties & READS)
		refuse_if(call, !may_access(status, call->caller, ACCESS_READ), EACCES);
	if (properties & ALTERS)
		refuse_if(call, !may_access(status, call->caller, ACCESS_ALTER), EACCES);
	if (properties & CONTROLS)
		refuse_if(call, !may_control(status, call->caller), EPERM);
}

static void check_arguments(struct sem_context *call, const struct sem_set *set,
			    unsigned properties)
{
	const struct sem_request *request = call->request;
	long highest = call->system->limits[LIMIT_SEMVMX];

	if (properties & USES_POINTER)
		refuse_if(call, request->bad_pointer, EFAULT);
	if (request->command == SETVAL)
		refuse_if(call, request->value < 0 || request->value > highest, ERANGE);
	if (request->command == SETALL && set && !request->bad_pointer)
		for (int i = 0; i < set->status.nsems; i++)
			refuse_if(call, request->values[i] > highest, ERANGE);
}

void do_semctl(struct sem_context *call)
{
	struct sem_set *set = set_with_id(call->system, call->request->id);
	const struct command *command = command_with_code(call->request->command);

	refuse_if(call, !set, EINVAL);
	refuse_if(call, !command, EINVAL);
	if (command && set)
		check_against_set(call, set, command->properties);
	if (command)
		check_arguments(call, set, command->properties);
	if (!refused(call) && command && set)
		command->perform(call, set);
	else if (set && call->error_count == 1 && call->reply.error == ERANGE)
		leave_half_done(call, set);
}
