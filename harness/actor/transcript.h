/* Everything that a test's actors did, in order. It is the message when something fails. */
#pragma once

#include "harness/step/step.h"
#include "harness/util/buffer.h"

#define SET_UP_FAILED "a step of the set-up failed, so nothing can be said"

struct transcript {
	struct steps steps;
	int checks;	  /* that held, outside any control */
	const char *file; /* where the assertion last was */
	int line;
	const struct step *failed; /* or NULL */
	bool is_spoilt;		   /* by something from outside, so that failure shows no fault */
	struct buffer remarks;	   /* on that step, in lines */
};

extern struct transcript transcript;

struct step *record(struct step *step);
void discard(struct step *step); /* frees one, unless it was recorded */
void record_failure(const struct step *step, struct expectation wanted);

void note(const char *format, ...) PRINTF_LIKE(1, 2);
void note_opaque(const char *format, ...) PRINTF_LIKE(1, 2);

void mark_place(const char *file, int line);
void clear_transcript(void);
