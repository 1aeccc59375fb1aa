/* semadj, and its limits. */
#include <errno.h>

#include "reference/model/state.h"

int semadj_of(const struct sem_set *set, pid_t pid, int semnum)
{
	const struct sem_undo *undo = undo_find(set, pid);

	return undo ? undo->semadj[semnum] : 0;
}

void clear_semadj(struct sem_set *set, int semnum)
{
	for (struct sem_undo *undo = set->undos; undo; undo = undo->next)
		undo->semadj[semnum] = 0;
}

bool semadj_in_range(const struct ipc_system *system, long semadj)
{
	long highest = system->limits[LIMIT_SEMAEM];

	if (semadj == -highest - 1)
		return !ipc_choose(system, LATITUDE_LOWEST_SEMADJ, 2);
	return semadj >= -highest && semadj <= highest;
}

long entries_in_set(const struct sem_set *set, pid_t pid)
{
	const struct sem_undo *undo = undo_find(set, pid);
	long entries = 0;

	for (int i = 0; undo && i < set->status.nsems; i++)
		if (undo->semadj[i] != 0)
			entries++;
	return entries;
}

/* A process's non-zero semadj values, in the sets before `end`. */
static long entries_before(const struct ipc_system *system, pid_t pid, const struct sem_set *end)
{
	long entries = 0;

	for (const struct sem_set *set = system->sets; set != end; set = set->next)
		entries += entries_in_set(set, pid);
	return entries;
}

static long processes_with_semadj(const struct ipc_system *system)
{
	long processes = 0;

	for (const struct sem_set *set = system->sets; set; set = set->next)
		for (const struct sem_undo *undo = set->undos; undo; undo = undo->next)
			if (entries_in_set(set, undo->pid) &&
			    !entries_before(system, undo->pid, set))
				processes++;
	return processes;
}

int undo_room_error(const struct ipc_system *system, pid_t pid, long more_entries)
{
	if (more_entries <= 0)
		return 0;

	long entries = entries_before(system, pid, NULL);

	if (entries + more_entries > system->limits[LIMIT_SEMUME])
		return EINVAL;
	if (entries == 0 && processes_with_semadj(system) >= system->limits[LIMIT_SEMMNU])
		return ENOSPC;
	return 0;
}
