/*
 * Runs steps on the target, in a test process, and judges each by the model. A step that cannot be
 * made when its turn comes is passed over, so any part of some steps can be replayed too.
 */
#pragma once

#include "harness/diagnose/faults.h"
#include "harness/diagnose/outcomes.h"

enum replay_end {
	AGREED,
	DIVERGED,
	ABANDONED, /* the system ran out of room, or the model out of outcomes */
};

struct divergence {
	enum aspect symptom;
	feature_set features;
	size_t index;		/* among the steps that were given */
	feature_set of_manuals; /* of the last call so far that only manual pages cover, or 0 */
	bool timed_out;		/* so a busy machine could be all that is wrong */
	struct step *step;	/* in the transcript, with what was expected of it */
};

struct tally {
	uint64_t sequences, steps;
	uint64_t calls; /* that were judged: the steps' own, and those that read the state after */
};

struct replay {
	const struct facility *facility;
	const struct faults *faults; /* to steer round */
	struct freedom freedom;
	size_t most_objects; /* at once */
	int64_t patience_ms; /* for a call that may wait to return or be counted, beyond the usual
			      */
	int64_t linger_ms;   /* for a waiter that might yet return */
	int64_t until;	     /* no step is begun after this, in monotonic_ms() */
	int64_t usual_ms;    /* how slow the system is known to be; the replay raises it */

	struct tally tally;
	struct divergence divergence;
	int64_t longest_wait_ms; /* that ended well */
	latitude_set met;	 /* by the last step */
	latitude_set departures; /* the first that became certain */
	size_t departed_at;	 /* the index of that step */
};

/* It starts a new transcript, and leaves no object and no waiter behind. */
enum replay_end replay_steps(struct replay *replay, const struct steps *steps);
