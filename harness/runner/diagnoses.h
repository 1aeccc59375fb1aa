/* After an assertion has failed, a second job in its place shrinks its steps. The verdict stays. */
#pragma once

#include "harness/api/entry.h"
#include "harness/runner/job.h"
#include "harness/util/index.h"

/* All zeros but for the budget. */
struct diagnoses {
	int budget_ms; /* for each */
	int64_t spent_ms;
	bool leaks;	       /* something was left outside a private namespace */
	struct index failures; /* by their steps: many assertions fail in one control */
	struct known_diagnosis *known;
};

/* False if the job needs none, or has got one at once. Otherwise it is running again. */
bool begin_diagnosis(struct diagnoses *diagnoses, struct job *job,
		     const struct assertion *assertion);

/* Once that is done, makes the job the assertion's again, with the fault if one was found. */
void end_diagnosis(struct diagnoses *diagnoses, struct job *job, const struct assertion *assertion);

void free_diagnoses(struct diagnoses *diagnoses);
