#pragma once

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

struct defect {
	const char *name;
	const char *description;
	const char *arguments; /* selections that catch a defect, or a variant's options */
	bool conforms;	       /* it is a variant */
	bool on_host;
};

extern const struct defect defects[]; /* ended by {0} */

static inline bool planted(const char *name)
{
	static const char *chosen;

	if (!chosen)
		chosen = getenv("DEFECT");
	return chosen && strcmp(chosen, name) == 0;
}

bool planted_in_core(const char *name);
