/* Calls that block, and calls that race. Nothing here sleeps in the hope that a state comes. */
#pragma once

#include "harness/actor/actor.h"

/* Each returns once the actor is counted as waiting. */
void expect_blocks(struct actor *actor, struct call semop_call);
struct actor *new_waiter(const char *name, struct call semop_call); /* set-up, as USER */

/* The end of an actor's blocked or repeated call. */
const struct step *finish(struct actor *actor);
void expect_still_blocked(struct actor *actor);

/* Waits until one of them has returned, or patience is out; its step is for finish() to give. */
struct actor *first_to_finish(struct actor *one, struct actor *other);

/* Polls GETNCNT or GETZCNT, since a woken waiter may take a moment to be counted again. */
void expect_count(int set, int semnum, int command, int count);

/* For contests: up to `most` rounds, or as many as a slow system makes in a second. */
bool another_round(int round, int most);

/* Waits for others to count a semaphore down to 0. They have hung only if it stops falling. */
void expect_runs_down(int set, unsigned short semnum);

/* Sends both the call at once, and gives their steps when both have ended. */
void race(struct actor *const rivals[2], struct call what, const struct step *steps[2]);

/* finish() stops it, and has the number of successes as its value. */
void keep_calling(struct actor *actor, struct call what);

/* Reads all values many times in a moment, and expects `sound` of every reading. */
void expect_every_reading(int set, bool (*sound)(const unsigned short *values), const char *words);
