/* One self-contained page: the faults, and a matrix of tests by systems. */
#include "harness/report/formats.h"
#include "harness/report/matrix.h"
#include "harness/report/page.h"

static bool row_differs(const struct report *report, const struct row *row)
{
	for (size_t i = 1; i < report->count; i++)
		if (!same_result(row->cells[0], row->cells[i]))
			return true;
	return false;
}

static bool row_has_problem(const struct report *report, const struct row *row)
{
	for (size_t i = 0; i < report->count; i++)
		if (row->cells[i] && judge(row->cells[i], report->options->strict) >= WARNED)
			return true;
	return false;
}

static void write_fact(FILE *out, const char *name, const char *value)
{
	if (value && *value)
		put(out, MARKUP, "<dt>%s</dt><dd>%s</dd>\n", name, value);
}

static void write_card(const struct report *report, const struct run *run)
{
	const struct journal *journal = &run->journal;
	struct buffer count = {0};
	FILE *out = report->out;

	if (journal->ours)
		print_count_of_faults(&count, run);
	put(out, MARKUP, "<section class=\"card %s\">\n<header><h2>%s%s%s</h2>\n",
	    runs_are_good(run, 1) ? "good" : "bad", run->label, count.length ? ": " : "",
	    buffer_text(&count));
	buffer_free(&count);
	fputs("<p class=\"totals\">", out);
	for (size_t i = 0; i < journal->names.count; i++)
		put(out, MARKUP, "<span class=\"result %s\">%zu %s%s</span>\n",
		    judgement_names[total_judgement(&run->totals[i])], run->totals[i].count,
		    run->totals[i].name, total_remark(&run->totals[i]).text);
	fputs("</p></header>\n", out);
	if (journal->flaw)
		put(out, MARKUP, "<p class=\"note failed\">INCOMPLETE: %s</p>\n", journal->flaw);
	for (size_t i = 0; i < journal->message_count; i++)
		put(out, MARKUP, "<p class=\"note warned\">warning: %s</p>\n",
		    journal->messages[i]);
	write_html_faults(report, run);
	fputs("<details><summary>About this run</summary><dl>\n", out);
	write_fact(out, "Journal", journal->file);
	write_fact(out, "Started", journal->started);
	write_fact(out, "System", journal->system);
	for (size_t i = 0; i < journal->variable_names.count; i++)
		write_fact(out, journal->variable_names.keys[i], journal->variable_values[i]);
	fputs("</dl></details>\n</section>\n", out);
}

static bool has_transcript(const struct report *report, const struct journal_result *result)
{
	return result &&
	       (*result->detail || judge(result, report->options->strict) == UNEXPECTED_PASS);
}

static void write_cell(const struct report *report, const struct journal_result *result, size_t row,
		       size_t column)
{
	FILE *out = report->out;

	if (!result) {
		fputs("<td><span class=\"result absent\">not run</span></td>", out);
		return;
	}

	enum judgement judgement = judge(result, report->options->strict);
	bool opens = has_transcript(report, result);

	fputs("<td>", out);
	if (opens)
		fprintf(out, "<button aria-expanded=\"false\" aria-controls=\"t%zu-%zu\"", row,
			column);
	else
		fputs("<span", out);
	put(out, MARKUP, " class=\"result %s\">%s%s</%s></td>", judgement_names[judgement],
	    judgement == KNOWN_FAILURE	   ? "known "
	    : judgement == UNEXPECTED_PASS ? "unexpected "
					   : "",
	    result->name, opens ? "button" : "span");
}

static void write_transcript(const struct report *report, const struct journal_result *result,
			     size_t row, size_t column)
{
	enum judgement judgement = judge(result, report->options->strict);
	FILE *out = report->out;

	put(out, MARKUP,
	    "<tr class=\"transcript %s\" id=\"t%zu-%zu\" hidden><td colspan=\"%zu\">"
	    "<div><b>%s on %s</b><pre>\n",
	    judgement_names[judgement], row, column, report->count + 2, result->name,
	    report->runs[column].label);
	if (judgement == UNEXPECTED_PASS)
		fputs(UNEXPECTED_PASS_ADVICE "\n", out);
	put_lines(out, MARKUP, "", result->detail);
	fputs("</pre></div></td></tr>\n", out);
}

static void write_row(const struct report *report, const struct row *row, size_t number)
{
	const char *name = test_case_name(row->any->path);
	struct result_number test = result_number(row->any->ic, row->any->tp);

	fprintf(report->out, "<tbody class=\"%s %s\">",
		row_differs(report, row) ? "differs" : "same",
		row_has_problem(report, row) ? "problem" : "fine");
	put(report->out, MARKUP, "<tr id=\"%s:%s\"><th scope=\"row\">%s:%s</th><td>%s</td>", name,
	    test.text, name, test.text, row->any->title);
	for (size_t i = 0; i < report->count; i++)
		write_cell(report, row->cells[i], number, i);
	fputs("</tr>\n", report->out);
	for (size_t i = 0; i < report->count; i++)
		if (has_transcript(report, row->cells[i]))
			write_transcript(report, row->cells[i], number, i);
	fputs("</tbody>\n", report->out);
}

static void write_switches(const struct report *report, const struct matrix *matrix)
{
	size_t differences = 0, problems = 0;

	for (size_t i = 0; i < matrix->count; i++) {
		differences += row_differs(report, &matrix->rows[i]);
		problems += row_has_problem(report, &matrix->rows[i]);
	}
	if (report->count > 1)
		fprintf(report->out,
			"<input type=\"checkbox\" id=\"differences\">"
			"<label for=\"differences\">Differences only (%zu)</label>\n",
			differences);
	fprintf(report->out,
		"<input type=\"checkbox\" id=\"problems\">"
		"<label for=\"problems\">Failures and warnings only (%zu)</label>\n",
		problems);
}

static void write_table(const struct report *report, const struct matrix *matrix)
{
	FILE *out = report->out;

	fprintf(out,
		"<div class=\"matrix\"><table>\n<thead><tr><th scope=\"col\">Test</th><th scope=\"col\">%s</th>",
		report->runs[0].journal.ours ? "Assertion" : "");
	for (size_t i = 0; i < report->count; i++)
		put(out, MARKUP, "<th scope=\"col\">%s</th>", report->runs[i].label);
	fputs("</tr></thead>\n", out);
	for (size_t i = 0; i < matrix->count; i++)
		write_row(report, &matrix->rows[i], i);
	fputs("</table></div>\n", out);
}

void write_html(const struct report *report)
{
	struct matrix matrix = matrix_of(report->runs, report->count);
	const char *title =
		report->runs[0].journal.ours ? "System V semaphore conformance" : "TET results";
	FILE *out = report->out;

	fprintf(out, "%s<title>%s</title>\n</head>\n<body>\n<h1>%s</h1>\n", page_head, title,
		title);
	for (size_t i = 0; i < report->count; i++)
		write_card(report, &report->runs[i]);
	fputs("<main>\n<h2>Every result</h2>\n", out);
	write_switches(report, &matrix);
	write_table(report, &matrix);
	fprintf(out, "</main>\n%s</body>\n</html>\n", page_script);
	matrix_free(&matrix);
}
