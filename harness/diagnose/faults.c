#include "harness/diagnose/faults.h"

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
	return (struct fault){facility, symptom, features, BREACH};
}

bool is_as_general(struct fault fault, struct fault other)
{
	return fault.facility == other.facility && fault.symptom == other.symptom &&
	       includes(other.features, fault.features);
}

bool would_hide(struct fault known, struct fault other)
{
	if (!is_superficial(known.symptom))
		known.symptom = other.symptom;
	return is_as_general(known, other);
}

bool learn_fault(struct faults *faults, struct fault fault)
{
	for (struct fault *old = faults->known; old < faults->known + faults->count; old++)
		if (old->gravity == fault.gravity && fault.gravity != DEPARTURE &&
		    is_as_general(*old, fault))
			return false;
	faults->known[faults->count++] = fault;
	return true;
}

unsigned known_symptoms(const struct faults *faults, feature_set features)
{
	unsigned symptoms = 0;

	for (size_t i = 0; faults && i < faults->count; i++)
		if (faults->known[i].gravity == BREACH &&
		    includes(features, faults->known[i].features))
			symptoms |= 1U << faults->known[i].symptom;
	return symptoms;
}

bool leads_to_known_fault(const struct faults *faults, feature_set features)
{
	for (size_t i = 0; faults && i < faults->count; i++)
		if (faults->known[i].gravity == AGAINST_MANUALS &&
		    includes(features, faults->known[i].features))
			return true;
	return known_symptoms(faults, features) & ((1U << ABOUT_FIRST_CONTENTS) - 1);
}
