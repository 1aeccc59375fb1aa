/* The implementation under test. */
#pragma once

#include <sys/sem.h>
#include <time.h>

#include "harness/os/identity.h"

struct target {
	int (*get)(key_t key, int nsems, int flags);
	int (*control)(int id, int semnum, int command, ...);
	int (*operate)(int id, struct sembuf *ops, size_t count);
	int (*operate_timed)(int id, struct sembuf *ops, size_t count,
			     const struct timespec *timeout);
	key_t (*make_key)(const char *path, int id);
	bool (*assume)(const struct identity *identity, struct problem *problem);
	bool (*isolate)(void);
};

/* They are writable so that the self-check's driver can wrap them in defects. */
extern struct target host_target, reference_target;
