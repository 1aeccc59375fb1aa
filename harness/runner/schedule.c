#include "harness/runner/schedule.h"

#include <stdlib.h>

#include "harness/actor/conclusion.h"
#include "harness/actor/system.h"
#include "harness/os/process.h"
#include "harness/runner/diagnoses.h"
#include "harness/runner/guard.h"
#include "harness/runner/progress.h"
#include "harness/util/alloc.h"

enum {
	USUAL_SETS = 2,		   /* for an assertion that does not say */
	SETS_OF_SMALL_SYSTEM = 10, /* NetBSD and OpenBSD, with 60 semaphores between them */
	SEMAPHORES_A_SET = 6,
	MOST_SETS = 64,
	MOST_AUTOMATIC_JOBS = 8,
	CLOCK_LOOKAHEAD = 512, /* entries; a scenario can be very long */
};

struct schedule {
	const struct request *request;
	struct diagnoses diagnoses;
	struct job **jobs; /* by entry; NULL before its start */
	size_t oldest;	   /* the first entry that was not handed on */
	size_t next_plain, next_clock;
	size_t active[MOST_JOBS];
	int active_count;
	int width, set_budget;
	size_t total, done, wrong;
	bool stopping;
};

static const struct assertion *assertion_at(const struct schedule *schedule, size_t index)
{
	return schedule->request->plan.entries[index].assertion;
}

static int set_budget(void)
{
	long sets = the_system.limits[LIMIT_SEMMNI].value;
	long by_semaphores = the_system.limits[LIMIT_SEMMNS].value / SEMAPHORES_A_SET;

	if (sets == 0)
		return SETS_OF_SMALL_SYSTEM;
	if (by_semaphores > 0 && by_semaphores < sets)
		sets = by_semaphores;
	if (sets <= SETS_OF_SMALL_SYSTEM)
		return (int)sets;
	sets /= 4; /* the rest is for other programs */
	return sets < SETS_OF_SMALL_SYSTEM ? SETS_OF_SMALL_SYSTEM
	       : sets > MOST_SETS	   ? MOST_SETS
					   : (int)sets;
}

/* Its share of the namespace that assertions have in common. */
static int sets_taken(const struct schedule *schedule, const struct assertion *assertion)
{
	if (would_isolate(assertion->needs) || (assertion->needs & NEEDS_HOST))
		return 0;
	if (assertion->needs & NEEDS_SOLITUDE)
		return schedule->set_budget;
	return assertion->sets ? assertion->sets : USUAL_SETS;
}

/* A job that only waits leaves its place to another, unless the user set the number. */
static bool has_free_place(const struct schedule *schedule)
{
	int working = 0;

	for (int i = 0; i < schedule->active_count; i++) {
		enum job_state state = schedule->jobs[schedule->active[i]]->state;

		working += state == JOB_WORKING ||
			   (state == JOB_STALLED && schedule->request->settings.jobs > 0);
	}
	return working < schedule->width;
}

static bool may_start(const struct schedule *schedule, size_t index)
{
	int wanted = sets_taken(schedule, assertion_at(schedule, index)), taken = 0;

	for (int i = 0; i < schedule->active_count; i++)
		taken += sets_taken(schedule, assertion_at(schedule, schedule->active[i]));
	return schedule->active_count < MOST_JOBS && has_free_place(schedule) &&
	       (wanted == 0 || taken == 0 || taken + wanted <= schedule->set_budget);
}

static void only_on_a_host(void)
{
	conclude(UNSUPPORTED, "the reference has none of Linux's additions");
}

static void start(struct schedule *schedule, size_t index)
{
	const struct assertion *assertion = assertion_at(schedule, index);
	struct job *job = schedule->jobs[index] = allocate(1, sizeof(*job));

	schedule->active[schedule->active_count++] = index;
	if (assertion->source == LINUX && the_system.target == &reference_target)
		job_start(job, NEEDS_HOST, only_on_a_host);
	else
		job_start(job, assertion->needs, assertion->run);
}

/* Starts what it can of the assertions that do, or do not, wait for the clock. */
static void start_more(struct schedule *schedule, size_t *next, bool with_clock, size_t end)
{
	for (; *next < end && *next < schedule->request->plan.count; ++*next) {
		const struct assertion *assertion = assertion_at(schedule, *next);

		if (!assertion || ((assertion->needs & NEEDS_CLOCK) != 0) != with_clock)
			continue;
		if (!may_start(schedule, *next))
			return;
		start(schedule, *next);
	}
}

