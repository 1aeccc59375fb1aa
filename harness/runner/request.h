/* What the user asked for, with every file read and checked. harness/cli makes it. */
#pragma once

#include "harness/report/report.h"
#include "harness/tet/catalogue.h"
#include "harness/tet/known_failures.h"
#include "harness/tet/result_codes.h"
#include "reference/model/limits.h"

enum { MOST_JOBS = 64 }; /* the runner holds three descriptors for each */

struct plan_entry {
	const struct assertion *assertion; /* NULL for a scenario's remark */
	const char *remark;		   /* the text of a 70 line, without its quotes */
	bool opens_case;		   /* the first assertion of a TET test case */
};

struct plan {
	struct plan_entry *entries; /* in the order of the journal */
	size_t count;
};

static inline size_t assertions_in(const struct plan *plan)
{
	size_t count = 0;

	for (size_t i = 0; i < plan->count; i++)
		count += plan->entries[i].assertion != NULL;
	return count;
}

struct variable {
	const char *name;
	const char *value;
};

struct settings {
	bool on_reference;	 /* VSX_TARGET, --target */
	enum standard standard;	 /* VSX_STANDARD, --standard */
	int jobs;		 /* VSX_JOBS, --jobs; 0 is one for each processor */
	int deadline_ms;	 /* VSX_TIMEOUT, -t */
	int shrink_ms;		 /* VSX_SHRINK_SECONDS, for each failure */
	bool exhaust_limits;	 /* VSX_EXHAUST_LIMITS */
	long limits[LIMITS];	 /* VSX_SEMMSL and so on; 0 where not given */
	const char *system_name; /* VSX_SYS; NULL where not given */

	const char *file; /* the configuration that was read, or NULL */
	struct variable
		*variables; /* for the journal, each name once: all but VSX_NAME and VSX_SYS */
	size_t variable_count;
};

struct request {
	char *const *argv;
	const char *home; /* the checkout that holds config/ and results/, or NULL */
	struct settings settings;
	const char *program; /* how the user starts this one, as a shell takes it */
	struct plan plan;
	struct known_failures known;
	struct result_code codes[VERDICTS];

	const char *journal_file;   /* -j */
	const char *journal_folder; /* -i */
	enum report_format format;
	bool strict;
	bool verbose;
	bool no_isolation;
};
