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

	/* Only where every step is needed. */
	IMPOSSIBLE,   /* a step makes no sense after those before it */
	OUT_OF_SCOPE, /* it cannot be tried, or judged, here */
};

#define SOME_WAIT_ENDS                                                            \
	"this wait, or another, to end" /* the one thing that it expects in words \
					 */

/* What is read after each step. Waiters are always counted, to know that they have begun. */
enum readings { READ_ALL, READ_CONTENTS, READ_NOTHING };

struct divergence {
	enum aspect symptom;
	feature_set features;
	size_t index;		 /* among the steps that were given */
	feature_set of_manuals;	 /* of the last call so far that only manual pages cover, or 0 */
	bool timed_out;		 /* so a busy machine could be all that is wrong */
	bool blames_the_reading; /* which was none of the steps given */
	struct step *step;	 /* in the transcript, with what was expected of it */
};

struct tally {
	uint64_t sequences, steps;
	uint64_t calls; /* that were judged: the steps' own, and those that read the state after */
};

struct replay {
	const struct facility *facility;
	const struct faults *faults; /* to steer round, or NULL */
	struct freedom freedom;
	enum readings readings;
	unsigned overlooked; /* a bit for each symptom */
	bool needs_every_step;
	size_t most_objects; /* at once, or 0 */
	int64_t patience_ms; /* for a call that may wait to return or be counted, beyond the usual
			      */
	int64_t linger_ms;   /* for a waiter that might yet return */
	int64_t until;	     /* no step is begun after this, in monotonic_ms(); or 0 */
	int64_t usual_ms;    /* how slow the system is known to be; the replay raises it */

	struct tally tally;
	struct divergence divergence;
	const char *obstacle;	 /* why it ended, unless it agreed or diverged */
	int64_t longest_wait_ms; /* that ended well */
	latitude_set met;	 /* by the last step */
	latitude_set departures; /* the first that became certain */
	size_t departed_at;	 /* the index of that step */
};

/* It starts a new transcript, and leaves no object and no waiter behind. */
enum replay_end replay_steps(struct replay *replay, const struct steps *steps);
