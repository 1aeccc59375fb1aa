/*
 * Telling faults apart. A fault is a symptom and the traits that its shortest sequence cannot do
 * without. Once one is known, later sequences steer round it, so it neither recurs nor hides
 * others.
 */
#pragma once

#include "harness/explore/traits.h"
#include "harness/util/buffer.h"

enum symptom {
	/*
	 * After these the target's state is in doubt, so the move that would bring one is left out.
	 */
	WRONG_RESULT,
	WRONG_PERMISSION,
	WRONG_VALUES,
	WRONG_COUNT,
	/* Nothing depends on these, so they are only overlooked. */
	WRONG_FIRST_VALUES,
	WRONG_SEMPID,
	WRONG_IDS,
	WRONG_MODE,
	WRONG_NSEMS,
	WRONG_OTIME,
	WRONG_CTIME,
	WRONG_MEMORY,
	NO_SYMPTOM
};

/* Only a BREACH is a FAIL. The others are a WARNING, and must not stand in its way. */
enum gravity {
	BREACH,
	AGAINST_MANUALS, /* its traits are those of one call, which is left out from then on */
	DEPARTURE,	 /* the model can follow it, so nothing is left out */
};

struct fault {
	enum symptom symptom;
	trait_set traits;
	enum gravity gravity;
};

enum { MOST_FAULTS = 40 };

struct faults {
	struct fault known[MOST_FAULTS];
	size_t count;
};

/* From the traits of the last move of a shrunk sequence. */
struct fault fault_of(enum symptom symptom, trait_set traits);

/* Adds it to a list that is not full. False if it only widens a known fault, or repeats one. */
bool learn_fault(struct faults *faults, struct fault fault);

bool leads_to_known_fault(const struct faults *faults, trait_set traits);
unsigned known_symptoms(const struct faults *faults, trait_set traits); /* a bit for each */

void describe_fault(struct buffer *text, struct fault fault);
