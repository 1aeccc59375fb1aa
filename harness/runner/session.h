/* What every command that runs jobs does before and after them. */
#pragma once

#include "harness/runner/job.h"
#include "harness/runner/request.h"
#include "harness/tet/journal_writer.h"

/* Posts the guard, starts the reference if it is the target, and probes the system. */
void session_begin(const struct request *request);

/* The same, with a journal, whose heading it writes. */
struct journal_writer *session_begin_with_journal(const struct request *request);

/* VSX_SYS, or else what the system calls itself. It may hold any bytes. */
const char *session_system_name(void);

/* A finished job as one result of the open test case. False if tet_code says to abort. */
bool session_record(const struct request *request, const struct job *job, int number,
		    const char *title, enum known_failure known);

void session_end(void);

/* Closes the journal, shows the report that was asked for, and returns the exit status. */
enum exit_status session_end_with_report(const struct request *request, bool interrupted);
