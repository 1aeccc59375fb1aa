/* The report that a person reads. */
#include <stdlib.h>
#include <string.h>

#include "harness/report/formats.h"
#include "harness/util/alloc.h"
#include "harness/util/buffer.h"
#include "harness/util/words.h"

static bool was_not_run(const struct journal_result *result)
{
	return result->verdict == UNTESTED || result->verdict == UNSUPPORTED;
}

static void write_result(const struct report *report, const struct journal_result *result,
			 enum judgement judgement, bool with_detail)
{
	FILE *out = report->out;

	begin_colour(report, judgement);
	put(out, PLAIN, "%s%s", judgement == KNOWN_FAILURE ? "known " : "", result->name);
	end_colour(report);
	put(out, PLAIN, "  %s %s%s%s\n", test_case_name(result->path),
	    result_number(result->ic, result->tp).text, *result->title ? "  " : "", result->title);
	if (judgement == UNEXPECTED_PASS)
		fputs(TEXT_INDENT UNEXPECTED_PASS_ADVICE "\n", out);
	if (with_detail)
		put_lines(out, PLAIN, TEXT_INDENT, result->detail);
}

/* It has the seed, and how much was tried. */
static bool sums_up_exploring(const struct journal_result *result)
{
	return result->verdict == PASS && is_of_explore(result->path);
}

/* With `verbose` all results; otherwise those that went wrong and were not expected to. */
static void write_in_full(const struct report *report, const struct run *run)
{
	bool gap_due = false;

	for (size_t i = 0; i < run->journal.result_count; i++) {
		const struct journal_result *result = &run->journal.results[i];
		enum judgement judgement = judge(result, run->strict);
		bool wrong = judgement == WARNED || is_unexpected(judgement);

		/* Other suites give no reason on a line of its own, so theirs cannot be grouped. */
		if (!report->options->verbose && !sums_up_exploring(result) &&
		    (!wrong || (run->journal.ours && was_not_run(result))))
			continue;
		write_result(report, result, judgement, true);
		if (*result->attachment && !starts_with(run->journal.file, "/dev/"))
			put(report->out, PLAIN,
			    TEXT_INDENT "as C: run-vsx-ipc repro --from %s %d\n", run->journal.file,
			    result->ic);
		gap_due = !*result->detail && judgement != UNEXPECTED_PASS;
		fputs(gap_due ? "" : "\n", report->out);
	}
	fputs(gap_due ? "\n" : "", report->out);
}

static void write_known_failures(const struct report *report, const struct run *run)
{
	bool any = false;

	for (size_t i = 0; i < run->journal.result_count; i++) {
		if (judge(&run->journal.results[i], run->strict) != KNOWN_FAILURE)
			continue;
		write_result(report, &run->journal.results[i], KNOWN_FAILURE, false);
		any = true;
	}
	fputs(any ? "\n" : "", report->out);
}

/* Results that were not run for one reason, as a selection: "semctl:1,3-6 semop:19". */
struct group {
	const struct journal_result *last;
	struct buffer ids;
	bool in_range; /* `ids` lacks the "-N" for `last` */
};

static void end_range(struct group *group)
{
	if (group->last && group->in_range)
		buffer_printf(&group->ids, "-%d", group->last->ic);
	group->in_range = false;
}

static void add_to_group(struct group *group, const struct journal_result *result)
{
	bool same_case = group->last && group->last->test_case == result->test_case;

	if (same_case && (long long)group->last->ic + 1 == result->ic) {
		group->in_range = true;
	} else {
		end_range(group);
		if (same_case)
			buffer_printf(&group->ids, ",%d", result->ic);
		else
			buffer_printf(&group->ids, " %s:%d", test_case_name(result->path),
				      result->ic);
	}
	group->last = result;
}

static void write_group(const struct report *report, const struct run *run, struct group *group)
{
	end_range(group);
	begin_colour(report, judge(group->last, run->strict));
	put_text(report->out, PLAIN, group->last->name);
	end_colour(report);
	put(report->out, PLAIN, " %s\n", buffer_text(&group->ids));
	if (*group->last->detail) {
		fputs(TEXT_INDENT, report->out);
		put_line(report->out, PLAIN, group->last->detail);
		fputc('\n', report->out);
	}
	buffer_free(&group->ids);
}

static void write_not_run(const struct report *report, const struct run *run)
{
	struct group *groups = allocate(run->journal.result_count, sizeof(*groups));
	struct index reasons = {0};
	struct buffer reason = {0};

	for (size_t i = 0; i < run->journal.result_count; i++) {
		const struct journal_result *result = run->by_case[i];

		if (!was_not_run(result))
			continue;
		buffer_clear(&reason);
		buffer_printf(&reason, "%zu %d ", result->name_number, judge(result, run->strict));
		buffer_append(&reason, result->detail, strcspn(result->detail, "\n"));
		add_to_group(&groups[index_of(&reasons, reason.data)], result);
	}
	for (size_t i = 0; i < reasons.count; i++)
		write_group(report, run, &groups[i]);
	fputs(reasons.count ? "\n" : "", report->out);
	buffer_free(&reason);
	index_free(&reasons);
	free(groups);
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

static void write_findings(const struct report *report, const struct run *run)
{
	write_in_full(report, run);
	if (!report->options->verbose && run->journal.ours) {
		write_known_failures(report, run);
		write_not_run(report, run);
	}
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

void write_text_after_run(const struct report *report, const char *journal_path)
{
	const struct run *run = report->runs;

	write_findings(report, run);
	write_totals_table(report, run);
	fputc('\n', report->out);
	write_sudo_hint(report->out, &run->journal);
	write_flaw(report, run);
	write_totals_line(report, run);
	if (journal_path)
		put(report->out, PLAIN, "Journal: %s\n", journal_path);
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
		write_totals_table(report, run);
		fputc('\n', out);
		write_findings(report, run);
	}
}
