/* A failing transcript, freed from the ids that one system happened to give. */
#pragma once

#include "harness/actor/actor.h"
#include "harness/util/problem.h"

/* A set is known by the semget that made it. */
struct move {
	const struct step *step;
	const struct step *set; /* that the call names; NULL if the number stands as it is */
	int flipped;		/* the bits in which the id differs from that set's */
	bool may_create;	/* if this semget succeeds, there is a new set to remove */
};

struct script {
	struct move *moves; /* all but the last are set-up */
	size_t count;
	const struct expectation *allowed; /* of the last */
	size_t allowed_count;
};

/* From the transcript. The caller frees script->moves, even after a refusal. */
bool script_read(struct script *script, const struct expectation *allowed, size_t count,
		 struct problem *why_not);

const struct move *last_move(const struct script *script);

/* What the number in an expectation stands for; NULL if only for itself. */
const struct step *expected_set(const struct script *script, const struct expectation *wanted);
const struct actor *expected_process(const struct script *script, const struct expectation *wanted);

bool allows(const struct script *script, int kind);
bool allows_error(const struct script *script, int error);
bool is_call(const struct step *step);	   /* it has a call and a result */
bool takes_index(const struct call *call); /* in place of an id */
bool ends_actor(const struct step *step);
