/* The implementation under test. */
#pragma once

#include "harness/ipc/sem/functions.h"
#include "harness/os/identity.h"

struct target {
	struct sem_functions sem;
	key_t (*make_key)(const char *path, int id);
	bool (*assume)(const struct identity *identity, struct problem *problem);
	bool (*isolate)(void);
};

/* They are writable so that the self-check's driver can wrap them in defects. */
extern struct target host_target, reference_target;
