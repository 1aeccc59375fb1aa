/* A target's semaphore functions. */
#pragma once

#include "harness/os/semaphores.h"
#include "reference/client.h"

struct sem_functions {
	int (*get)(key_t key, int nsems, int flags);
	int (*control)(int id, int semnum, int command, ...);
	int (*operate)(int id, struct sembuf *ops, size_t count);
	int (*operate_timed)(int id, struct sembuf *ops, size_t count,
			     const struct timespec *timeout);
};

/* clang-format off */
#define HOST_SEM_FUNCTIONS {semget, semctl, semop, host_semtimedop}
#define REFERENCE_SEM_FUNCTIONS \
	{reference_semget, reference_semctl, reference_semop, reference_semtimedop}
/* clang-format on */
