/* What a journal says, once read. Its strings are raw bytes, so escape them for output. */
#pragma once

#include "harness/actor/verdict.h"
#include "harness/tet/test_cases.h"
#include "harness/util/buffer.h"
#include "harness/util/index.h"

enum { MAX_RESULT_NAMES = 64, START_TIME_SIZE = 20 };

/* What an --expect list says of a result. */
enum known_failure { NOT_KNOWN, KNOWN_TO_FAIL, KNOWN_INTERMITTENT };

/* Where tcc failed with a test case as a whole, a NORESULT has one of these for its IC and TP. */
enum case_stage { EXECUTION = -1, BUILD = -2, CLEANING = -3 };

struct journal_result {
	const char *path; /* of its test case: "/tset/XPG4.os/ipc/semop/T.semop" */
	size_t test_case; /* that path's number in journal.paths */
	int ic, tp;
	int code;
	const char *name;     /* as the journal spells it: "PASS", "TIME EXPIRED" */
	size_t name_number;   /* in journal.names */
	enum verdict verdict; /* the nearest of ours */
	enum known_failure listing;
	int seconds;
	unsigned long line;	/* where its TP starts */
	const char *title;	/* "" in other suites' journals */
	const char *rule;	/* that a failure breaks, or "" */
	const char *fault;	/* "" unless the attached steps were shrunk: see MARK_FAULT */
	const char *detail;	/* the transcript or reason: lines, each ended by a newline */
	const char *attachment; /* with its marks, or "": see attachment.h */
	char *storage;		/* holds those texts */

	/* Lines, or 0, that cast doubt on an attachment. */
	unsigned long first_gap;  /* it is out of sequence */
	unsigned long first_tail; /* it was skipped, but may be the rest of the one before */
};

struct journal {
	char *file;
	bool ours; /* written by vsx-ipc */
	bool by_root;

	struct journal_result *results; /* in the journal's order */
	size_t result_count;
	struct index paths; /* of test cases, even those without a result */
	struct index names; /* of results */

	char started[START_TIME_SIZE]; /* "2026-06-18T11:15:04", or "" */
	char *system;		       /* the fields of the 5 line, or NULL */
	struct index variable_names;   /* from the 30 lines */
	char **variable_values;
	char *exact_name; /* while reading: what EXACT_VARIABLE has just named */
	char **messages;  /* warnings of the run */
	size_t message_count;

	char *flaw; /* NULL, or why the results are not those of a whole run: "cut off..." */
	unsigned long stray_lines, first_stray_line; /* skipped, as no journal has such lines */
};

/* "5", or "5.2" where an IC and its TP have different numbers; "all", "build" or "clean". */
struct result_number {
	char text[24];
};
struct result_number result_number(int ic, int tp);
void print_id(struct buffer *text, const struct journal_result *result); /* "semop:5" */
bool is_of_whole_case(const struct journal_result *result);

/* For the reader. The result has its path, numbers, seconds and name, which may be "". */
const struct journal_result *journal_add_result(struct journal *journal,
						struct journal_result result,
						const struct buffer *text);
void journal_add_variable(struct journal *journal, char *assignment);
void journal_add_message(struct journal *journal, const char *text);

const char *journal_variable(const struct journal *journal, const char *name); /* or NULL */

/* Tells the user of skipped lines, and of a format later than this program's. */
void journal_warn(const struct journal *journal);
void journal_free(struct journal *journal);
