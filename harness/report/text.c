/* The report that a person reads. */
#include <stdlib.h>
#include <string.h>

#include "harness/report/formats.h"
#include "harness/util/alloc.h"
#include "harness/util/buffer.h"
#include "harness/util/words.h"

static bool was_not_run(const struct journal_result *result)
{
	return (result->verdict == UNTESTED || result->verdict == UNSUPPORTED) &&
	       !shows_a_fault(result);
}

/* explore's summary has the seed, and replay's transcript is the answer that was asked for. */
static bool is_worth_showing(const struct run *run, const struct journal_result *result)
{
	if (result->verdict == PASS && !is_of_an_assertion(result->path))
		return true;
	/* Other suites give no reason on a line of its own, so theirs cannot be listed by it. */
	return is_unexpected(judge(result, run->strict)) && !shows_a_fault(result) &&
	       !(run->journal.ours && was_not_run(result));
}

static void write_transcripts(const struct report *report, const struct run *run)
{
	bool gap_due = false;

	for (size_t i = 0; i < run->journal.result_count; i++) {
		const struct journal_result *result = &run->journal.results[i];
		enum judgement judgement = judge(result, run->strict);

		if (!report->options->verbose && !is_worth_showing(run, result))
			continue;
		write_heading_of(report, result, judgement, result->title);
		if (judgement == UNEXPECTED_PASS)
			fputs(TEXT_INDENT UNEXPECTED_PASS_ADVICE "\n", report->out);
		put_lines(report->out, PLAIN, TEXT_INDENT, result->rule);
		put_lines(report->out, PLAIN, TEXT_INDENT, result->detail);
		gap_due = !*result->detail && judgement != UNEXPECTED_PASS;
		fputs(gap_due ? "" : "\n", report->out);
	}
	fputs(gap_due ? "\n" : "", report->out);
}

static void write_reason(const struct report *report, const struct run *run, struct results results)
{
	const struct journal_result *first = results.all[0];
	struct buffer ids = {0};

	print_selections(&ids, results, " ");
	begin_colour(report, judge(first, run->strict));
	put_text(report->out, PLAIN, first->name);
	end_colour(report);
	put(report->out, PLAIN, "  %s\n", ids.data);
	if (*first->detail) {
		fputs(TEXT_INDENT, report->out);
		put_line(report->out, PLAIN, first->detail);
		fputc('\n', report->out);
	}
	buffer_free(&ids);
}

static void write_not_run(const struct report *report, const struct run *run)
{
	struct results *by_reason = allocate(run->journal.result_count, sizeof(*by_reason));
	struct index reasons = {0};
	struct buffer reason = {0};

	for (size_t i = 0; i < run->journal.result_count; i++) {
		const struct journal_result *result = run->by_case[i];

		if (!was_not_run(result))
			continue;
		buffer_clear(&reason);
		buffer_printf(&reason, "%zu %d ", result->name_number, judge(result, run->strict));
		buffer_append(&reason, result->detail, strcspn(result->detail, "\n"));
		add_result(&by_reason[index_of(&reasons, reason.data)], result);
	}
	for (size_t i = 0; i < reasons.count; i++) {
		write_reason(report, run, by_reason[i]);
		free(by_reason[i].all);
	}
	fputs(reasons.count ? "\n" : "", report->out);
	buffer_free(&reason);
	index_free(&reasons);
	free(by_reason);
}

static void write_messages(const struct report *report, const struct journal *journal)
{
	for (size_t i = 0; i < journal->message_count; i++) {
		begin_colour(report, WARNED);
		fputs("warning:", report->out);
		end_colour(report);
		put(report->out, PLAIN, " %s\n", journal->messages[i]);
	}
	fputs(journal->message_count ? "\n" : "", report->out);
}

/* Whether the list of faults tells more than every result's own transcript does. */
static bool is_grouped(const struct run *run)
{
	for (size_t i = 0; i < run->faults.count; i++) {
		const struct group *group = &run->faults.all[i];

		if (group->others.count || group->blocks.count ||
		    (group->is_diagnosed && is_of_an_assertion(group->lead->path)))
			return true;
	}
	return false;
}

static void write_findings(const struct report *report, const struct run *run)
{
	if (!report->options->verbose || is_grouped(run))
		write_faults(report, run);
	write_transcripts(report, run);
	write_totals_table(report, run);
	fputc('\n', report->out);
	if (!report->options->verbose && run->journal.ours)
		write_not_run(report, run);
	write_messages(report, &run->journal);
}

static void write_sudo_hint(FILE *out, const struct journal *journal)
{
	size_t curable = 0;

	for (size_t i = 0; i < journal->result_count; i++)
		curable += journal->results[i].verdict == UNTESTED &&
			   strstr(journal->results[i].detail, "sudo");
	if (curable)
		fprintf(out, "Running with sudo would cover %zu more.\n", curable);
}

static void write_next_commands(const struct report *report, const struct run *run,
				const char *before, const char *after)
{
	struct buffer text = {0};

	print_next_commands(&text, report, run);
	if (text.length) {
		fputs(before, report->out);
		put_lines(report->out, PLAIN, "", text.data);
		fputs(after, report->out);
	}
	buffer_free(&text);
}

void write_text_after_run(const struct report *report, const char *journal_path)
{
	const struct run *run = report->runs;

	write_findings(report, run);
	write_sudo_hint(report->out, &run->journal);
	write_flaw(report, run);
	write_totals_line(report, run);
	if (!journal_path)
		return;
	put(report->out, PLAIN, "Journal: %s\n", journal_path);
	write_next_commands(report, run, "\n", "");
}

void write_text(const struct report *report)
{
	FILE *out = report->out;

	for (const struct run *run = report->runs; run < report->runs + report->count; run++) {
		const struct journal *journal = &run->journal;

		put(out, PLAIN, "Journal: %s\n", journal->file);
		if (strcmp(run->label, journal->file) != 0)
			put(out, PLAIN, "System:  %s\n", run->label);
		if (*journal->started)
			fprintf(out, "Started: %.10s %s\n", journal->started,
				journal->started + 11);
		fprintf(out, "Results: %zu in %zu test case%s\n", journal->result_count,
			journal->paths.count, journal->paths.count == 1 ? "" : "s");
		write_flaw(report, run);
		write_totals_line(report, run);
		fputc('\n', out);
		write_findings(report, run);
		write_next_commands(report, run, "",
				    run + 1 < report->runs + report->count ? "\n" : "");
	}
}
