/* tetexec.cfg: NAME=value lines. */
#pragma once

#include "harness/tet/input.h"

/* Hears of each assignment in order. The strings last only as long as the call. */
typedef bool assignment_visitor(void *context, const char *name, const char *value,
				const struct line *line, struct problem *problem);

bool read_config(struct input input, assignment_visitor *visit, void *context,
		 struct problem *problem);

/* Splits NAME=value in place, and drops the blanks round each. */
bool split_assignment(char *text, const char **name, char **value, struct problem *problem);
