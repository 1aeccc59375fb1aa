/* What is known of the system before any assertion starts, and what an assertion may need of it. */
#pragma once

#include "harness/ipc/target.h"
#include "harness/os/limits.h"
#include "harness/step/facility.h"

enum need {
	/* Abilities. Without one, the assertion is UNTESTED. */
	NEEDS_TRUE_IDS = 1 << 0,     /* geteuid() tells the truth */
	NEEDS_UNPRIVILEGED = 1 << 1, /* USER is not root and holds no privilege */
	NEEDS_OTHER_IDS = 1 << 2,    /* an object can be given to the identities' ids */
	NEEDS_IDENTITIES = 1 << 3,   /* actors can take them; implies the three above */
	NEEDS_ACCESS_PRIVILEGE = 1 << 4,
	NEEDS_CONTROL_PRIVILEGE = 1 << 5,
	NEEDS_CAPABILITIES = 1 << 6,	 /* privilege is apart from uid 0 */
	NEEDS_WIDE_IDS = 1 << 7,	 /* ids above 65535 */
	NEEDS_NAMESPACE = 1 << 8,	 /* sets and limits that nobody shares */
	NEEDS_NESTED_NAMESPACE = 1 << 9, /* an actor can make another IPC namespace */
	NEEDS_NO_TRACER = 1 << 10,	 /* under one, even an ignored signal ends a wait */
	ABILITIES = (1 << 11) - 1,

	/* Wishes, for the runner. */
	NEEDS_CLOCK = 1 << 11,	  /* it waits for the next second, so it should start early */
	NEEDS_SOLITUDE = 1 << 12, /* without a namespace, no other assertion may run beside it */
	NEEDS_TUNING = 1 << 13,	  /* it would like to lower its namespace's limits */
	NEEDS_HOST = 1 << 14,	  /* it makes no semaphore call, so it always tests the host */
	NEEDS_NO_NAMESPACE = 1 << 15,
};

enum isolation {
	SHARED,
	ISOLATED,
	ISOLATED_ALONE, /* by way of a user namespace that has no other ids */
};

struct system {
	const struct target *target;
	unsigned abilities;	 /* enum need */
	unsigned host_abilities; /* the same, even when the target is the reference */
	char why_no_identities[256];
	bool subordinate; /* root only of a user namespace of our own */
	enum isolation isolation;
	bool keep_callers_limits; /* a new namespace must start with the limits of the old */
	bool limits_are_private;  /* tuning them in a new namespace leaves the old one alone */
	struct limit limits[LIMITS];
	bool reuses_ids;  /* a removed set's id may be given out again at once */
	bool ids_mislead; /* semget has given an older set's id for a new one */

	enum standard standard;
	bool may_exhaust;
	bool verbose;
	int deadline_ms;
};

extern struct system the_system;

bool able(unsigned needs);
bool would_isolate(unsigned needs);

/* Ends the assertion as UNTESTED, saying what would enable it, unless all is there. */
void need(unsigned needs);

long known_limit(enum ipc_limit limit); /* 0 if it is not known, or there is none */
void known_limits(long limits[LIMITS]);
bool may_exhaust(void);					   /* a limit that programs share */
bool may_take(const struct facility *facility, long size); /* and leave other programs enough */
