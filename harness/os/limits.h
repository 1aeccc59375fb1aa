/* A limit, as far as it is known. */
#pragma once

#include "harness/util/common.h"
#include "reference/model/limits.h"

struct limit {
	enum { LIMIT_UNKNOWN, LIMIT_NONE, LIMIT_KNOWN } kind;
	long value;
	bool stated; /* by the user, which wins over everything */
	char source[64];
};

/* Sets a limit that is still unknown. A value below 0 means that there is none. */
void limit_learn(struct limit *limit, long value, const char *source);
