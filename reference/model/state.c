/* Storage for the model: lists, copies and comparison. The rules are in the other files. */
#include "reference/model/state.h"

#include <stdlib.h>
#include <string.h>

static void *zeroed(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		abort();
	return memory;
}

static size_t size_of(const struct sem_set *set)
{
	return (size_t)set->status.nsems;
}

struct sem_set *set_add(struct ipc_system *system, int nsems)
{
	struct sem_set **link = &system->sets;
	struct sem_set *set = zeroed(sizeof(*set));

	set->status.nsems = nsems;
	set->semval = zeroed(size_of(set) * sizeof(*set->semval));
	set->sempid = zeroed(size_of(set) * sizeof(*set->sempid));
	while (*link)
		link = &(*link)->next;
	return *link = set;
}

void set_delete(struct ipc_system *system, struct sem_set *set)
{
	struct sem_set **link = &system->sets;

	while (*link != set)
		link = &(*link)->next;
	*link = set->next;
	while (set->undos)
		undo_delete(set, set->undos);
	while (set->waiters)
		waiter_delete(set, set->waiters);
	free(set->semval);
	free(set->sempid);
	free(set);
}

struct sem_undo *undo_find(const struct sem_set *set, pid_t pid)
{
	struct sem_undo *undo = set->undos;

	while (undo && undo->pid != pid)
		undo = undo->next;
	return undo;
}

struct sem_undo *undo_add(struct sem_set *set, pid_t pid)
{
	struct sem_undo **link = &set->undos;

	while (*link && (*link)->pid < pid)
		link = &(*link)->next;
	if (*link && (*link)->pid == pid)
		return *link;

	struct sem_undo *undo = zeroed(sizeof(*undo) + size_of(set) * sizeof(*undo->semadj));

	undo->pid = pid;
	undo->next = *link;
	return *link = undo;
}

void undo_delete(struct sem_set *set, struct sem_undo *undo)
{
	struct sem_undo **link = &set->undos;

	while (*link != undo)
		link = &(*link)->next;
	*link = undo->next;
	free(undo);
}

struct sem_waiter *waiter_add(struct sem_set *set, const struct sembuf *ops, size_t op_count)
{
	struct sem_waiter **link = &set->waiters;
	struct sem_waiter *waiter = zeroed(sizeof(*waiter) + op_count * sizeof(*ops));

	waiter->op_count = op_count;
	memcpy(waiter->ops, ops, op_count * sizeof(*ops));
	while (*link)
		link = &(*link)->next;
	return *link = waiter;
}

void waiter_identify(struct sem_waiter *waiter, const struct ipc_caller *caller)
{
	gid_t *groups = zeroed((caller->group_count + 1) * sizeof(*groups));

	for (size_t i = 0; i < caller->group_count; i++)
		groups[i] = caller->groups[i];
	waiter->pid = caller->pid;
	waiter->thread = caller->thread;
	waiter->caller = *caller;
	waiter->caller.groups = groups;
}

void waiter_delete(struct sem_set *set, struct sem_waiter *waiter)
{
	struct sem_waiter **link = &set->waiters;

	while (*link != waiter)
		link = &(*link)->next;
	*link = waiter->next;
	free((void *)waiter->caller.groups);
	free(waiter);
}

static void post_wakeup(struct ipc_system *system, struct ipc_wakeup wakeup)
{
	struct ipc_wakeup *more =
		realloc(system->wakeups, (system->wakeup_count + 1) * sizeof(wakeup));

	if (!more)
		abort();
	more[system->wakeup_count++] = wakeup;
	system->wakeups = more;
}

void waiter_wake(struct ipc_system *system, struct sem_set *set, struct sem_waiter *waiter,
		 int error)
{
	post_wakeup(system, (struct ipc_wakeup){waiter->thread, error});
	waiter_delete(set, waiter);
}

bool ipc_take_wakeup(struct ipc_system *system, struct ipc_wakeup *wakeup)
{
	if (system->wakeup_count == 0)
		return false;
	*wakeup = system->wakeups[0];
	memmove(system->wakeups, system->wakeups + 1, --system->wakeup_count * sizeof(*wakeup));
	return true;
}

