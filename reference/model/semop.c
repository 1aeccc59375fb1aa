/* An array is first judged without changing anything, and only then applied, whole. */
#include <errno.h>

#include "reference/model/state.h"

struct array {
	pid_t pid;
	const struct sembuf *ops;
	size_t count;
};

struct outcome {
	bool blocks;
	size_t at; /* the operation that blocks */
	int error;
};

/* The sum of the first `count` operations on one semaphore, of those that have all of `flags`. */
static long sum_of(const struct array *array, size_t count, int semnum, int flags)
{
	long sum = 0;

	for (size_t i = 0; i < count; i++)
		if (array->ops[i].sem_num == semnum && (array->ops[i].sem_flg & flags) == flags)
			sum += array->ops[i].sem_op;
	return sum;
}

static long value_after(const struct sem_set *set, const struct array *array, size_t i)
{
	int semnum = array->ops[i].sem_num;

	return set->semval[semnum] + sum_of(array, i + 1, semnum, 0);
}

static long semadj_after(const struct sem_set *set, const struct array *array, size_t i)
{
	int semnum = array->ops[i].sem_num;

	return semadj_of(set, array->pid, semnum) - sum_of(array, i + 1, semnum, SEM_UNDO);
}

static bool must_wait(const struct sem_set *set, const struct array *array, size_t i)
{
	long value = value_after(set, array, i);

	return array->ops[i].sem_op == 0 ? value != 0 : value < 0;
}

/* By how many the process's non-zero semadj values would grow. */
static long more_undo_entries(const struct sem_set *set, const struct array *array)
{
	long more = 0;

	for (size_t i = 0; i < array->count; i++) {
		const struct sembuf *op = &array->ops[i];
		long after = semadj_after(set, array, i);

		if (op->sem_flg & SEM_UNDO)
			more += (after != 0) - (after + op->sem_op != 0);
	}
	return more;
}

static struct outcome judge(const struct ipc_system *system, const struct sem_set *set,
			    const struct array *array)
{
	for (size_t i = 0; i < array->count; i++) {
		const struct sembuf *op = &array->ops[i];
		bool waits = must_wait(set, array, i);

		if (waits && (op->sem_flg & IPC_NOWAIT))
			return (struct outcome){.error = EAGAIN};
		if (waits)
			return (struct outcome){.blocks = true, .at = i};
		if (value_after(set, array, i) > system->limits[LIMIT_SEMVMX])
			return (struct outcome){.error = ERANGE};
		if ((op->sem_flg & SEM_UNDO) &&
		    !semadj_in_range(system, semadj_after(set, array, i)))
			return (struct outcome){.error = ERANGE};
	}

	int error = undo_room_error(system, array->pid, more_undo_entries(set, array));

	return (struct outcome){.error = error};
}

static bool overflows_anywhere(const struct ipc_system *system, const struct sem_set *set,
			       const struct array *array)
{
	for (size_t i = 0; i < array->count; i++)
		if (value_after(set, array, i) > system->limits[LIMIT_SEMVMX] ||
		    !semadj_in_range(system, semadj_after(set, array, i)))
			return true;
	return false;
}

/*
 * judge() finds what comes first in the array. A system may as well check the limits before or
 * after it sees whether all can go on. `stuck_at` is where the array waits already, if it does.
 */
static struct outcome in_any_order(const struct ipc_system *system, const struct sem_set *set,
				   const struct array *array, struct outcome first, size_t stuck_at)
{
	size_t at = 0;

	if (first.error == EAGAIN && overflows_anywhere(system, set, array) &&
	    ipc_choose(system, LATITUDE_WHICH_ERROR, 2))
		return (struct outcome){.error = ERANGE};
	if (first.error != ERANGE)
		return first;
	while (at < array->count && !must_wait(set, array, at))
		at++;
	if (at == array->count || at == stuck_at)
		return first;
	if (array->ops[at].sem_flg & IPC_NOWAIT)
		return ipc_choose(system, LATITUDE_WHICH_ERROR, 2)
			       ? (struct outcome){.error = EAGAIN}
			       : first;
	return ipc_choose(system, LATITUDE_WAIT_FIRST, 2)
		       ? (struct outcome){.blocks = true, .at = at}
		       : first;
}

