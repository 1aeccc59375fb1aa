/* The syntax of a journal's line. Each take_ function moves the cursor past what it took. */
#pragma once

#include "harness/tet/journal_model.h"

enum line_code {
	RUN_START = 0,
	SYSTEM = 5,
	CASE_START = 10,
	VARIABLE = 30,
	RUN_MESSAGE = 50,
	SCENARIO_TEXT = 70,
	CASE_END = 80,
	USER_ABORT = 90,
	CAPTURED_OUTPUT = 100,
	BUILD_START = 110,
	BUILD_END = 130,
	TP_START = 200,
	TP_RESULT = 220,
	CLEAN_START = 300,
	CLEAN_END = 320,
	IC_START = 400,
	IC_END = 410,
	CASE_MESSAGE = 510,
	TP_TEXT = 520,
	RUN_END = 900,
};

struct journal_line {
	int code;
	char *fields;
	char *text;
};

/* Splits `code|fields|text` in place. A line of any other shape is left as it was. */
bool split_journal_line(char *line, struct journal_line *parts);

/* What a cut leaves of "220|..." or "410|..." looks like the start of a run or a test case. */
bool is_tail_of_line(const struct journal_line *parts);

/* From the fields of a 0 line. It is left as it was if they give no time and date. */
void read_start_time(char *fields, char started[static START_TIME_SIZE]);

/* Turns each \xNN but \x00 back into its byte, in place. */
void undo_escapes(char *text);

bool take_number(char **cursor, int *number);
int take_time(char **cursor);	/* seconds since midnight, or -1 */
char *take_path(char **cursor); /* all before the time: a path may hold spaces */
bool take_prefix(char **cursor, const char *prefix);
bool take_whole_line(char **cursor, const char *words); /* with any blanks, and the newline */
