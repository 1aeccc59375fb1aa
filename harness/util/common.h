/* What every file wants. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

enum exit_status {
	EXIT_AS_EXPECTED = 0,
	EXIT_UNEXPECTED = 1, /* a result that nobody declared */
	EXIT_TROUBLE = 2,    /* the run could not be made */
};
