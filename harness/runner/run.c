#include "harness/runner/run.h"

#include <string.h>

#include "harness/runner/schedule.h"
#include "harness/runner/session.h"
#include "harness/tet/selection.h"

static struct journal_writer *journal;
static size_t case_start; /* the entry that opens the test case of the latest one */
static bool case_is_open, aborted, skipping;

static size_t assertions_of(const char *interface)
{
	size_t count = 0;

	for (size_t i = 0; i < catalogue_size(); i++)
		count += strcmp(catalogue_at(i)->interface, interface) == 0;
	return count;
}

/* The number of an entry that carries the test case on, or else 0. */
static int follower(const struct plan *plan, size_t index)
{
	const struct plan_entry *entry = &plan->entries[index];

	return index < plan->count && entry->assertion && !entry->opens_case
		       ? entry->assertion->number
		       : 0;
}

static void open_case(const struct plan *plan)
{
	const struct assertion *opener = plan->entries[case_start].assertion;
	const char *interface = opener->interface;
	struct buffer list = {0};
	size_t end = case_start + 1;

	for (int first = opener->number; first;) {
		int last = first;

		while (follower(plan, end) == last + 1)
			last = follower(plan, end++);
		buffer_printf(&list, "%s%d", list.length ? "," : "", first);
		if (last > first)
			buffer_printf(&list, "-%d", last);
		first = follower(plan, end);
		end += first != 0;
	}
	journal_begin_case(journal, test_case_of(interface), end - case_start,
			   end - case_start == assertions_of(interface) ? NULL
									: buffer_text(&list));
	buffer_free(&list);
	case_is_open = true;
}

static bool write_entry(const struct request *request, size_t index, const struct job *job)
{
	const struct plan_entry *entry = &request->plan.entries[index];

	if (entry->opens_case || !entry->assertion) {
		case_start = index;
		case_is_open = false;
	}
	if (!entry->assertion && !skipping && !aborted)
		journal_remark(journal, entry->remark);
	if (entry->assertion && !(job && job->concluded))
		skipping = true;
	if (entry->assertion && job && job->concluded && !aborted) {
		if (!case_is_open)
			open_case(&request->plan);
		aborted = !session_record(request, job, entry->assertion->number,
					  entry->assertion->title,
					  listing_of_assertion(&request->known, entry->assertion));
	}
	if (job)
		journal_messages(journal, buffer_text(&job->warnings));
	return journal_flush(journal) && !aborted;
}

enum exit_status run_assertions(const struct request *request)
{
	journal = session_begin_with_journal(request);
	journal_total(journal, assertions_in(&request->plan));

	bool complete = journal_flush(journal) && run_schedule(request, write_entry);

	return session_end_with_report(request, !complete);
}
