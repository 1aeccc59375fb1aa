/* A known-failure list: docs/configuration.md. */
#pragma once

#include "harness/diagnose/faults.h"
#include "harness/tet/catalogue.h"
#include "harness/tet/input.h"
#include "harness/tet/journal_model.h"

#define INTERMITTENT_WORD "intermittent"
#define EXPLORE_LINE "explore:"

/* All zeros is an empty list. */
struct known_failures {
	bool takes_other_suites; /* whose results a list names as a report does */
	struct index ids;	 /* "semop:5" */
	enum known_failure *listings;
	struct fault *faults; /* that explore may find */
	size_t fault_count;
};

/* Adds to the list. Of two lines for one result, an intermittent one wins. */
bool read_known_failures(struct input input, struct known_failures *known, struct problem *problem);
void free_known_failures(struct known_failures *known);

enum known_failure listing_of_assertion(const struct known_failures *known,
					const struct assertion *assertion);
enum known_failure listing_of_fault(const struct known_failures *known, struct fault fault);
enum known_failure listing_of_result(const struct known_failures *known,
				     const struct journal_result *result);
