/* Steps as people save them: typed, or pasted with all that a report prints round them. */
#pragma once

#include "harness/step/text.h"

/* Each heading of a report starts new steps. */
struct pasted {
	struct pasted_steps {
		struct steps steps;
		const char *file;
		unsigned long heading; /* its line, or 0 */
	} * all;
	size_t count;
};

/* Adds those of a file; "-" is standard input. Whether or not it succeeds, the caller frees. */
bool read_pasted(const char *path, struct pasted *pasted, struct problem *problem);
void free_pasted(struct pasted *pasted);
