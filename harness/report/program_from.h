/* run-vsx-ipc repro --from: docs/reproducers.md. */
#pragma once

#include "harness/util/problem.h"

/* The words are a selection, or a result's number. With none, it takes the report's first fault. */
bool print_program_from(const char *path, char *const *words, size_t count,
			struct problem *problem);
