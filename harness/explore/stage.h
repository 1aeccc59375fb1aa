/* A sequence while it runs: what trial.c, settle.c, look.c and judge.c share. */
#pragma once

#include "harness/explore/players.h"
#include "harness/explore/trial.h"

struct set_notes {
	int model_id;
	int key; /* as in a move */
	enum player maker;
	bool values_unknown; /* none were promised, and none could be set yet */
	bool is_new;
};

struct stage {
	struct trial *trial;
	struct scene scene;
	struct set_notes sets[SLOTS];
	struct outcomes *outcomes;

	trait_set history;   /* the lasting traits so far */
	trait_set traits;    /* of the present move, with those */
	unsigned overlooked; /* a bit for each symptom */

	/* The model's clock counts steps, so each of its timestamps names the step that made it. */
	struct step *steps[2 * MOST_MOVES + 1];
	time_t now;
};

/*
 * judge.c. The outcomes of the mask that allow a step's result; if there is none, the trial's
 * divergence says why. A step of a `player` ends its call, and any other only reads.
 */
outcome_mask judge_ending(struct stage *stage, outcome_mask mask, enum player player,
			  struct step *step);
outcome_mask judge_reading(struct stage *stage, outcome_mask mask, const struct ipc_caller *reader,
			   int slot, struct step *step);

/* look.c. The same for all that can be read of a set, which may be nothing. */
outcome_mask look_at(struct stage *stage, outcome_mask mask, int slot);
bool can_count_waiters(const struct stage *stage, int slot);
struct sem_status status_in_model(const struct stage *stage, outcome_mask mask, int slot);

/* settle.c. Follows waiters and the sets in `slots`, a bit for each, until an outcome fits them. */
enum trial_end settle(struct stage *stage, unsigned slots, int least_rounds);

/* It says nothing of conformance that others have used up the system's sets or undo entries. */
bool ran_out_of_room(const struct step *step);
