#include "harness/diagnose/scope.h"

#include <errno.h>
#include <limits.h>

#include "harness/actor/system.h"

enum { SMALL_SIZE = 3 }; /* which any system has room for */

unsigned needs_of_identity(const struct identity *identity)
{
	bool uses_capabilities = (identity->uid == 0) != (identity->privileges != 0);

	return NEEDS_IDENTITIES | (uses_capabilities ? NEEDS_CAPABILITIES : 0U) |
	       (identity->uid >= WIDE_ID_OFFSET ? NEEDS_WIDE_IDS : 0U) |
	       (identity->privileges & PRIVILEGE_ACCESS ? NEEDS_ACCESS_PRIVILEGE : 0U) |
	       (identity->privileges & PRIVILEGE_CONTROL ? NEEDS_CONTROL_PRIVILEGE : 0U);
}

const struct identity *identity_in_scope(const struct identity *identity, enum standard standard)
{
	unsigned needs = needs_of_identity(identity);
	bool only_on_linux = needs & (NEEDS_CAPABILITIES | NEEDS_WIDE_IDS);

	return able(needs) && (standard == STANDARD_LINUX || !only_on_linux) ? identity : USER;
}

static bool any_limit_is(unsigned limits, bool (*is_so)(const struct limit *limit))
{
	for (int limit = 0; limit < LIMITS; limit++)
		if ((limits >> limit & 1) && is_so(&the_system.limits[limit]))
			return true;
	return false;
}

static bool is_unknown(const struct limit *limit)
{
	return limit->kind == LIMIT_UNKNOWN;
}

static bool may_exist(const struct limit *limit)
{
	return limit->kind != LIMIT_NONE;
}

feature_set features_beyond_scope(const struct facility *facility, enum standard standard)
{
	/* Without a namespace, an unused id could be another program's. */
	feature_set features = feature_if(!able(NEEDS_NAMESPACE), WITH_UNUSED_ID) |
			       feature_if(!able(NEEDS_NAMESPACE | NEEDS_NESTED_NAMESPACE |
						NEEDS_CONTROL_PRIVILEGE),
					  WITH_LEAVING) |
			       feature_if(!able(NEEDS_NO_TRACER), WITH_HARMLESS_SIGNAL) |
			       (able(NEEDS_UNPRIVILEGED) ? 0 : DENIAL_FEATURES);

	for (int number = 0; number < FEATURES; number++) {
		const struct feature *feature = feature_at(facility, number);

		features |= feature_if(!standard_includes(standard, feature->source) ||
					       any_limit_is(feature->limits_needed, is_unknown),
				       number);
	}
	return features;
}

unsigned symptoms_beyond_scope(enum standard standard)
{
	return (standard_includes(standard, POSIX2024) ? 0 : 1U << ABOUT_FIRST_CONTENTS) |
	       (able(NEEDS_TRUE_IDS) ? 0 : 1U << ABOUT_IDS);
}

bool call_in_scope(const struct call *call, feature_set features, enum standard standard,
		   size_t objects)
{
	bool privileges_are_apart = standard == STANDARD_LINUX && able(NEEDS_CAPABILITIES);
	bool privilege_is_unknown = (features & FEATURE(WITH_PRIVILEGE)) && !privileges_are_apart;
	long long size = number_of(call, KIND_SIZE);

	if (privilege_is_unknown && (features & DENIAL_FEATURES))
		return false;
	if (does(call, SETS_OWNER) && !able(NEEDS_TRUE_IDS))
		return false;
	/* An unknown privilege might grant even the execute permission that the flags ask for. */
	if ((features & FEATURE(WITH_OPENING)) && (number_of(call, KIND_FLAGS) & 0111) &&
	    (privilege_is_unknown || !able(NEEDS_UNPRIVILEGED)))
		return false;
	return size <= SMALL_SIZE || (size <= call->form->facility->largest_shared_size + 1 &&
				      may_take(call->form->facility, (long)size * (long)objects));
}

bool ran_out_of_room(const struct step *step)
{
	feature_set features = features_of_step(step, LONG_MAX, false);
	bool takes_room = asks_to_create(&step->call);

	for (int number = 0; number < FEATURES && !able(NEEDS_NAMESPACE); number++)
		takes_room |=
			(features & FEATURE(number)) &&
			any_limit_is(feature_at(step->call.form->facility, number)->limits_used_up,
				     may_exist);
	return takes_room && (step->result.error == ENOSPC || step->result.error == ENOMEM);
}
