/*
 * The director's side of explore. Each director runs sequences until it has one new fault to
 * report. The next starts afresh, so that what a faulty system failed to clean up cannot mislead
 * it.
 */
#pragma once

#include "harness/explore/trial.h"

/* A director inherits this from the runner, and sends it back as EVENT_DATA as it changes. */
struct search {
	enum standard standard;
	uint32_t seed;
	int64_t until; /* in monotonic_ms() */

	uint64_t sequence; /* the number of the next, from 1 */
	struct tally tally;
	uint64_t abandoned, unconfirmed;
	char last_abandoned[200]; /* the step at which that was */
	struct faults faults;
	latitude_set departures; /* those that have been reported */
	int64_t usual_ms; /* the longest that the system took to do right after it was suspected */
	bool shrinking;
};

extern struct search search;

/* For the self-check, which wants the same work done however busy the machine is. */
extern bool (*searched_enough)(void);

/* A job's script. It concludes FAIL with a fault, or PASS when the time is up. */
void search_for_a_fault(void);
