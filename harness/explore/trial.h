/* Runs one sequence on the target, in a director, and judges each step by the model. */
#pragma once

#include "harness/actor/transcript.h"
#include "harness/explore/faults.h"
#include "harness/runner/catalogue.h"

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
	trait_set of_manuals; /* of the last call so far that only manual pages cover, or 0 */
	bool timed_out;	      /* so a busy machine could be all that is wrong */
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
	struct freedom freedom;
	int64_t patience_ms; /* for a semop to return or be counted, beyond what is usual */
	int64_t linger_ms;   /* for a waiter that might yet return */
	int64_t until;	     /* no move is begun after this, in monotonic_ms() */
	int64_t usual_ms;    /* how slow the system is known to be; the trial raises it */

	struct tally tally;
	struct divergence divergence;
	int64_t longest_wait_ms; /* that ended well */
	latitude_set met;	 /* by the last move */
	latitude_set departures; /* the first that became certain */
	size_t departed_at;	 /* the move */
};

/* It leaves no set and no waiter behind. */
enum trial_end run_trial(struct trial *trial, const struct sequence *sequence);
