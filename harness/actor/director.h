/*
 * The director is an assertion's own process. It never calls the target, which may hang or crash:
 * it tells actors to, so it always lives to give a verdict and to clean up.
 */
#pragma once

#include <stdint.h>

#include "harness/actor/channel.h"
#include "harness/tet/verdict.h"

enum { PAUSE_MS = 500 }; /* a process that has not run for so long was paused or starved */

/* What a director tells the runner. */
enum event {
	EVENT_SCRATCH, /* a folder's path */
	EVENT_PARKED,  /* it is only waiting for the clock */
	EVENT_READY,   /* the clock has moved; it goes on when the runner answers */
	EVENT_STALLED, /* a call is slow to return, so it is not using a processor */
	EVENT_RENEWED, /* its deadline starts again */
	EVENT_WARNING, /* text */
	EVENT_RESULT,  /* an enum verdict, then text */
	EVENT_TIDY,    /* nothing is left to clean up */
	EVENT_DATA,    /* for whoever started the job */
};

/* Takes the place that `needs` asks for, runs the script, concludes and cleans up. */
_Noreturn void direct(struct channel *runner, unsigned needs, void (*script)(void));

/* Ends the assertion. The reason may be NULL; the transcript is added where it helps. */
_Noreturn void conclude(enum verdict verdict, const char *reason, ...) PRINTF_LIKE(2, 3);

/* If set, it sees every verdict before the runner does, while the transcript still stands. */
extern void (*on_conclusion)(enum verdict verdict);

void tell_runner(enum event event, const void *body, size_t size);
void director_leave_child(void); /* in a new actor: close what is the director's */

/* The deadline starts again at each answer. One call may take half of it, or else it has hung. */
int64_t patience_ms(void);
void renew_deadline(void);

/*
 * False if nothing came by `until`, in monotonic_ms(). It does not return once the deadline has
 * passed, nor once the runner has hung up. An answer that is `vital` for cleaning up is given a
 * second in spite of all three.
 */
bool await_readable(int fd, int64_t until, bool vital);

/* A short pause between polls for a state, longer each round. False once `until` has passed. */
bool keep_polling(int round, int64_t until);

/* Returns once every later timestamp must differ from every earlier one. */
void await_next_second(void);
