/* The writers of reports. None checks for write errors: report.c does, once. */
#pragma once

#include "harness/report/report.h"
#include "harness/report/run.h"
#include "harness/util/escape.h"

struct report {
	const struct run *runs;
	size_t count;
	const struct report_options *options;
	FILE *out;
};

void write_text(const struct report *report);
void write_text_after_run(const struct report *report, const char *journal_path);
void write_tap(const struct report *report);
void write_junit(const struct report *report);
void write_json(const struct report *report);
void write_html(const struct report *report);
void write_known_failures(const struct report *report);

/* Compares two runs. Returns whether both are whole, and none regressed or, if strict, is lost. */
bool write_diff(const struct report *report);

/* Parts of the text format. */
#define TEXT_INDENT "      "
void begin_colour(const struct report *report, enum judgement judgement);
void end_colour(const struct report *report);
void write_heading_of(const struct report *report, const struct journal_result *result,
		      enum judgement judgement, const char *title);
void write_faults(const struct report *report, const struct run *run);
void print_way_to_program(struct buffer *text, const struct report *report, const struct run *run,
			  const struct group *group);
void print_next_commands(struct buffer *text, const struct report *report, const struct run *run);
void write_flaw(const struct report *report, const struct run *run);
void write_totals_table(const struct report *report, const struct run *run);
void write_totals_line(const struct report *report, const struct run *run);

/* How the lines round a fault's steps begin. pasted.c has to know them again. */
#define OTHERS_LEAD "also fails"
#define WARNINGS_LEAD "also warns in"
#define BLOCKS_LEAD "blocks"
#define UNLISTED_LEAD "not listed as known:"
#define PROGRAM_LEAD "in C:"
#define STEPS_CAPTION "Steps"
#define TRANSCRIPT_CAPTION "Transcript"
#define PROGRAM_CAPTION "As a C program"

/* Parts that the HTML page shares with it. */
void print_count_of_faults(struct buffer *text, const struct run *run);
void print_evidence(struct buffer *text, const struct run *run, const struct group *group);
void print_other_results(struct buffer *text, const struct run *run, const struct group *group);
void write_html_faults(const struct report *report, const struct run *run);
