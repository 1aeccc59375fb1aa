/* Errors for the user, one line each. */
#pragma once

#include "harness/util/common.h"

/* Readers hand their error back in one of these, so that tests and the fuzzer can go on. */
struct problem {
	char text[1024]; /* "FILE:LINE: cause" */
};

/* Fills in the problem and returns false. */
bool complain(struct problem *problem, const char *format, ...) PRINTF_LIKE(2, 3);

void warn_user(const char *format, ...) PRINTF_LIKE(1, 2);
void warn_user_of_each(const char *lines);			 /* each ends in a newline */
_Noreturn void fatal(const char *format, ...) PRINTF_LIKE(1, 2); /* exits with EXIT_TROUBLE */
