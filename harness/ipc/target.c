#include "harness/ipc/target.h"

#include "harness/os/namespace.h"
#include "reference/client.h"

/* The C library's own symbols, so that LD_PRELOAD can put another implementation under test. */
struct target host_target = {
	.sem = HOST_SEM_FUNCTIONS,
	.make_key = ftok,
	.assume = identity_assume,
	.isolate = enter_ipc_namespace,
};

static bool simulate_identity(const struct identity *identity, struct problem *problem)
{
	(void)problem;
	reference_simulate(&(struct ipc_caller){.uid = identity->uid,
						.gid = identity->gid,
						.groups = identity->groups,
						.group_count = identity->group_count,
						.privileges = identity->privileges});
	return true;
}

struct target reference_target = {
	.sem = REFERENCE_SEM_FUNCTIONS,
	.make_key = ftok,
	.assume = simulate_identity,
	.isolate = reference_isolate,
};
