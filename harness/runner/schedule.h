/* Runs a plan's assertions, several at once, and hands them on in the plan's order. */
#pragma once

#include "harness/runner/job.h"
#include "harness/runner/request.h"

/*
 * Called once for each entry; the job is NULL for a remark, and for an assertion that never
 * started. Returns false to stop the run.
 */
typedef bool entry_visitor(const struct request *request, size_t index, const struct job *job);

/* False if the run was stopped before its end. */
bool run_schedule(const struct request *request, entry_visitor *visit);
