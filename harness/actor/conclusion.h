/* Ending a test from wherever it has got to. */
#pragma once

#include "harness/actor/verdict.h"
#include "harness/util/buffer.h"

struct conclusion {
	enum verdict verdict;
	struct buffer reason; /* a line, or nothing */
};

/* Runs the body. True if that ended in conclude(), which has then replaced the conclusion. */
bool concludes(void (*body)(void), struct conclusion *conclusion);

_Noreturn void conclude(enum verdict verdict, const char *reason, ...) PRINTF_LIKE(2, 3);
