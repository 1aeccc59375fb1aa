/* Some of a journal's results. */
#pragma once

#include "harness/tet/journal_model.h"

/* All zeros is none. The owner frees `all`. */
struct results {
	const struct journal_result **all;
	size_t count;
};

void add_result(struct results *results, const struct journal_result *result);
void sort_results(struct results *results); /* into the journal's order */

/* As selections, with the joint between them: "semctl:1,3-6 semop:19". */
void print_selections(struct buffer *text, struct results results, const char *joint);