/* Those that wait for the clock go first, so that they all wait for the same second. */
static void keep_busy(struct schedule *schedule)
{
	for (int i = 0; i < schedule->active_count; i++) {
		struct job *job = schedule->jobs[schedule->active[i]];

		if (job->state == JOB_READY && has_free_place(schedule))
			job_resume(job);
	}
	start_more(schedule, &schedule->next_clock, true, schedule->oldest + CLOCK_LOOKAHEAD);
	start_more(schedule, &schedule->next_plain, false, schedule->oldest + CLOCK_LOOKAHEAD);
}

/* What cannot fail the run by being wrong does not fail it by being out of reach. */
static void soften(struct job *job)
{
	struct buffer text = {0};

	if (job->verdict == FAIL)
		job->verdict = WARNING;
	if (job->verdict != UNRESOLVED)
		return;
	job->verdict = UNTESTED;

	/* The reason follows the transcript, but UNTESTED has it in the first line. */
	const char *lines = buffer_text(&job->text);
	size_t last_line = job->text.length > 0 ? job->text.length - 1 : 0;

	while (last_line > 0 && lines[last_line - 1] != '\n')
		last_line--;
	buffer_printf(&text, "%s%.*s", lines + last_line, (int)last_line, lines);
	buffer_free(&job->text);
	job->text = text;
}

static void collect_finished(struct schedule *schedule)
{
	for (int i = schedule->active_count; i-- > 0;) {
		const struct assertion *assertion = assertion_at(schedule, schedule->active[i]);
		struct job *job = schedule->jobs[schedule->active[i]];

		if (job->state != JOB_DONE)
			continue;
		if (!job->diagnosed && (assertion->lenient || assertion->source == MANUALS))
			soften(job);
		if (job->diagnosed)
			end_diagnosis(&schedule->diagnoses, job, assertion);
		else if (begin_diagnosis(&schedule->diagnoses, job, assertion))
			continue;
		schedule->done++;
		schedule->wrong += is_failure(job->verdict);
		schedule->active[i] = schedule->active[--schedule->active_count];
	}
}

/* Once all has stopped, it passes over the entries that never ran, to keep those that did. */
static void hand_on(struct schedule *schedule, entry_visitor *visit, bool past_gaps)
{
	for (; schedule->oldest < schedule->request->plan.count; schedule->oldest++) {
		struct job *job = schedule->jobs[schedule->oldest];

		if (!past_gaps && assertion_at(schedule, schedule->oldest) &&
		    !(job && job->state == JOB_DONE))
			return;
		if (!visit(schedule->request, schedule->oldest, job))
			schedule->stopping = true;
		if (job)
			job_free(job);
		free(job);
	}
}

static void show_progress(const struct schedule *schedule)
{
	if (schedule->active_count == 0)
		return;

	const struct assertion *latest =
		assertion_at(schedule, schedule->active[schedule->active_count - 1]);

	progress_show("%zu of %zu done, %zu not as they should be; running %s %d", schedule->done,
		      schedule->total, schedule->wrong, latest->interface, latest->number);
}

bool run_schedule(const struct request *request, entry_visitor *visit)
{
	int processors = processor_count();
	struct schedule schedule = {
		.request = request,
		.jobs = allocate(request->plan.count, sizeof(struct job *)),
		.width = request->settings.jobs		    ? request->settings.jobs
			 : processors < MOST_AUTOMATIC_JOBS ? processors
							    : MOST_AUTOMATIC_JOBS,
		.diagnoses = {.budget_ms = request->settings.shrink_ms},
		.set_budget = set_budget(),
		.total = assertions_in(&request->plan),
	};

	while (schedule.oldest < request->plan.count && !schedule.stopping && !told_to_stop()) {
		keep_busy(&schedule);
		show_progress(&schedule);
		if (jobs_running())
			jobs_attend();
		collect_finished(&schedule);
		hand_on(&schedule, visit, false);
	}

	bool complete = schedule.done == schedule.total && !schedule.stopping && !told_to_stop();

	schedule.diagnoses.budget_ms = 0;
	jobs_stop();
	while (jobs_running())
		jobs_attend();
	collect_finished(&schedule);
	hand_on(&schedule, visit, true);
	free_diagnoses(&schedule.diagnoses);
	free(schedule.jobs);
	return complete;
}