void stir_waiters(struct sem_set *set)
{
	for (struct sem_waiter *waiter = set->waiters; waiter; waiter = waiter->next)
		waiter->stirred = true;
}

static void apply(struct sem_set *set, const struct array *array, time_t now)
{
	for (size_t i = 0; i < array->count; i++) {
		const struct sembuf *op = &array->ops[i];

		set->semval[op->sem_num] = (unsigned short)(set->semval[op->sem_num] + op->sem_op);
		if (op->sem_flg & SEM_UNDO)
			undo_add(set, array->pid)->semadj[op->sem_num] -= op->sem_op;
		set->sempid[op->sem_num] = array->pid;
	}
	set->status.otime = now;
	stir_waiters(set);
}

static struct array array_of(const struct sem_waiter *waiter)
{
	return (struct array){waiter->pid, waiter->ops, waiter->op_count};
}

/* Whether judging a waiter again would change anything. */
static bool has_news(const struct ipc_system *system, const struct sem_set *set,
		     const struct sem_waiter *waiter)
{
	struct array array = array_of(waiter);
	struct outcome outcome = judge(system, set, &array);

	return !outcome.blocks || outcome.at != waiter->stuck_at;
}

/*
 * A waiter's turn is due once the operation that stopped it can go on. Before that, a system may
 * judge it again, which can end in an error or another count, but it need not.
 */
static struct sem_waiter *next_to_judge(const struct ipc_system *system, const struct sem_set *set)
{
	int with_news = 0;
	bool due = false;

	for (const struct sem_waiter *waiter = set->waiters; waiter; waiter = waiter->next) {
		struct array array = array_of(waiter);

		if (has_news(system, set, waiter))
			with_news++;
		if (!must_wait(set, &array, waiter->stuck_at))
			due = true;
	}

	int skipped = ipc_choose(system, LATITUDE_WHO_WAKES, due ? with_news : with_news + 1);

	for (struct sem_waiter *waiter = set->waiters; waiter; waiter = waiter->next)
		if (has_news(system, set, waiter) && skipped-- == 0)
			return waiter;
	return NULL;
}

static unsigned access_named(const struct array *array)
{
	unsigned named = 0;

	for (size_t i = 0; i < array->count; i++)
		named |= array->ops[i].sem_op ? ACCESS_ALTER : ACCESS_READ;
	return named;
}

/* POSIX.1-2024 has an array evaluated again once a value changes, and permission is part of that.
 */
static void check_permission_again(struct ipc_system *system, struct sem_set *set)
{
	for (struct sem_waiter *waiter = set->waiters, *next; waiter; waiter = next) {
		struct array array = array_of(waiter);

		next = waiter->next;
		if (waiter->stirred &&
		    !may_access(&set->status, &waiter->caller, access_named(&array)) &&
		    ipc_choose(system, LATITUDE_PERMISSION_AGAIN, 2))
			waiter_wake(system, set, waiter, EACCES);
	}
}

void wake_waiters(struct ipc_system *system, struct sem_set *set, time_t now)
{
	struct sem_waiter *waiter;

	check_permission_again(system, set);
	while ((waiter = next_to_judge(system, set))) {
		struct array array = array_of(waiter);
		struct outcome outcome = judge(system, set, &array);

		outcome = in_any_order(system, set, &array, outcome, waiter->stuck_at);
		if (outcome.blocks) {
			waiter->stuck_at = outcome.at;
			continue;
		}
		if (waiter->cut_short &&
		    (!outcome.error || ipc_choose(system, LATITUDE_WHICH_ERROR, 2)))
			outcome.error = EFBIG;
		if (!outcome.error)
			apply(set, &array, now);
		waiter_wake(system, set, waiter, outcome.error);
	}
}

