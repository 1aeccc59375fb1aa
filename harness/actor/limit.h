/* The system's limits, for the assertions that are about them. */
#pragma once

#include "harness/actor/actor.h"
#include "reference/model/limits.h"

enum { SEMADJ_STEP = 8192 }; /* a semadj is built up in parts that any semaphore can hold */

/* 0 if it is not known, or there is none. */
long known_limit(enum ipc_limit limit);

/*
 * The same, but it is noted in the transcript, and having none ends the assertion as UNSUPPORTED.
 */
long limit_if_known(enum ipc_limit limit);

/* The same, and not knowing it ends the assertion as UNTESTED. */
long limit_of(enum ipc_limit limit);

/*
 * Changes a limit of this assertion's own namespace, unless the user stated it. Needs NEEDS_TUNING.
 */
bool tune_limit(enum ipc_limit limit, long value);

/* Whether a limit that programs share may be used up; the second ends as UNTESTED if not. */
bool may_exhaust(void);
void need_to_exhaust(void);

/* Whether a set of this size would leave other programs enough. */
bool may_take_semaphores(long count);

/* Makes sets until one is refused or `most` are made. Returns the last call, which it records. */
const struct step *make_many_sets(int nsems, long most, long *made);
