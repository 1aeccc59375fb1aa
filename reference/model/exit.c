/* What becomes of a process's semadj and waits when it ends. */
#include "reference/model/state.h"

static void adjust(const struct ipc_system *system, struct sem_set *set, int semnum, pid_t pid)
{
	long highest = system->limits[LIMIT_SEMVMX];
	long wanted = set->semval[semnum] + semadj_of(set, pid, semnum);
	long value = wanted < 0 ? 0 : wanted > highest ? highest : wanted;
	enum ipc_latitude misfit =
		wanted < 0 ? LATITUDE_EXIT_BELOW_ZERO : LATITUDE_EXIT_ABOVE_SEMVMX;

	if (value == wanted || !ipc_choose(system, misfit, 2))
		set->semval[semnum] = (unsigned short)value;
	stir_waiters(set);
}

/* Nothing says that the values change together, so waiters may run between one and the next. */
static void adjust_in_steps(struct ipc_system *system, struct sem_set *set, struct sem_undo *undo,
			    time_t now)
{
	for (long left = entries_in_set(set, undo->pid); left > 1 && set->waiters; left--) {
		int nth = ipc_choose(system, LATITUDE_EXIT_IN_STEPS, (int)left + 1), i = -1;

		if (nth == 0)
			return;
		while (nth > 0)
			nth -= undo->semadj[++i] != 0;
		adjust(system, set, i, undo->pid);
		undo->semadj[i] = 0;
		set->sempid[i] = sempid_without_semop(system, undo->pid);
		wake_waiters(system, set, now);
	}
}

static void apply_semadj(struct ipc_system *system, struct sem_set *set, struct sem_undo *undo,
			 time_t now)
{
	adjust_in_steps(system, set, undo, now);
	for (int i = 0; i < set->status.nsems; i++) {
		if (undo->semadj[i] == 0)
			continue;
		adjust(system, set, i, undo->pid);
		set->sempid[i] = sempid_without_semop(system, undo->pid);
	}
	if (!ipc_choose(system, LATITUDE_OTIME_AT_EXIT, 2))
		set->status.otime = now;
	undo_delete(set, undo);
	wake_waiters(system, set, now);
}

static void forget_waiters(struct sem_set *set, pid_t pid)
{
	for (struct sem_waiter *waiter = set->waiters, *next; waiter; waiter = next) {
		next = waiter->next;
		if (waiter->pid == pid)
			waiter_delete(set, waiter);
	}
}

void ipc_exit(struct ipc_system *system, pid_t pid, time_t now)
{
	for (struct sem_set *set = system->sets; set; set = set->next) {
		struct sem_undo *undo = undo_find(set, pid);

		forget_waiters(set, pid);
		if (undo)
			apply_semadj(system, set, undo, now);
	}
}
