#include "harness/explore/scope.h"

#include "harness/actor/facts.h"
#include "harness/actor/limit.h"

#define DENIAL_TRAITS (TRAIT(WITH_LIMITED_ACCESS) | TRAIT(WITH_NO_CONTROL))
#define MANUALS_TRAITS (TRAIT(WITH_BAD_POINTER) | TRAIT(WITH_IDLE_SEMNUM))

static trait_set beyond_standard(enum standard standard)
{
	trait_set traits = 0;

	if (!standard_includes(standard, LINUX))
		traits |= TRAIT(WITH_NEGATIVE_VALUE) | TRAIT(WITH_LEAVING);
	if (!standard_includes(standard, MANUALS))
		traits |= MANUALS_TRAITS;
	/* Before that, no count could show for certain that an array has begun to wait. */
	if (!standard_includes(standard, POSIX2024))
		traits |= TRAIT(WITH_BLOCKED_ARRAY);
	return traits;
}

static trait_set beyond_reach(void)
{
	trait_set traits = 0;

	if (!able(NEEDS_NAMESPACE)) /* the id could be another program's */
		traits |= TRAIT(WITH_UNUSED_ID);
	if (!able(NEEDS_NAMESPACE | NEEDS_NESTED_NAMESPACE | NEEDS_CONTROL_PRIVILEGE))
		traits |= TRAIT(WITH_LEAVING);
	if (!able(NEEDS_NO_TRACER))
		traits |= TRAIT(WITH_HARMLESS_SIGNAL);
	if (!able(NEEDS_TRUE_IDS))
		traits |= TRAIT(WITH_IPC_SET);
	if (!able(NEEDS_UNPRIVILEGED))
		traits |= DENIAL_TRAITS;
	if (facts.limits[LIMIT_SEMVMX].kind == LIMIT_UNKNOWN ||
	    facts.limits[LIMIT_SEMAEM].kind == LIMIT_UNKNOWN)
		traits |= TRAIT(WITH_LARGE_VALUE);
	return traits;
}

bool within_scope(enum standard standard, const struct move *move, const struct call *call,
		  trait_set traits)
{
	bool privileges_are_apart = standard == STANDARD_LINUX && able(NEEDS_CAPABILITIES);

	if (traits & (beyond_standard(standard) | beyond_reach()))
		return false;
	if ((traits & TRAIT(WITH_PRIVILEGE)) && (traits & DENIAL_TRAITS) && !privileges_are_apart)
		return false;
	if (move->kind != MOVE_SEMGET)
		return true;
	/* An unknown privilege might grant even the execute permission that the flags ask for. */
	if ((traits & TRAIT(WITH_OPENING)) && (call->flags & 0111) &&
	    (!able(NEEDS_UNPRIVILEGED) ||
	     ((traits & TRAIT(WITH_PRIVILEGE)) && !privileges_are_apart)))
		return false;
	return call->nsems <= MOST_SEMS || may_take_semaphores((long)call->nsems * SLOTS);
}

unsigned symptoms_beyond_scope(enum standard standard)
{
	return (standard_includes(standard, POSIX2024) ? 0 : 1U << WRONG_FIRST_VALUES) |
	       (able(NEEDS_TRUE_IDS) ? 0 : 1U << WRONG_IDS);
}

bool rests_on_manuals(struct fault fault, trait_set traits, bool refused)
{
	bool half_done = fault.symptom == WRONG_VALUES && (traits & TRAIT(WITH_SETALL)) && refused;

	return (fault.traits & MANUALS_TRAITS) || half_done;
}
