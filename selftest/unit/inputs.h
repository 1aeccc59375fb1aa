/*
 * What the tests of the command line and its files share. Each gives a result or an error as text.
 */
#pragma once

#include "harness/runner/request.h"
#include "harness/tet/input.h"
#include "harness/util/buffer.h"
#include "selftest/unit/seeded.h"
#include "selftest/unit/suites.h"

struct example {
	const char *given;
	const char *wanted;
};

struct input text_input(const char *text); /* a file named "f" */

/* "semget 1 2; [remark]; semop 5", in a buffer that the next call uses again. */
const char *plan_as_text(const struct plan *plan);

/* Splits at spaces, into memory that the next call uses again. A NULL ends the words. */
char **split_words(const char *text, size_t *count);
