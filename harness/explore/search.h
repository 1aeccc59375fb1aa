/*
 * The side of explore that runs in a test process. Each of those runs sequences until it has one
 * new fault to report. The next starts afresh, so that what a faulty system left cannot mislead it.
 */
#pragma once

#include "harness/diagnose/replay.h"

/* A test process inherits this from the runner, and sends it back as NEWS_DATA as it changes. */
struct search {
	const struct facility *facility;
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

/* A job's body. It concludes FAIL with a fault, or PASS when the time is up. */
void search_for_a_fault(void);
