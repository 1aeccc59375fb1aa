/* The Test Anything Protocol, version 13. */
#include "harness/report/formats.h"

static void begin_test(const struct report *report, const struct run *run, bool ok, size_t number)
{
	fprintf(report->out, "%sok %zu - ", ok ? "" : "not ", number);
	if (report->count > 1)
		put(report->out, TAP_DESCRIPTION, "%s: ", run->label);
}

static void write_test(const struct report *report, const struct run *run,
		       const struct journal_result *result, size_t number)
{
	enum judgement judgement = judge(result, run->strict);
	FILE *out = report->out;

	begin_test(report, run, !is_unexpected(judgement) && judgement != KNOWN_FAILURE, number);
	put(out, TAP_DESCRIPTION, "%s:%s%s%s", test_case_name(result->path),
	    result_number(result->ic, result->tp).text, *result->title ? " " : "", result->title);
	if (judgement == KNOWN_FAILURE)
		fputs(" # TODO known failure", out);
	if (judgement == SKIPPED) {
		put(out, TAP_DESCRIPTION, " # SKIP %s", result->name);
		if (run->journal.ours && *result->detail) {
			fputs(": ", out);
			put_line(out, TAP_DESCRIPTION, result->detail);
		}
	}
	fputc('\n', out);

	if (judgement == UNEXPECTED_PASS)
		fputs("# " UNEXPECTED_PASS_ADVICE "\n", out);
	else if (judgement >= WARNED)
		put(out, PLAIN, "# result: %s\n", result->name);
	if (judgement >= WARNED || report->options->verbose)
		put_lines(out, PLAIN, "#   ", result->detail);
}

void write_tap(const struct report *report)
{
	const struct run *end = report->runs + report->count;
	size_t planned = 0, number = 0;

	for (const struct run *run = report->runs; run < end; run++)
		planned += run->journal.result_count + (run->journal.flaw != NULL);
	fprintf(report->out, "TAP version 13\n1..%zu\n", planned);

	for (const struct run *run = report->runs; run < end; run++) {
		const struct journal *journal = &run->journal;

		for (size_t i = 0; i < journal->result_count; i++)
			write_test(report, run, &journal->results[i], ++number);
		if (journal->flaw) {
			begin_test(report, run, false, ++number);
			put(report->out, TAP_DESCRIPTION, "INCOMPLETE: %s\n", journal->flaw);
		}
		for (size_t i = 0; i < journal->message_count; i++)
			put(report->out, PLAIN, "# warning: %s\n", journal->messages[i]);
	}
}
