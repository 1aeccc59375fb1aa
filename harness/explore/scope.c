#include "harness/explore/scope.h"

#include "harness/actor/facts.h"
#include "harness/actor/limit.h"

#define DENIAL_TRAITS (TRAIT(WITH_LIMITED_ACCESS) | TRAIT(WITH_NO_CONTROL))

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

latitude_set latitudes_that_are(enum leave leave, enum standard standard)
{
	/* For xpg4, posix2017, posix2024 and linux. Those that have no row are open in all. */
	static const enum leave leaves[LATITUDES][STANDARDS] = {
		[LATITUDE_SEMPID_WITHOUT_SEMOP] = {OPEN, OPEN, OPEN, SETTLED},	   /* semctl:409 */
		[LATITUDE_EXIT_BELOW_ZERO] = {UNBOUND, UNBOUND, UNBOUND, SETTLED}, /* semop:406 */
		[LATITUDE_EXIT_ABOVE_SEMVMX] = {UNBOUND, UNBOUND, UNBOUND, UNBOUND},
		[LATITUDE_EMPTY_ARRAY] = {UNBOUND, UNBOUND, UNBOUND, SETTLED},	 /* semop:408 */
		[LATITUDE_EXECUTE_BITS] = {OPEN, OPEN, OPEN, SETTLED},		 /* semctl:412 */
		[LATITUDE_ZERO_NSEMS] = {OPEN, OPEN, OPEN, SETTLED},		 /* semget:404 */
		[LATITUDE_PERMISSION_AGAIN] = {SETTLED, SETTLED, OPEN, SETTLED}, /* semop:5,250 */
		[LATITUDE_OWNERS_BITS_ASK] = {OPEN, WARNED, WARNED, WARNED},	 /* semget:222 */
		[LATITUDE_CTIME_OF_VALUES] = {OPEN, WARNED, WARNED, SETTLED}, /* semctl:218,413 */
		[LATITUDE_HALF_DONE] = {OPEN, WARNED, WARNED, WARNED},	      /* semctl:303 */
	};
	latitude_set latitudes = 0;

	for (int latitude = 0; latitude < LATITUDES; latitude++)
		if (leaves[latitude][standard] == leave)
			latitudes |= LATITUDE(latitude);
	return latitudes;
}

struct freedom freedom_under(enum standard standard)
{
	return (struct freedom){latitudes_that_are(OPEN, standard),
				latitudes_that_are(WARNED, standard)};
}
