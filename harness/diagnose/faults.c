#include "harness/diagnose/faults.h"

static bool is_superficial(enum aspect symptom)
{
	return symptom >= ABOUT_FIRST_CONTENTS;
}

static bool includes(feature_set features, feature_set part)
{
	return (features & part) == part;
}

/* A rare feature that survived shrinking is the cause, and the call that showed it is incidental.
 */
struct fault fault_of(const struct facility *facility, enum aspect symptom, feature_set features)
{
	if (is_superficial(symptom))
		features &= features_that(facility, LASTS);
	else if (features & features_that(facility, IS_ODD))
		features &= features_that(facility, IS_ODD | IS_FUNCTION);
	else if (symptom == ABOUT_PERMISSION && (features & RELATION_FEATURES))
		features &= RELATION_FEATURES;
	else if (features & features_that(facility, SHOWS_AT_EXIT))
		features &= ~FEATURE(WITH_EXIT); /* which is only the way to see it */
	return (struct fault){symptom, features, BREACH};
}

bool learn_fault(struct faults *faults, struct fault fault)
{
	for (struct fault *old = faults->known; old < faults->known + faults->count; old++) {
		if (old->symptom == fault.symptom && old->gravity == fault.gravity &&
		    fault.gravity != DEPARTURE &&
		    (includes(old->features, fault.features) ||
		     includes(fault.features, old->features))) {
			old->features &= fault.features;
			return false;
		}
	}
	faults->known[faults->count++] = fault;
	return true;
}

unsigned known_symptoms(const struct faults *faults, feature_set features)
{
	unsigned symptoms = 0;

	for (size_t i = 0; i < faults->count; i++)
		if (faults->known[i].gravity == BREACH &&
		    includes(features, faults->known[i].features))
			symptoms |= 1U << faults->known[i].symptom;
	return symptoms;
}

bool leads_to_known_fault(const struct faults *faults, feature_set features)
{
	for (size_t i = 0; i < faults->count; i++)
		if (faults->known[i].gravity == AGAINST_MANUALS &&
		    includes(features, faults->known[i].features))
			return true;
	return known_symptoms(faults, features) & ((1U << ABOUT_FIRST_CONTENTS) - 1);
}

void describe_fault(struct buffer *text, const struct facility *facility, struct fault fault)
{
	static const char *const common_names[ASPECTS] = {
		[ABOUT_RESULT] = "result",
		[ABOUT_PERMISSION] = "permission",
		[ABOUT_WAITERS] = "count of waiters",
		[ABOUT_IDS] = "owner or creator",
		[ABOUT_MODE] = "mode",
		[ABOUT_CALLERS_MEMORY] = "write to the caller's memory",
	};
	const char *own_name = facility->aspect_names[fault.symptom], *joint = " with ";
	feature_set rest = fault.features;

	if (rest & features_that(facility, IS_COMMAND))
		rest &= ~features_that(facility, HAS_COMMANDS);
	buffer_printf(text, "Wrong %s", own_name ? own_name : common_names[fault.symptom]);
	/* All steps begin with that, so it is no feature. */
	if (!rest && !is_superficial(fault.symptom))
		buffer_printf(text, " with %s", facility->get_name);
	for (int number = 0; rest; number++) {
		if (!(rest & FEATURE(number)))
			continue;
		buffer_printf(text, "%s", joint);
		if (number == WITH_OPENING)
			buffer_printf(text, "%s on ", facility->get_name);
		buffer_printf(text, feature_at(facility, number)->words, facility->noun);
		rest &= ~FEATURE(number);
		joint = rest & (rest - 1) ? ", " : " and ";
	}
}
