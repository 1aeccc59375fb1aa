/* Telling a person what is wrong with a line of steps. */
#pragma once

#include "harness/step/scanner.h"

/* Calls differ from C's, so a slip among the arguments comes with how that call is written. */
bool complain_of_syntax(const struct step_reader *reader, const struct scanner *scanner,
			const struct line *line, struct problem *problem);
