/* A journal, judged and counted: what every format is given. */
#pragma once

#include "harness/report/groups.h"
#include "harness/report/judge.h"

/* The results of one name. */
struct total {
	const char *name;
	size_t name_number;
	int code;
	enum verdict verdict;
	size_t count;
	size_t judged[JUDGEMENTS];
};

struct run {
	struct journal journal;
	char *label; /* of the system; no two runs of a report share one */
	bool strict;

	struct total totals[MAX_RESULT_NAMES]; /* journal.names.count of them, by code */
	size_t unexpected;
	struct groups faults;

	/* Test case N has the results from by_case[case_start[N]] to before case_start[N + 1]. */
	const struct journal_result **by_case;
	size_t *case_start;
};

/* Fills in the rest of runs whose journals have been read. */
void runs_prepare(struct run *runs, size_t count, bool strict);
void runs_free(struct run *runs, size_t count);

/* The worst among a fault's results; KNOWN_FAILURE if the list has all that would fail the run. */
enum judgement judge_group(const struct run *run, const struct group *group);

bool runs_are_good(const struct run *runs, size_t count);

/* The worst judgement among the results of one name. */
enum judgement total_judgement(const struct total *total);

/* "", or a remark such as " (2 known)". */
struct remark {
	char text[48];
};
struct remark total_remark(const struct total *total);
