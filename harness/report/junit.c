/* JUnit XML, as Jenkins and GitLab read it: a testsuite for each test case of each journal. */
#include "harness/report/formats.h"

enum outcome { SUCCESS, FAILURE, ERROR, SKIP, OUTCOMES };

struct counts {
	size_t tests;
	size_t of[OUTCOMES];
	size_t seconds;
};

static enum outcome outcome_of(const struct journal_result *result, enum judgement judgement)
{
	if (judgement == SKIPPED || judgement == KNOWN_FAILURE)
		return SKIP;
	if (!is_unexpected(judgement))
		return SUCCESS;
	return result->verdict == UNRESOLVED || result->verdict == NORESULT ? ERROR : FAILURE;
}

static void count_results(struct counts *counts, const struct run *run, size_t first, size_t end)
{
	for (size_t i = first; i < end; i++) {
		counts->tests++;
		counts->of[outcome_of(run->by_case[i], judge(run->by_case[i], run->strict))]++;
		counts->seconds += (size_t)run->by_case[i]->seconds;
	}
}

static void count_flaw(struct counts *counts, const struct run *run)
{
	counts->tests += run->journal.flaw != NULL;
	counts->of[ERROR] += run->journal.flaw != NULL;
}

static void write_counts(FILE *out, const struct counts *counts)
{
	fprintf(out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%zu\"", counts->tests,
		counts->of[FAILURE], counts->of[ERROR], counts->seconds);
}

/* CI servers merge tests of one name, so with several journals the system is part of it. */
static void write_suite_name(const struct report *report, const struct run *run, const char *name)
{
	if (report->count > 1)
		put(report->out, MARKUP, "\"%s: %s\"", run->label, name);
	else
		put(report->out, MARKUP, "\"%s\"", name);
}

static void begin_suite(const struct report *report, const struct run *run, const char *name,
			const struct counts *counts)
{
	fputs("  <testsuite name=", report->out);
	write_suite_name(report, run, name);
	write_counts(report->out, counts);
	fprintf(report->out, " skipped=\"%zu\"", counts->of[SKIP]);
	if (*run->journal.started)
		fprintf(report->out, " timestamp=\"%s\"", run->journal.started);
	fputs(">\n", report->out);
}

static void write_message(FILE *out, const struct run *run, const struct journal_result *result,
			  enum judgement judgement)
{
	if (judgement == UNEXPECTED_PASS) {
		fputs(UNEXPECTED_PASS_ADVICE, out);
		return;
	}
	put(out, MARKUP, "%s%s", judgement == KNOWN_FAILURE ? "known " : "", result->name);
	if ((run->journal.ours || is_of_whole_case(result)) && *result->detail) {
		fputs(": ", out);
		put_line(out, MARKUP, result->detail);
	}
}

static void write_case(const struct report *report, const struct run *run,
		       const struct journal_result *result)
{
	enum judgement judgement = judge(result, run->strict);
	enum outcome outcome = outcome_of(result, judgement);
	const char *name = test_case_name(result->path);
	FILE *out = report->out;

	fputs("    <testcase classname=", out);
	write_suite_name(report, run, name);
	put(out, MARKUP, " name=\"%s:%s%s%s\" time=\"%d\">", name,
	    result_number(result->ic, result->tp).text, *result->title ? " " : "", result->title,
	    result->seconds);
	if (outcome == SKIP) {
		fputs("<skipped message=\"", out);
		write_message(out, run, result, judgement);
		fputs("\"/>", out);
	}
	if (outcome == FAILURE || outcome == ERROR) {
		const char *element = outcome == ERROR ? "error" : "failure";

		put(out, MARKUP, "<%s type=\"%s\" message=\"", element, result->name);
		write_message(out, run, result, judgement);
		fputs("\">", out);
		put_lines(out, MARKUP, "", result->detail);
		fprintf(out, "</%s>", element);
	} else if (judgement >= WARNED || (report->options->verbose && *result->detail)) {
		put(out, MARKUP, "<system-out>%s\n", result->name);
		put_lines(out, MARKUP, "", result->detail);
		fputs("</system-out>", out);
	}
	fputs("</testcase>\n", out);
}

/* What is wrong with the run as a whole. */
static void write_journal_suite(const struct report *report, const struct run *run)
{
	const struct journal *journal = &run->journal;
	struct counts counts = {0};
	FILE *out = report->out;

	if (!journal->flaw && !journal->message_count)
		return;
	count_flaw(&counts, run);
	begin_suite(report, run, "journal", &counts);
	if (journal->flaw) {
		fputs("    <testcase classname=", out);
		write_suite_name(report, run, "journal");
		put(out, MARKUP,
		    " name=\"the run is complete\" time=\"0\">"
		    "<error type=\"INCOMPLETE\" message=\"%s\"/></testcase>\n",
		    journal->flaw);
	}
	fputs("    <system-err>", out);
	for (size_t i = 0; i < journal->message_count; i++)
		put(out, MARKUP, "warning: %s\n", journal->messages[i]);
	fputs("</system-err>\n  </testsuite>\n", out);
}

static void write_suites(const struct report *report, const struct run *run)
{
	for (size_t i = 0; i < run->journal.paths.count; i++) {
		struct counts counts = {0};

		count_results(&counts, run, run->case_start[i], run->case_start[i + 1]);
		begin_suite(report, run, test_case_name(run->journal.paths.keys[i]), &counts);
		for (size_t at = run->case_start[i]; at < run->case_start[i + 1]; at++)
			write_case(report, run, run->by_case[at]);
		fputs("  </testsuite>\n", report->out);
	}
	write_journal_suite(report, run);
}

void write_junit(const struct report *report)
{
	struct counts counts = {0};

	for (size_t i = 0; i < report->count; i++) {
		count_results(&counts, &report->runs[i], 0, report->runs[i].journal.result_count);
		count_flaw(&counts, &report->runs[i]);
	}
	fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites", report->out);
	write_counts(report->out, &counts);
	fputs(">\n", report->out);
	for (size_t i = 0; i < report->count; i++)
		write_suites(report, &report->runs[i]);
	fputs("</testsuites>\n", report->out);
}
