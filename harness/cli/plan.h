/* From selections and scenarios to the list of what will run. */
#pragma once

#include "harness/cli/options.h"
#include "harness/runner/request.h"
#include "harness/tet/scenario.h"

struct plan_filter {
	enum standard standard;
	struct word_list only;	 /* -y */
	struct word_list except; /* -n */
};

/*
 * Each operand is a scenario's name or a selection; with none, the scenario is "all". The plan's
 * remarks point into `scenarios`. The caller frees plan->entries, even after a failure.
 */
bool make_plan(struct word_list operands, struct scenario_file *scenarios,
	       const struct plan_filter *filter, struct plan *plan, struct problem *problem);

/* Drops each assertion whose element of `keep` is false, and counts those that are left. */
size_t narrow_plan(struct plan *plan, const bool *keep);
