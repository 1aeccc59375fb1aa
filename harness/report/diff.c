/* What changed between two runs. */
#include <string.h>

#include "harness/report/formats.h"
#include "harness/report/matrix.h"

enum { OLD, NEW };

enum change { REGRESSION, FIX, OTHER_CHANGE, ADDITION, LOSS, NO_CHANGE };

static const struct {
	const char *heading, *word;
	enum judgement colour;
} changes[NO_CHANGE] = {
	[REGRESSION] = {"REGRESSED", "regressed", FAILED}, [FIX] = {"FIXED", "fixed", PASSED},
	[OTHER_CHANGE] = {"CHANGED", "changed", WARNED},   [ADDITION] = {"ADDED", "added", SKIPPED},
	[LOSS] = {"MISSING", "missing", WARNED},
};

static bool has_test_case(const struct journal *journal, const char *path)
{
	for (size_t i = 0; i < journal->paths.count; i++)
		if (strcmp(journal->paths.keys[i], path) == 0)
			return true;
	return false;
}

static enum change change_in(const struct report *report, const struct row *row)
{
	const struct journal_result *old = row->cells[OLD], *new = row->cells[NEW];
	bool strict = report->options->strict;

	/* A test case as a whole has a result only when it went wrong. */
	if (new &&is_of_whole_case(new) && !old)
		return REGRESSION;
	if (old && is_of_whole_case(old) &&
	    !new &&has_test_case(&report->runs[NEW].journal, old->path))
		return FIX;
	if (!old || !new)
		return old ? LOSS : ADDITION;
	if (same_result(old, new))
		return NO_CHANGE;
	if (judge(new, strict) == FAILED && severity(new->verdict) > severity(old->verdict))
		return REGRESSION;
	if (new->verdict == PASS && (severity(old->verdict) == FAILING || old->verdict == WARNING))
		return FIX;
	return OTHER_CHANGE;
}

static void write_change(const struct report *report, const struct row *row, enum change change)
{
	const struct journal_result *old = row->cells[OLD], *new = row->cells[NEW], *any = row->any;
	bool known = new &&judge(new, report->options->strict) == KNOWN_FAILURE;
	FILE *out = report->out;

	begin_colour(report, changes[change].colour);
	fputs(changes[change].heading, out);
	end_colour(report);
	put(out, PLAIN, "  %s:%s  %s%s%s%s%s%s\n", test_case_name(any->path),
	    result_number(any->ic, any->tp).text, old ? old->name : "", old && new ? " -> " : "",
	    known ? "known " : "", new ? new->name : "", *any->title ? "  " : "", any->title);
	if (new && (change == REGRESSION || report->options->verbose))
		put_lines(out, PLAIN, TEXT_INDENT, new->detail);
}

static void write_changes(const struct report *report, const struct matrix *matrix,
			  const size_t *counts)
{
	FILE *out = report->out;

	for (int side = OLD; side <= NEW; side++) {
		put(out, PLAIN, "%s: %s: ", side == OLD ? "Old" : "New",
		    report->runs[side].journal.file);
		write_totals_line(report, &report->runs[side]);
		write_flaw(report, &report->runs[side]);
	}
	for (enum change change = REGRESSION; change < NO_CHANGE; change++) {
		fputs(counts[change] ? "\n" : "", out);
		for (size_t i = 0; i < matrix->count; i++)
			if (change_in(report, &matrix->rows[i]) == change)
				write_change(report, &matrix->rows[i], change);
	}
	fputc('\n', out);
	for (enum change change = REGRESSION; change < NO_CHANGE; change++)
		fprintf(out, "%zu %s, ", counts[change], changes[change].word);
	fprintf(out, "%zu the same\n", counts[NO_CHANGE]);
}

bool write_diff(const struct report *report)
{
	struct matrix matrix = matrix_of(report->runs, 2);
	size_t counts[NO_CHANGE + 1] = {0};

	for (size_t i = 0; i < matrix.count; i++)
		counts[change_in(report, &matrix.rows[i])]++;
	write_changes(report, &matrix, counts);
	matrix_free(&matrix);
	return !counts[REGRESSION] && !(report->options->strict && counts[LOSS]) &&
	       !report->runs[OLD].journal.flaw && !report->runs[NEW].journal.flaw;
}
