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
	const char *like;		   /* names that are planted with it */
	const char *warned_by, *failed_by; /* selections, for a variant */
	int sequences;			   /* that explore runs on a variant */
};

extern const struct defect defects[]; /* ended by {0} */

/* DEFECT holds a name, or several with blanks between. */
bool planted(const char *name);
bool planted_in_model(const char *name);
