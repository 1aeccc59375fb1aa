/* The totals of the text format. */
#include <string.h>

#include "harness/report/formats.h"

enum { WIDEST_NAME = 48, NARROWEST_COLUMN = 5, ROWS_UNDER_A_HEADING = 50 };

static const char heading[] = "test case";

void begin_colour(const struct report *report, enum judgement judgement)
{
	static const char *const colours[JUDGEMENTS] = {
		[SKIPPED] = "36",
		[PASSED] = "32",
		[WARNED] = "33",
		[KNOWN_FAILURE] = "35",
		[UNEXPECTED_PASS] = "1;31",
		[FAILED] = "1;31",
	};

	if (report->options->colour)
		fprintf(report->out, "\033[%sm", colours[judgement]);
}

void end_colour(const struct report *report)
{
	if (report->options->colour)
		fputs("\033[0m", report->out);
}

void write_flaw(const struct report *report, const struct run *run)
{
	if (!run->journal.flaw)
		return;
	begin_colour(report, FAILED);
	fputs("INCOMPLETE", report->out);
	end_colour(report);
	put(report->out, PLAIN, "  %s\n", run->journal.flaw);
}

static int width_of(const char *text)
{
	int width = 0;

	for (; *text; text++)
		width += (*text & 0xc0) != 0x80;
	return width;
}

static int column_width(const struct total *total)
{
	int width = width_of(total->name);

	return 2 + (width > NARROWEST_COLUMN ? width : NARROWEST_COLUMN);
}

static void write_left(FILE *out, const char *name, int width)
{
	put_text(out, PLAIN, name);
	for (int column = width_of(name); column < width; column++)
		fputc(' ', out);
}

static void write_heading(FILE *out, const struct run *run, int name_width)
{
	write_left(out, heading, name_width);
	for (size_t i = 0; i < run->journal.names.count; i++) {
		write_left(out, "", column_width(&run->totals[i]) - width_of(run->totals[i].name));
		put_text(out, PLAIN, run->totals[i].name);
	}
	fputc('\n', out);
}

/* Counts the results from by_case[first] to before by_case[end]. */
static void write_row(const struct report *report, const struct run *run, size_t first, size_t end)
{
	size_t counts[MAX_RESULT_NAMES] = {0};
	enum judgement worst[MAX_RESULT_NAMES] = {SKIPPED};

	for (size_t i = first; i < end; i++) {
		size_t name = run->by_case[i]->name_number;
		enum judgement judgement = judge(run->by_case[i], run->strict);

		counts[name]++;
		if (judgement > worst[name])
			worst[name] = judgement;
	}
	for (size_t i = 0; i < run->journal.names.count; i++) {
		size_t name = run->totals[i].name_number;
		int width = column_width(&run->totals[i]);

		if (counts[name]) {
			begin_colour(report, worst[name]);
			fprintf(report->out, "%*zu", width, counts[name]);
			end_colour(report);
		} else {
			fprintf(report->out, "%*s", width, "-");
		}
	}
	fputs(first == end ? "  (no results)\n" : "\n", report->out);
}

void write_totals_table(const struct report *report, const struct run *run)
{
	const struct index *paths = &run->journal.paths;
	int name_width = width_of(heading);

	if (paths->count == 0)
		return;
	for (size_t i = 0; i < paths->count; i++) {
		int width = width_of(test_case_name(paths->keys[i]));

		if (width > name_width)
			name_width = width < WIDEST_NAME ? width : WIDEST_NAME;
	}
	for (size_t i = 0; i < paths->count; i++) {
		if (i % ROWS_UNDER_A_HEADING == 0) {
			fputs(i ? "\n" : "", report->out);
			write_heading(report->out, run, name_width);
		}
		write_left(report->out, test_case_name(paths->keys[i]), name_width);
		write_row(report, run, run->case_start[i], run->case_start[i + 1]);
	}
	if (paths->count > 1) {
		write_left(report->out, "total", name_width);
		write_row(report, run, 0, run->journal.result_count);
	}
}

void write_totals_line(const struct report *report, const struct run *run)
{
	for (size_t i = 0; i < run->journal.names.count; i++) {
		const struct total *total = &run->totals[i];
		enum judgement judgement = total_judgement(total);

		fputs(i ? ", " : "", report->out);
		begin_colour(report, run->journal.flaw && judgement == PASSED ? WARNED : judgement);
		put(report->out, PLAIN, "%zu %s%s", total->count, total->name,
		    total_remark(total).text);
		end_colour(report);
	}
	fputs(run->journal.result_count ? "\n" : "no results\n", report->out);
}
