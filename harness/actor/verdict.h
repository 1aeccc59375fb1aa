/* The results that this suite gives. */
#pragma once

#include <stdbool.h>

enum verdict { PASS, FAIL, UNRESOLVED, UNSUPPORTED, UNTESTED, NORESULT, WARNING, VERDICTS };

const char *verdict_name(enum verdict verdict);
int verdict_code(enum verdict verdict); /* TET's and VSX's number for it */
bool is_failure(enum verdict verdict);
