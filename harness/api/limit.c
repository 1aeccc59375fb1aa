#include "harness/api/limit.h"

#include "harness/actor/conclusion.h"
#include "harness/actor/system.h"
#include "harness/actor/transcript.h"

long limit_if_known(enum ipc_limit limit)
{
	const struct limit *known = &the_system.limits[limit];

	if (known->kind == LIMIT_NONE)
		conclude(UNSUPPORTED, "there is no limit %s: %s", ipc_limit_name(limit),
			 known->source);
	if (known->kind == LIMIT_KNOWN)
		note("%s is %ld, from %s", ipc_limit_name(limit), known->value, known->source);
	return known->value;
}

long limit_of(enum ipc_limit limit)
{
	long value = limit_if_known(limit);

	if (value == 0)
		conclude(UNTESTED, "%s could not be found: set VSX_%s", ipc_limit_name(limit),
			 ipc_limit_name(limit));
	return value;
}

bool tune_limit(enum ipc_limit limit, long value)
{
	long limits[LIMITS];

	if (!able(NEEDS_NAMESPACE) || !the_system.limits_are_private ||
	    the_system.limits[limit].stated || !tunable_limits_read(limits))
		return false;
	limits[limit] = value;
	if (!tunable_limits_write(limits) || !tunable_limits_read(limits) || limits[limit] != value)
		return false;
	the_system.limits[limit].kind = LIMIT_UNKNOWN;
	limit_learn(&the_system.limits[limit], value, "this assertion's own /proc/sys/kernel/sem");
	note_opaque("%s is set to %ld in this IPC namespace", ipc_limit_name(limit), value);
	return true;
}

void need_to_exhaust(void)
{
	if (!may_exhaust())
		conclude(
			UNTESTED,
			"would use up a limit that other programs share: set VSX_EXHAUST_LIMITS=True to allow that");
}
