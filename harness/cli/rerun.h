/* -r and -m: an old journal narrows the plan. */
#pragma once

#include "harness/runner/request.h"
#include "harness/tet/journal_reader.h"

/* A list such as FAIL,UNRESOLVED, as a set for the functions below. */
bool parse_result_names(const char *list, unsigned *wanted, struct problem *problem);

/* Both return the number of assertions that are left. */
size_t keep_for_rerun(struct plan *plan, const struct journal *old, unsigned wanted);
size_t keep_for_resume(struct plan *plan, const struct journal *old, unsigned wanted);

/*
 * Warns of wanted results that the narrowed plan will not run. If nothing at all would run, it is
 * an error that they are explore's, or that no assertion here has their name.
 */
bool account_for_the_rest(const struct plan *plan, const struct journal *old, unsigned wanted,
			  bool resuming, struct problem *problem);
