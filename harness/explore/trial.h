/* Runs one sequence on the target, in a director, and judges each step by the model. */
#pragma once

#include "harness/actor/transcript.h"
#include "harness/explore/faults.h"
#include "harness/run/catalogue.h"

enum trial_end {
	AGREED,
	DIVERGED,
	ABANDONED, /* the system ran out of room, or the model out of outcomes */
};

enum { MOST_ALLOWED = 8 };

/* It points into the transcript and the model, which last until the next trial. */
struct divergence {
	enum symptom symptom;
	trait_set traits;
	size_t move;
	bool move_refused;
	bool timed_out; /* so a busy machine could be all that is wrong */
	struct step *step;
	struct expectation allowed[MOST_ALLOWED];
	size_t allowed_count;
};

struct tally {
	uint64_t sequences, moves;
	uint64_t calls; /* that were judged: the moves' own, and those that read the state after */
};

struct trial {
	enum standard standard;
	const struct faults *faults; /* to steer round */
	int64_t patience_ms;	     /* for a semop to return, or to be counted as waiting */
	int64_t linger_ms;	     /* for a waiter that might yet return */

	struct tally tally;
	struct divergence divergence;
};

/* It leaves no set and no waiter behind. */
enum trial_end run_trial(struct trial *trial, const struct sequence *sequence);
