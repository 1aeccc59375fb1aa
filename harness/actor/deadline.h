/* How a test process waits: never past its deadline, and always listening to the runner. */
#pragma once

#include <stdint.h>

#include "harness/actor/channel.h"

enum { PAUSE_MS = 500 }; /* a process that has not run for so long was paused or starved */

/* What a test process tells the runner. */
enum news {
	NEWS_SCRATCH,	/* a folder's path */
	NEWS_PARKED,	/* it is only waiting for the clock */
	NEWS_READY,	/* the clock has moved; it goes on when the runner answers */
	NEWS_STALLED,	/* a call is slow to return, so it is not using a processor */
	NEWS_RENEWED,	/* its deadline starts again */
	NEWS_WARNING,	/* text */
	NEWS_STEPS,	/* the text of those that lead to a failure */
	NEWS_ALL_STEPS, /* the text of all, where no one of them failed */
	NEWS_FAULT,	/* text: what the journal says of the fault that they show */
	NEWS_RESULT,	/* an enum verdict, then text */
	NEWS_TIDY,	/* nothing is left to clean up */
	NEWS_DATA,	/* for whoever started the job */
};

void listen_to_runner(struct channel *channel);
void tell_runner(enum news news, const void *body, size_t size);
void warn_runner(const char *format, ...) PRINTF_LIKE(1, 2);
void disown_runner(void); /* in a new actor */
bool runner_has_hung_up(void);
void stop_listening_to_runner(void); /* for the clean-up, which gets a deadline of its own */

/* The deadline starts again at each answer. One call may take half of it, or else it has hung. */
int64_t patience_ms(void);
void renew_deadline(void);
bool was_paused(void);

/*
 * False if nothing came by `until`, in monotonic_ms(). It concludes once the deadline has passed,
 * or the runner has hung up. An answer that is `vital` for cleaning up is given a second in spite
 * of all three.
 */
bool await_readable(int fd, int64_t until, bool vital);

/* A short pause between polls for a state, longer each round. False once `until` has passed. */
bool keep_polling(int round, int64_t until);

void park_until_next_second(void);
