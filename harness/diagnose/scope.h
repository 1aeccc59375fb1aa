/* What may be tried, and judged, on this system and under this standard. */
#pragma once

#include "harness/diagnose/features.h"
#include "harness/step/identities.h"

unsigned needs_of_identity(const struct identity *identity); /* enum need */

/* The identity itself, or USER if it is out of reach. */
const struct identity *identity_in_scope(const struct identity *identity, enum standard standard);

feature_set features_beyond_scope(const struct facility *facility, enum standard standard);
unsigned symptoms_beyond_scope(enum standard standard); /* a bit for each */

/* For what no one feature rules out. So many objects of its size may exist at once. */
bool call_in_scope(const struct call *call, feature_set features, enum standard standard,
		   size_t objects);

/* It says nothing of conformance that other programs have used up what a call needs. */
bool ran_out_of_room(const struct step *step);
