/* The configuration variables, from wherever they come. */
#pragma once

#include "harness/cli/options.h"
#include "harness/runner/request.h"
#include "harness/tet/input.h"

#define CODES_VARIABLE "TET_RESCODES_FILE"

struct assignment {
	char *name;
	char *value;
	unsigned long line; /* in the file; 0 if it came from elsewhere */
	const char *origin; /* the file, or what else set it */
	size_t order;
};

struct configuration {
	struct settings settings; /* its strings point into the assignments */
	struct assignment *assignments;
	size_t count;
};

/*
 * The last of a name wins: the defaults, the file (if its name is not NULL), the environment, -v,
 * and the options that stand for variables. Call free_configuration() even after a failure.
 */
bool configure(struct input file, char *const *environment, const struct arguments *arguments,
	       struct configuration *configuration, struct problem *problem);
void free_configuration(struct configuration *configuration);

const struct assignment *find_assignment(const struct configuration *configuration,
					 const char *name);
void warn_of_unknown_names(const struct configuration *configuration, char *const *environment);
