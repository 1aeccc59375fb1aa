#include "harness/actor/limit.h"

#include "harness/actor/cast.h"
#include "harness/actor/director.h"
#include "harness/actor/expect.h"
#include "harness/actor/facts.h"

long known_limit(enum ipc_limit limit)
{
	return facts.limits[limit].value;
}

long limit_if_known(enum ipc_limit limit)
{
	const struct limit *known = &facts.limits[limit];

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

	if (!able(NEEDS_NAMESPACE) || !facts.limits_are_private || facts.limits[limit].stated ||
	    !tunable_limits_read(limits))
		return false;
	limits[limit] = value;
	if (!tunable_limits_write(limits) || !tunable_limits_read(limits) || limits[limit] != value)
		return false;
	facts.limits[limit].kind = LIMIT_UNKNOWN;
	limit_learn(&facts.limits[limit], value, "this assertion's own /proc/sys/kernel/sem");
	note_opaque("%s is set to %ld in this IPC namespace", ipc_limit_name(limit), value);
	return true;
}

bool may_exhaust(void)
{
	return able(NEEDS_NAMESPACE) || facts.may_exhaust;
}

void need_to_exhaust(void)
{
	if (!may_exhaust())
		conclude(
			UNTESTED,
			"would use up a limit that other programs share: set VSX_EXHAUST_LIMITS=True to allow that");
}

bool may_take_semaphores(long count)
{
	return may_exhaust() || facts.limits[LIMIT_SEMMNS].kind == LIMIT_NONE ||
	       count <= known_limit(LIMIT_SEMMNS) / 4;
}

const struct step *make_many_sets(int nsems, long most, long *made)
{
	for (*made = 0;;) {
		struct step *step =
			ask(actor_for(USER), SEMGET(IPC_PRIVATE, nsems, IPC_CREAT | 0600));

		if (!succeeded(step) || ++*made >= most) {
			note_opaque("%ld sets of %d are made", *made - succeeded(step), nsems);
			return record(step);
		}
		discard(step);
	}
}
