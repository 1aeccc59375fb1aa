/* A sequence while it is being generated, with the state that its moves have led the model to. */
#pragma once

#include "harness/explore/dice.h"
#include "harness/explore/outcomes.h"

enum { TROUPE = 5, USUAL_SEMVMX = 32767 };

/* What one sequence dwells on. Leaving much out lets it get deep into the rest. */
struct theme {
	bool identities, keys, arrays, undo, waits, extremes, mistakes;
};

struct draft {
	struct dice dice;
	struct theme theme;
	enum player troupe[TROUPE];
	struct sequence *sequence;

	struct scene scene;
	const struct outcome *state;
	const struct move *waits[PLAYERS]; /* the semop that each is blocked in, or NULL */
	bool has_semadj[PLAYERS];	   /* or may have */
	enum player makers[SLOTS];
};

/* Each fills in a move that has its player and its slot. */
void draft_creation(struct draft *draft, struct move *move);
void draft_any_semget(struct draft *draft, struct move *move);
void draft_reading(struct draft *draft, struct move *move);
void draft_setting(struct draft *draft, struct move *move);
void draft_handover(struct draft *draft, struct move *move);
void draft_semop(struct draft *draft, struct move *move);
void draft_release(struct draft *draft, struct move *move, const struct move *wait);
void draft_mistake(struct draft *draft, struct move *move); /* spoils a semctl or semop */
