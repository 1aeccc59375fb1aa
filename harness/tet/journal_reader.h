/* Reads any suite's TET journal: docs/reports.md says what it tolerates and what it refuses. */
#pragma once

#include "harness/tet/journal_model.h"
#include "harness/util/problem.h"

/*
 * A journal that was cut off or interrupted is read as far as it goes, and gets a `flaw`.
 * The path may be "-", or a results folder. After true, call journal_free(); after false there is
 * nothing to free.
 */
bool journal_read_file(const char *path, struct journal *journal, struct problem *problem);
bool journal_read_memory(const char *name, const void *bytes, size_t size, struct journal *journal,
			 struct problem *problem);