void ipc_catch_up(struct ipc_system *system, time_t now)
{
	for (struct sem_set *set = system->sets; set; set = set->next)
		wake_waiters(system, set, now);
}

static unsigned access_needed(const struct ipc_system *system, const struct array *array)
{
	unsigned needed = 0;

	for (size_t i = 0; i < array->count; i++)
		needed |= array->ops[i].sem_op == 0 ? ACCESS_READ : ACCESS_ALTER;
	if (needed != (ACCESS_READ | ACCESS_ALTER))
		return needed;
	return ipc_choose(system, LATITUDE_READ_WHEN_ALTERING, 2) ? needed : ACCESS_ALTER;
}

/* The operations before the first that names no semaphore of the set. */
static struct array valid_part(const struct sem_set *set, const struct array *array)
{
	struct array part = {array->pid, array->ops, 0};

	while (part.count < array->count && array->ops[part.count].sem_num < set->status.nsems)
		part.count++;
	return part;
}

static void block(struct sem_context *call, struct sem_set *set, size_t stuck_at)
{
	struct sem_waiter *waiter = waiter_add(set, call->request->ops, call->request->op_count);
	struct array whole = array_of(waiter);

	waiter_identify(waiter, call->caller);
	waiter->op_count = valid_part(set, &whole).count;
	waiter->cut_short = waiter->op_count < whole.count;
	waiter->stuck_at = stuck_at;
	call->reply.blocked = true;
}

static void operate(struct sem_context *call, struct sem_set *set)
{
	struct array array = {call->caller->pid, call->request->ops, call->request->op_count};
	struct array valid = valid_part(set, &array);
	struct outcome outcome = judge(call->system, set, &valid);
	unsigned needed = access_needed(call->system, &array);

	/* Even a call that fails makes its process one that has used SEM_UNDO on this set. */
	for (size_t i = 0; i < array.count; i++)
		if (array.ops[i].sem_flg & SEM_UNDO)
			undo_add(set, array.pid);

	outcome = in_any_order(call->system, set, &valid, outcome, valid.count);
	/* A system that takes the operations in turn has not seen a bad sem_num behind a wait. */
	if (outcome.blocks && valid.count != array.count &&
	    ipc_choose(call->system, LATITUDE_WAIT_FIRST, 2))
		array = valid;
	refuse_if(call, valid.count < array.count, EFBIG);
	refuse_if(call, !may_access(&set->status, call->caller, needed), EACCES);
	refuse_if(call, outcome.error != 0, outcome.error);
	if (refused(call))
		return;
	if (outcome.blocks) {
		block(call, set, outcome.at);
		return;
	}
	apply(set, &array, call->now);
	wake_waiters(call->system, set, call->now);
}

void do_semop(struct sem_context *call)
{
	const struct sem_request *request = call->request;
	struct sem_set *set = set_with_id(call->system, request->id);

	refuse_if(call, !set, EINVAL);
	refuse_if(call, request->op_count > (size_t)call->system->limits[LIMIT_SEMOPM], E2BIG);
	refuse_if(call, request->bad_pointer, EFAULT);
	/* What cannot be read might have needed either permission. */
	if (set && request->bad_pointer)
		refuse_if(call, !may_access(&set->status, call->caller, ACCESS_READ | ACCESS_ALTER),
			  EACCES);
	if (request->op_count == 0)
		refuse_if(call, !ipc_choose(call->system, LATITUDE_EMPTY_ARRAY, 2), EINVAL);
	if (set && request->op_count > 0 && !request->bad_pointer)
		operate(call, set);
	else
		refused(call);
}

void ipc_interrupt(struct ipc_system *system, int thread)
{
	for (struct sem_set *set = system->sets; set; set = set->next) {
		for (struct sem_waiter *waiter = set->waiters; waiter; waiter = waiter->next) {
			if (waiter->thread == thread) {
				waiter_wake(system, set, waiter, EINTR);
				return;
			}
		}
	}
}
