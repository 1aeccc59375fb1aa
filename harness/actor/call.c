#include "harness/actor/call.h"

#include <string.h>

#include "harness/actor/ledger.h"

struct call SEMGET(key_t key, int nsems, int flags) {
	return (struct call){.function = CALL_SEMGET, .key = key, .nsems = nsems, .flags = flags};
}

struct call
SEMCTL(int id, int semnum, int command) {
	struct call call = {
		.function = CALL_SEMCTL, .id = id, .semnum = semnum, .command = command};
	const struct made_set *set = command == GETALL ? ledger_find(&own_ledger, id) : NULL;

	call.count = set ? (size_t)set->nsems : 0;
	return call;
}

struct call
SET_VALUE(int id, int semnum, int value) {
	struct call call = SEMCTL(id, semnum, SETVAL);

	call.value = value;
	return call;
}

struct call
SET_ARRAY(int id, const unsigned short *values, size_t count) {
	struct call call = SEMCTL(id, 0, SETALL);

	call.data = values;
	call.count = count;
	return call;
}

struct call
SET_OWNER(int id, uid_t uid, gid_t gid, unsigned mode) {
	struct call call = SEMCTL(id, 0, IPC_SET);

	call.uid = uid;
	call.gid = gid;
	call.mode = mode;
	return call;
}

struct call
SEMOP_ARRAY(int id, const struct sembuf *ops, size_t count) {
	return (struct call){.function = CALL_SEMOP, .id = id, .data = ops, .count = count};
}

struct call
FTOK(const char *path, int project) {
	return (struct call){
		.function = CALL_FTOK, .id = project, .data = path, .count = strlen(path) + 1};
}

struct call
twisted(struct call call, enum twist twist)
{
	call.twist = twist;
	return call;
}

struct call with_semnum(struct call call, int semnum)
{
	call.semnum = semnum;
	return call;
}

struct call with_timeout(struct call semop_call, time_t seconds, long nanoseconds)
{
	semop_call.function = CALL_SEMTIMEDOP;
	semop_call.timeout = (struct timespec){.tv_sec = seconds, .tv_nsec = nanoseconds};
	return semop_call;
}

size_t call_data_size(const struct call *call)
{
	switch (call->function) {
	case CALL_SEMOP:
	case CALL_SEMTIMEDOP:
		return call->count * sizeof(struct sembuf);
	case CALL_SEMCTL:
		return call->command == SETALL ? call->count * sizeof(unsigned short) : 0;
	case CALL_FTOK:
		return call->count;
	default:
		return 0;
	}
}

bool is_command(const struct call *call, int command)
{
	return call->function == CALL_SEMCTL && call->command == command;
}

bool fills_status(const struct call *call)
{
	return is_command(call, IPC_STAT) || is_command(call, LINUX_SEM_STAT) ||
	       is_command(call, LINUX_SEM_STAT_ANY);
}

bool fills_info(const struct call *call)
{
	return is_command(call, LINUX_IPC_INFO) || is_command(call, LINUX_SEM_INFO);
}

bool is_semop(const struct call *call)
{
	return call->function == CALL_SEMOP || call->function == CALL_SEMTIMEDOP;
}

bool has_undo(const struct call *call)
{
	const struct sembuf *ops = call->data;

	for (size_t i = 0; is_semop(call) && i < call->count; i++)
		if (ops[i].sem_flg & SEM_UNDO)
			return true;
	return false;
}
