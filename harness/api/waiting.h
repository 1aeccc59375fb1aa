/* Calls that block, and calls that race. Nothing here sleeps in the hope that a state comes. */
#pragma once

#include "harness/actor/ask.h"

/* Each returns once the actor is counted as waiting. finish() gives the end of its call. */
void expect_blocks(struct actor *actor, struct call wait);
struct actor *new_waiter(const char *name, struct call wait); /* set-up, as USER */
void expect_still_blocked(struct actor *actor);

/* Waits until one of them has returned, or patience is out; its step is for finish() to give. */
struct actor *first_to_finish(struct actor *one, struct actor *other);

/* Polls, since a woken waiter may take a moment to be counted again. */
void expect_eventually(struct call reading, int value);

/* For contests: up to `most` rounds, or as many as a slow system makes in a second. */
bool another_round(int round, int most);

/* Sends both the call at once, and gives their steps when both have ended. */
void race(struct actor *const rivals[2], struct call what, const struct step *steps[2]);

/* finish() stops it, and has the number of successes as its value. */
void keep_calling(struct actor *actor, struct call what);

/* For more such words: patience that is used up by polls, so that one slow poll cannot take it all.
 */
struct watch {
	int64_t left_ms, most_a_poll, last;
	int round;
};

struct watch watch_for(int64_t milliseconds);
bool keep_watching(struct watch *watch);
