/* Running a driver from a test program. */
#pragma once

#include <stdio.h>
#include <sys/types.h>

#include "harness/tet/catalogue.h"
#include "harness/tet/journal_model.h"

struct launch {
	pid_t pid;
	FILE *output; /* a temporary file */
};

/* `words` are more arguments, parted by spaces. `defect` goes in DEFECT, unless it is NULL. */
struct launch launch_driver(const char *driver, const char *defect, const char *const *arguments,
			    const char *words);

/* Once it has ended: the journal that it wrote to standard output. */
struct journal journal_of(struct launch *launch);

const struct journal_result *result_for(const struct journal *journal,
					const struct assertion *assertion);

const char *name_of(const struct assertion *assertion); /* "semop:5" */

/* Whether CK_RUN_SUITE and CK_RUN_CASE leave this test case in. */
bool is_wanted(const char *suite, const char *test_case);
