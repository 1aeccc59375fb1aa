/* semget, semctl and semop, served by the reference. */
#pragma once

#include <stdarg.h>
#include <time.h>

#include "reference/model/model.h"

/* Some systems define union semun and some leave it to the caller, so this has its own tag. */
union semctl_argument {
	int val;
	struct semid_ds *buf;
	unsigned short *array;
	void *pointer;
};

int reference_semget(key_t key, int nsems, int flags);
int reference_semctl(int id, int semnum, int command, ...);
int reference_vsemctl(int id, int semnum, int command, va_list args);
int reference_semop(int id, struct sembuf *ops, size_t count);
int reference_semtimedop(int id, struct sembuf *ops, size_t count, const struct timespec *timeout);

/* From now on this process calls with these ids and privileges instead of its own. */
void reference_simulate(const struct ipc_caller *identity);

/* From now on this process and its descendants share sets with nobody else. Call it first. */
bool reference_isolate(void);

void status_to_semid_ds(const struct sem_status *status, struct semid_ds *ds);
struct sem_status status_from_semid_ds(const struct semid_ds *ds);
