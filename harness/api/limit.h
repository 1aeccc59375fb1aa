/* The system's limits, for the assertions that are about them. */
#pragma once

#include "harness/os/limits.h"

/* known_limit(), but it is noted, and having none ends the assertion as UNSUPPORTED. */
long limit_if_known(enum ipc_limit limit);

/* The same, and not knowing it ends the assertion as UNTESTED. */
long limit_of(enum ipc_limit limit);

/* Changes a limit of this assertion's namespace, unless the user stated it. Needs NEEDS_TUNING. */
bool tune_limit(enum ipc_limit limit, long value);

void need_to_exhaust(void); /* UNTESTED unless may_exhaust() */
