/* Becoming somebody else, by number alone. */
#pragma once

#include <sys/types.h>

#include "harness/util/problem.h"

/* The suite's ids lie in two blocks. Debian and systemd leave the first unused; it fits 16 bits. */
enum { FIRST_ID = 60800, ID_BLOCK = 64, WIDE_ID_OFFSET = 0x10000 };

struct identity {
	const char *name;
	uid_t uid, real_uid; /* uid and gid are the effective ones */
	gid_t gid, real_gid;
	gid_t groups[3];
	size_t group_count;
	unsigned privileges; /* enum ipc_privilege */
};

/* Switches for good, then reads everything back. */
bool identity_assume(const struct identity *identity, struct problem *problem);

/*
 * What the kernel itself says of geteuid(), where it can be asked. fakeroot and proot cannot hide
 * this.
 */
enum witness { WITNESS_ABSENT, WITNESS_AGREES, WITNESS_DISAGREES };
enum witness identity_witness(void);

/* The name of the real user, from /etc/passwd or the environment: a static program has no NSS. */
const char *user_name(void);
