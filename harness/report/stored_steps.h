/* The steps that a journal keeps with a result, and the C program that they give. */
#pragma once

#include "harness/step/text.h"
#include "harness/tet/journal_model.h"

/* False, with no steps, if it has none or they are damaged. */
bool read_stored_steps(const struct journal *journal, const struct journal_result *result,
		       struct steps *steps, struct problem *problem);

/* As text, unless something else than steps is needed to show the failure. */
bool print_stored_steps(struct buffer *text, const struct journal *journal,
			const struct journal_result *result);

/* Older journals hold the program itself. */
bool write_stored_program(struct buffer *program, const struct journal *journal,
			  const struct journal_result *result, const char *title,
			  struct problem *problem);
