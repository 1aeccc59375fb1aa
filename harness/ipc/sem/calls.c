#include <limits.h>

#include "harness/ipc/sem/sem.h"

static long long value_at(const void *values, size_t index, int column)
{
	(void)column;
	return ((const unsigned short *)values)[index];
}

static long long operation_at(const void *ops, size_t index, int column)
{
	const struct sembuf *op = (const struct sembuf *)ops + index;

	return column == OP_SEMNUM   ? op->sem_num
	       : column == OP_CHANGE ? op->sem_op
				     : op->sem_flg & USHRT_MAX;
}

struct list list_of_values(const unsigned short *values, size_t count)
{
	return list_of(values, count, 1, value_at);
}

/* clang-format off */
struct call SEMGET(key_t key, int nsems, int flags)
{
	return get_call(&semaphores, key, nsems, flags);
}

struct call SEMCTL(int id, int semnum, int command)
{
	struct call call = {sem_form(CALL_SEMCTL, command), .arguments = {plain(id), plain(semnum)}};

	return is_command(&call, command) ? call : with_argument(call, KIND_NUMBER, plain(command));
}

struct call SET_VALUE(int id, int semnum, int value)
{
	return with_argument(SEMCTL(id, semnum, SETVAL), KIND_AMOUNT, plain(value));
}

struct call SET_ARRAY(int id, const unsigned short *values, size_t count)
{
	struct call call = SEMCTL(id, 0, SETALL);

	call.list = list_of_values(values, count);
	return call;
}

struct call SET_OWNER(int id, uid_t uid, gid_t gid, unsigned mode)
{
	return (struct call){sem_form(CALL_SEMCTL, IPC_SET),
			     .arguments = {plain(id), plain(0), plain(uid), plain(gid), plain(mode)}};
}

struct call SEMOP_ARRAY(int id, const struct sembuf *ops, size_t count)
{
	return (struct call){sem_form(CALL_SEMOP, 0), {plain(id)},
			     .list = list_of(ops, count, MOST_COLUMNS, operation_at)};
}
/* clang-format on */

struct call
with_semnum(struct call call, int semnum)
{
	return with_argument(call, KIND_INDEX, plain(semnum));
}

struct call with_timeout(struct call semop_call, int seconds, int nanoseconds)
{
	semop_call.form = sem_form(CALL_SEMTIMEDOP, 0);
	semop_call.arguments[TIMEOUT_SECONDS] = plain(seconds);
	semop_call.arguments[TIMEOUT_NANOSECONDS] = plain(nanoseconds);
	return semop_call;
}

struct call futile_semop(int id)
{
	return SEMOP(id, {0, 0, IPC_NOWAIT}, {0, -1, IPC_NOWAIT});
}
