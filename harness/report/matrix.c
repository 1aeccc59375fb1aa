#include "harness/report/matrix.h"

#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"
#include "harness/util/buffer.h"

static int by_number(const void *left, const void *right)
{
	const struct row *a = left, *b = right;

	if (a->test_case != b->test_case)
		return COMPARE(a->test_case, b->test_case);
	return a->any->ic != b->any->ic ? COMPARE(a->any->ic, b->any->ic)
					: COMPARE(a->any->tp, b->any->tp);
}

static bool is_worse(const struct journal_result *a, const struct journal_result *b, bool strict)
{
	enum judgement of_a = judge(a, strict), of_b = judge(b, strict);

	return of_a != of_b ? of_a > of_b : severity(a->verdict) > severity(b->verdict);
}

struct matrix matrix_of(const struct run *runs, size_t count)
{
	struct index paths = {0}, tests = {0};
	struct matrix matrix = {.rows = allocate(1, sizeof(struct row))};
	struct buffer key = {0};

	for (size_t column = 0; column < count; column++) {
		for (size_t i = 0; i < runs[column].journal.result_count; i++) {
			const struct journal_result *result = &runs[column].journal.results[i];
			size_t test_case = index_of(&paths, result->path);

			buffer_clear(&key);
			/* explore's numbers are only the order of finding. */
			if (is_of_explore(result->path) && !is_of_whole_case(result))
				buffer_printf(&key, "%zu %s", test_case, result->title);
			else
				buffer_printf(&key, "%zu %d %d", test_case, result->ic, result->tp);

			size_t found = index_of(&tests, key.data);

			if (found == matrix.count) {
				matrix.rows = grow(matrix.rows, matrix.count, sizeof(struct row));
				matrix.rows[matrix.count++] = (struct row){
					result, test_case,
					allocate(count, sizeof(const struct journal_result *))};
			}

			struct row *row = &matrix.rows[found];

			if (!*row->any->title)
				row->any = result;
			if (!row->cells[column] ||
			    is_worse(result, row->cells[column], runs[column].strict))
				row->cells[column] = result;
		}
	}
	qsort(matrix.rows, matrix.count, sizeof(struct row), by_number);
	buffer_free(&key);
	index_free(&paths);
	index_free(&tests);
	return matrix;
}

void matrix_free(struct matrix *matrix)
{
	for (size_t i = 0; i < matrix->count; i++)
		free(matrix->rows[i].cells);
	free(matrix->rows);
}

bool same_result(const struct journal_result *a, const struct journal_result *b)
{
	return a && b ? strcmp(a->name, b->name) == 0 : a == b;
}
