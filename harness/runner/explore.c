/* The runner's side: one result for each fault as it is found, and then one for all the rest. */
#include "harness/runner/explore.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "harness/actor/conclusion.h"
#include "harness/actor/system.h"
#include "harness/diagnose/fault_text.h"
#include "harness/explore/search.h"
#include "harness/ipc/facilities.h"
#include "harness/os/clock.h"
#include "harness/runner/guard.h"
#include "harness/runner/progress.h"
#include "harness/runner/session.h"
#include "harness/tet/test_cases.h"

struct exploration {
	const struct request *request;
	struct journal_writer *journal;
	int results;
	bool aborted;
};

uint32_t any_seed(void)
{
	return (uint32_t)((uint64_t)time(NULL) * 1009 + (uint64_t)getpid()) % 1000000;
}

static void take_news(const void *body, size_t size)
{
	int64_t left_ms = search.until - monotonic_ms();

	memcpy(&search, body, size);
	progress_show("%" PRIu64 " sequences, %zu faults, %" PRId64 " s left%s",
		      search.tally.sequences, search.faults.count,
		      left_ms > 0 ? (left_ms + 999) / 1000 : 0,
		      search.shrinking ? "; shrinking" : "");
}

static void record_result(struct exploration *exploration, struct job *job, const char *title,
			  enum known_failure known)
{
	if (exploration->aborted)
		return;
	exploration->aborted =
		!session_record(exploration->request, job, ++exploration->results, title, known);
	exploration->aborted |= !journal_flush(exploration->journal);
}

/* Whether there may be more to find. */
static bool search_once(struct exploration *exploration)
{
	struct job job = {.on_data = take_news};
	struct buffer title = {0};

	job_run(&job, 0, search_for_a_fault);

	bool found = job.concluded && job.verdict == FAIL;

	if (found) {
		struct fault fault = search.faults.known[search.faults.count - 1];

		job.verdict = fault.gravity == BREACH ? FAIL : WARNING;
		describe_fault(&title, fault);
		record_result(exploration, &job, buffer_text(&title),
			      listing_of_fault(&exploration->request->known, fault));
	} else if (job.concluded && job.verdict != PASS) {
		record_result(exploration, &job, "Exploring had to stop", NOT_KNOWN);
	}
	journal_messages(exploration->journal, buffer_text(&job.warnings));
	buffer_free(&title);
	job_free(&job);
	return found;
}

static void record_summary(struct exploration *exploration, time_t began)
{
	const struct tally *tally = &search.tally;
	const char *title = search.faults.count
				    ? "Sequences that avoid the faults above agree with the model"
				    : "Generated sequences agree with the model";
	struct job job = {.verdict = PASS, .began = began, .ended = time(NULL), .pid = getpid()};

	buffer_printf(&job.text,
		      "--seed %" PRIu32 ": %" PRIu64 " sequences, %" PRIu64 " steps, %" PRIu64
		      " calls checked\n",
		      search.seed, tally->sequences, tally->steps, tally->calls);
	if (search.abandoned)
		buffer_printf(&job.text,
			      "%" PRIu64 " were cut short for lack of room, the last at %s\n",
			      search.abandoned, search.last_abandoned);
	if (search.unconfirmed)
		buffer_printf(&job.text, "%" PRIu64 " diverged, but not when they were replayed\n",
			      search.unconfirmed);
	if (search.abandoned > tally->sequences / 2 || tally->calls == 0) {
		job.verdict = UNRESOLVED;
		title = "Too few sequences ran to their end to say more";
	}
	record_result(exploration, &job, title, NOT_KNOWN);
	job_free(&job);
}

static void need_identities(void)
{
	need(NEEDS_IDENTITIES | NEEDS_ACCESS_PRIVILEGE | NEEDS_CONTROL_PRIVILEGE);
	conclude(PASS, NULL);
}

/* A test process says best what is lacking, and how to get it. */
static void record_what_was_out_of_reach(struct exploration *exploration)
{
	struct job job = {0};

	job_run(&job, NEEDS_NO_NAMESPACE, need_identities);
	if (job.concluded && job.verdict == UNTESTED)
		record_result(exploration, &job, "Sequences with other users, and privileged ones",
			      NOT_KNOWN);
	job_free(&job);
}

enum exit_status explore(const struct request *request, uint32_t seed, int milliseconds)
{
	struct exploration exploration = {request, session_begin_with_journal(request),
					  .results = 0};
	time_t began = time(NULL);

	search = (struct search){facilities[0], seed, monotonic_ms() + milliseconds, .sequence = 1};
	journal_begin_case(exploration.journal, test_case_of("explore"), 0, NULL);
	while (!told_to_stop() && search_once(&exploration) && !exploration.aborted &&
	       search.faults.count < MOST_FAULTS)
		continue;
	if (search.tally.sequences > 0)
		record_summary(&exploration, began);
	if (!told_to_stop())
		record_what_was_out_of_reach(&exploration);
	return session_end_with_report(request, told_to_stop() || exploration.aborted);
}