struct ipc_system *ipc_system_new(const long limits[LIMITS], struct ipc_chooser chooser)
{
	struct ipc_system *system = zeroed(sizeof(*system));

	memcpy(system->limits, limits, sizeof(system->limits));
	system->chooser = chooser;
	return system;
}

void ipc_system_free(struct ipc_system *system)
{
	while (system->sets)
		set_delete(system, system->sets);
	free(system->wakeups);
	free(system);
}

static void copy_set(struct ipc_system *system, const struct sem_set *from)
{
	struct sem_set *set = set_add(system, from->status.nsems);

	set->id = from->id;
	set->key = from->key;
	set->status = from->status;
	memcpy(set->semval, from->semval, size_of(set) * sizeof(*set->semval));
	memcpy(set->sempid, from->sempid, size_of(set) * sizeof(*set->sempid));
	for (const struct sem_undo *undo = from->undos; undo; undo = undo->next)
		memcpy(undo_add(set, undo->pid)->semadj, undo->semadj,
		       size_of(set) * sizeof(*undo->semadj));
	for (const struct sem_waiter *old = from->waiters; old; old = old->next) {
		struct sem_waiter *waiter = waiter_add(set, old->ops, old->op_count);

		waiter_identify(waiter, &old->caller);
		waiter->stuck_at = old->stuck_at;
		waiter->stirred = old->stirred;
		waiter->cut_short = old->cut_short;
	}
}

struct ipc_system *ipc_system_copy(const struct ipc_system *system)
{
	struct ipc_system *copy = ipc_system_new(system->limits, system->chooser);

	copy->last_id = system->last_id;
	for (const struct sem_set *set = system->sets; set; set = set->next)
		copy_set(copy, set);
	for (size_t i = 0; i < system->wakeup_count; i++)
		post_wakeup(copy, system->wakeups[i]);
	return copy;
}

static bool same_status(const struct sem_status *a, const struct sem_status *b)
{
	return a->uid == b->uid && a->cuid == b->cuid && a->gid == b->gid && a->cgid == b->cgid &&
	       a->mode == b->mode && a->nsems == b->nsems;
}

static bool same_times(const struct sem_status *a, const struct sem_status *b,
		       bool (*same_time)(time_t, time_t))
{
	if (!same_time)
		return a->otime == b->otime && a->ctime == b->ctime;
	return same_time(a->otime, b->otime) && same_time(a->ctime, b->ctime);
}

static bool same_undos(const struct sem_undo *a, const struct sem_undo *b, size_t nsems)
{
	for (; a && b; a = a->next, b = b->next)
		if (a->pid != b->pid ||
		    memcmp(a->semadj, b->semadj, nsems * sizeof(*a->semadj)) != 0)
			return false;
	return !a && !b;
}

static bool same_waiters(const struct sem_waiter *a, const struct sem_waiter *b)
{
	for (; a && b; a = a->next, b = b->next)
		if (a->pid != b->pid || a->thread != b->thread || a->stuck_at != b->stuck_at ||
		    a->stirred != b->stirred || a->cut_short != b->cut_short ||
		    a->op_count != b->op_count ||
		    memcmp(a->ops, b->ops, a->op_count * sizeof(*a->ops)) != 0)
			return false;
	return !a && !b;
}

static bool same_set(const struct sem_set *a, const struct sem_set *b)
{
	return a->id == b->id && a->key == b->key && same_status(&a->status, &b->status) &&
	       memcmp(a->semval, b->semval, size_of(a) * sizeof(*a->semval)) == 0 &&
	       memcmp(a->sempid, b->sempid, size_of(a) * sizeof(*a->sempid)) == 0 &&
	       same_undos(a->undos, b->undos, size_of(a)) && same_waiters(a->waiters, b->waiters);
}

/* Wake-ups that were not taken yet do not count. */
bool ipc_system_equal(const struct ipc_system *a, const struct ipc_system *b,
		      bool (*same_time)(time_t, time_t))
{
	const struct sem_set *left = a->sets, *right = b->sets;

	for (; left && right; left = left->next, right = right->next)
		if (!same_set(left, right) || !same_times(&left->status, &right->status, same_time))
			return false;
	return !left && !right && a->last_id == b->last_id;
}
