#include "harness/runner/diagnoses.h"

#include <stdlib.h>

#include "harness/actor/conclusion.h"
#include "harness/actor/system.h"
#include "harness/diagnose/diagnosis.h"
#include "harness/ipc/facilities.h"
#include "harness/os/clock.h"
#include "harness/runner/guard.h"
#include "harness/step/text.h"
#include "harness/util/alloc.h"
#include "harness/util/words.h"

enum { BUDGETS_IN_A_RUN = 24 };

struct known_diagnosis {
	int64_t began_ms;
	bool is_done;
	struct buffer fault, steps;
};

/* For the job that is being started. */
static const struct buffer *failing_steps;
static int budget_ms;

static void diagnose_failing_steps(void)
{
	struct problem problem;
	struct steps steps;

	if (!parse_steps(failing_steps, facilities, &steps, &problem))
		conclude(UNTESTED, NULL);
	diagnose(&steps, budget_ms);
}

static const struct buffer *steps_of(const struct job *job)
{
	return job->steps.length > 0 ? &job->steps : &job->all_steps;
}

static struct known_diagnosis *known_for(struct diagnoses *diagnoses, const struct job *job)
{
	size_t count = diagnoses->failures.count;
	size_t index = index_of(&diagnoses->failures, steps_of(job)->data);

	if (index == count) {
		diagnoses->known = grow(diagnoses->known, count, sizeof(*diagnoses->known));
		diagnoses->known[index] = (struct known_diagnosis){0};
	}
	return &diagnoses->known[index];
}

/* An assertion that is only blocked has not seen its own rule broken. */
static void cite_rule(struct job *job, const struct assertion *assertion)
{
	const char *standard = assertion->source == LINUX	? "Linux "
			       : assertion->source == POSIX2024 ? "POSIX.1-2024 "
								: "POSIX.1-2017 ";

	if (assertion->source == MANUALS || starts_with(assertion->rule, "VSX4"))
		standard = "";
	if (job->verdict == FAIL || job->verdict == WARNING)
		buffer_printf(&job->rule, "%s%s", standard, assertion->rule);
}

static void take_known(struct job *job, const struct known_diagnosis *known)
{
	if (known->steps.length == 0)
		return;
	buffer_append(&job->fault, known->fault.data, known->fault.length);
	buffer_clear(&job->steps);
	buffer_append(&job->steps, known->steps.data, known->steps.length);
}

/* Shrinking makes many objects, so it is no work for a system that keeps some. */
static void note_leak(struct diagnoses *diagnoses, const struct job *job,
		      const struct assertion *assertion)
{
	diagnoses->leaks |= job->warnings.length > 0 && !would_isolate(assertion->needs);
}

bool begin_diagnosis(struct diagnoses *diagnoses, struct job *job,
		     const struct assertion *assertion)
{
	cite_rule(job, assertion);
	note_leak(diagnoses, job, assertion);
	if (steps_of(job)->length == 0 || (assertion->needs & NEEDS_HOST))
		return false;

	struct known_diagnosis *known = known_for(diagnoses, job);

	if (known->is_done || diagnoses->leaks || told_to_stop() ||
	    diagnoses->spent_ms >= (int64_t)BUDGETS_IN_A_RUN * diagnoses->budget_ms) {
		take_known(job, known);
		return false;
	}
	known->began_ms = monotonic_ms();
	*job = (struct job){.diagnosed = duplicate(job, sizeof(*job))};
	failing_steps = steps_of(job->diagnosed);
	budget_ms = diagnoses->budget_ms;
	job_start(job, assertion->needs, diagnose_failing_steps);
	return true;
}

void end_diagnosis(struct diagnoses *diagnoses, struct job *job, const struct assertion *assertion)
{
	struct job *diagnosed = job->diagnosed;
	struct known_diagnosis *known = known_for(diagnoses, diagnosed);

	diagnoses->spent_ms += monotonic_ms() - known->began_ms;
	if (!known->is_done && job->concluded && job->verdict == FAIL) {
		buffer_append(&known->fault, job->fault.data, job->fault.length);
		buffer_append(&known->steps, job->steps.data, job->steps.length);
	}
	known->is_done = true;
	note_leak(diagnoses, job, assertion);
	buffer_append(&diagnosed->warnings, job->warnings.data, job->warnings.length);
	job_free(job);
	*job = *diagnosed;
	free(diagnosed);
	take_known(job, known);
}

void free_diagnoses(struct diagnoses *diagnoses)
{
	for (size_t i = 0; i < diagnoses->failures.count; i++) {
		buffer_free(&diagnoses->known[i].fault);
		buffer_free(&diagnoses->known[i].steps);
	}
	free(diagnoses->known);
	index_free(&diagnoses->failures);
}
