/* The reader's state, and its part that follows test cases and their results. */
#pragma once

#include "harness/tet/journal_fields.h"
#include "harness/util/lines.h"

#define RESULT_SHAPE "220|ACTIVITY TP RESULT-CODE TIME|NAME"

/* One build, execution or cleaning of a test case. Those of a parallel scenario may interleave. */
struct activity {
	int number;
	char *path;
	size_t path_length; /* without " (build)" or " (clean)" */
	enum case_stage stage;
	bool is_open; /* its start was seen, and its end not yet */
	bool any_result, any_failed, any_skipped;
	struct buffer output; /* what it wrote outside any TP */

	bool in_ic, in_tp;
	int ic, tp;
	int started;	     /* the TP, in seconds since midnight */
	unsigned long since; /* the line that began the TP */
	struct buffer text;
	int sequence;		  /* of the latest line of the text */
	unsigned long first_gap;  /* in those numbers */
	unsigned long first_tail; /* a stray line among them that ends as a line of C does */
};

struct reader {
	struct journal *journal;
	struct problem *problem;
	struct line *line;

	struct index activity_numbers;
	struct activity *activities;
	struct activity *latest; /* the next line is nearly always its own */
	size_t first_of_run;	 /* activities before this one are of earlier runs in the file */
	unsigned long runs;

	bool any_line, recognised, lacks_start, lacks_end, in_run, interrupted, plan_seen;
	size_t planned, tests; /* `tests` counts the results of TPs */
	unsigned long last_stray, strays_in_a_row;

	struct buffer wrapped; /* a variable or a message that may go on in the next line */
	int wrapped_code;      /* of its lines, or 0 if there is none */
};

/* Each takes one kind of line. False means that the problem is filled in. */
bool start_case(struct reader *reader, struct journal_line *parts);
bool end_case(struct reader *reader, struct journal_line *parts);
bool cross_boundary(struct reader *reader, struct journal_line *parts);
bool read_result(struct reader *reader, struct journal_line *parts);
void read_text(struct reader *reader, struct journal_line *parts);

/* For one whose end line will not come. */
bool abandon_activity(struct reader *reader, struct activity *activity);

int current_ic(const struct activity *activity);
bool malformed(const struct reader *reader, const char *shape);
void count_stray(struct reader *reader);
