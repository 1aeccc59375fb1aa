/* Writes a TET journal: docs/journal.md. Any text may be given; it is escaped and wrapped. */
#pragma once

#include <sys/types.h>
#include <time.h>

#include "harness/util/buffer.h"

struct journal_writer {
	int fd;
	int error;	    /* errno of the first write that failed */
	struct buffer text; /* all of it, for the report */
	size_t written;
	int activity; /* the number of the latest test case */
	bool case_is_open;
	struct buffer messages; /* held until the test case ends, since readers nest strictly */
};

struct journal_entry {
	int number;
	pid_t pid;
	time_t began, ended;
	const char *text; /* in lines */
	int code;
	const char *name;
};

void journal_begin(struct journal_writer *journal, int fd, char *const *argv);
void journal_begin_configuration(struct journal_writer *journal, const char *file);
void journal_variable_line(struct journal_writer *journal, const char *name, const char *format,
			   ...) PRINTF_LIKE(3, 4);
void journal_end_configuration(struct journal_writer *journal);
void journal_total(struct journal_writer *journal, size_t total);

/* Each of these two ends the test case before it. `ic_list` is NULL when all are run. */
void journal_remark(struct journal_writer *journal, const char *text);
void journal_begin_case(struct journal_writer *journal, const char *path, size_t count,
			const char *ic_list);

void journal_result(struct journal_writer *journal, const struct journal_entry *entry);
void journal_messages(struct journal_writer *journal, const char *lines);
void journal_end(struct journal_writer *journal, bool interrupted);

/* Nothing reaches the file before this, so it never holds half a result. False after an error. */
bool journal_flush(struct journal_writer *journal);
