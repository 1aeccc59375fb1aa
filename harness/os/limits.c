#include "harness/os/limits.h"

#include <stdio.h>

void limit_learn(struct limit *limit, long value, const char *source)
{
	if (limit->kind != LIMIT_UNKNOWN || value == 0)
		return;
	limit->kind = value < 0 ? LIMIT_NONE : LIMIT_KNOWN;
	limit->value = value < 0 ? 0 : value;
	snprintf(limit->source, sizeof(limit->source), "%s", source);
}
