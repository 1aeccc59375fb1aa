/*
 * Telling faults apart. A fault is a symptom and the features that its shortest steps cannot do
 * without. Once one is known, later replays steer round it, so it neither recurs nor hides others.
 */
#pragma once

#include <errno.h>

#include "harness/diagnose/features.h"

/* Only a BREACH is a FAIL. The others are a WARNING, and must not stand in its way. */
enum gravity {
	BREACH,
	AGAINST_MANUALS, /* its features are those of one call, which is left out from then on */
	DEPARTURE,	 /* the model can follow it, so nothing is left out */
};

struct fault {
	const struct facility *facility;
	enum aspect symptom;
	feature_set features;
	enum gravity gravity;
};

static inline bool is_superficial(enum aspect symptom)
{
	return symptom >= ABOUT_FIRST_CONTENTS;
}

static inline bool is_denial(long long error)
{
	return error == EACCES || error == EPERM;
}

enum { MOST_FAULTS = 40 };

struct faults {
	struct fault known[MOST_FAULTS];
	size_t count;
};

/* From the features of the last of some shrunk steps. */
struct fault fault_of(const struct facility *facility, enum aspect symptom, feature_set features);

/* With the same symptom, and no feature that the other lacks. */
bool is_as_general(struct fault fault, struct fault other);

/* Whether steering round the first would have kept the second from showing. */
bool would_hide(struct fault known, struct fault other);

/* Adds it to a list that is not full. False if a known fault is as general. */
bool learn_fault(struct faults *faults, struct fault fault);

/* A step that would leave the target's state in doubt is left out. Other symptoms are let be. */
bool leads_to_known_fault(const struct faults *faults, feature_set features);
unsigned known_symptoms(const struct faults *faults, feature_set features); /* a bit for each */
