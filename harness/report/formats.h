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

/* Compares two runs. Returns whether both are whole, and none regressed or, if strict, is lost. */
bool write_diff(const struct report *report);

/* Parts of the text format. */
#define TEXT_INDENT "      "
void begin_colour(const struct report *report, enum judgement judgement);
void end_colour(const struct report *report);
void write_flaw(const struct report *report, const struct run *run);
void write_totals_table(const struct report *report, const struct run *run);
void write_totals_line(const struct report *report, const struct run *run);
