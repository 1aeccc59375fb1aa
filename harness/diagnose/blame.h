/* Which call is at fault in some shrunk steps, and what follows from that. */
#pragma once

#include "harness/diagnose/faults.h"

/* In a test process, whose transcript shows it. So many steps did before they were made plainer. */
void tell_fault(struct fault fault, size_t needed_steps);

/* The standard and section, for where no assertion names a better one. */
void name_rule(struct buffer *text, struct fault fault, const struct steps *steps,
	       bool under_posix2024);

/* How well an assertion's title says what these steps show. Below 0, it is about something else. */
int fit_of_title(const char *function, const char *title, struct fault fault,
		 const struct steps *steps);
