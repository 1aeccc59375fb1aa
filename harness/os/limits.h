/* What a system says of its limits, outside the three functions. */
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

/* From sysctl on the BSDs and macOS, and resource controls on illumos. */
void limits_from_system(struct limit limits[LIMITS]);

/* The four limits in /proc/sys/kernel/sem; the others are left alone. */
bool tunable_limits_read(long limits[LIMITS]);
bool tunable_limits_write(const long limits[LIMITS]); /* only in a private namespace! */
