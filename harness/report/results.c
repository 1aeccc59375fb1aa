#include "harness/report/results.h"

#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"

void add_result(struct results *results, const struct journal_result *result)
{
	results->all = grow(results->all, results->count, sizeof(const struct journal_result *));
	results->all[results->count++] = result;
}

static int by_place(const void *left, const void *right)
{
	const struct journal_result *const *a = left, *const *b = right;

	return COMPARE(*a, *b);
}

void sort_results(struct results *results)
{
	if (results->count > 1)
		qsort(results->all, results->count, sizeof(const struct journal_result *),
		      by_place);
}

/* Another suite's results are named one by one. */
static bool share_a_selection(const struct journal_result *a, const struct journal_result *b)
{
	return a->test_case == b->test_case && *test_case_name(a->path) != '/' &&
	       !is_of_whole_case(a) && !is_of_whole_case(b);
}

static bool follows(struct results results, size_t index)
{
	return index > 0 && index < results.count &&
	       share_a_selection(results.all[index - 1], results.all[index]) &&
	       (long long)results.all[index - 1]->ic + 1 == results.all[index]->ic;
}

void print_selections(struct buffer *text, struct results results, const char *joint)
{
	for (size_t i = 0; i < results.count; i++) {
		const struct journal_result *result = results.all[i];

		if (follows(results, i) && follows(results, i + 1))
			continue;
		if (i > 0 && share_a_selection(results.all[i - 1], result)) {
			buffer_printf(text, "%c%d", follows(results, i) ? '-' : ',', result->ic);
			continue;
		}
		buffer_printf(text, "%s", i ? joint : "");
		print_id(text, result);
	}
}
