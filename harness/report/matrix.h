/* The results of several runs side by side: a row for each test, a column for each run. */
#pragma once

#include "harness/report/run.h"

struct row {
	const struct journal_result *any;    /* one of its cells, with a title if any has one */
	size_t test_case;		     /* numbered across the runs */
	const struct journal_result **cells; /* NULL where a run lacks it; the worst of repeats */
};

struct matrix {
	struct row *rows; /* by test case, then by number */
	size_t count;
};

struct matrix matrix_of(const struct run *runs, size_t count);
void matrix_free(struct matrix *matrix);

bool same_result(const struct journal_result *a, const struct journal_result *b); /* or NULLs */
