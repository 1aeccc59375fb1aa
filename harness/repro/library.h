/* The C that reproducers share. A program gets only the pieces that it names. */
#pragma once

#include "harness/util/buffer.h"

/*
 * A piece is used if its name stands in the code that follows it. Within a piece, a line that
 * starts with "?NAME " is kept on the same terms, and "$NAME" is a blank to fill in.
 */
struct piece {
	const char *name; /* NULL: always */
	const char *text;
};

struct blank {
	const char *name; /* with its $; NULL ends a list */
	struct buffer text;
};

extern const struct piece pieces[]; /* in the order of a program; ended by {0} */

/* Appends the headers and pieces that `code` needs, and then that. */
void link_program(struct buffer *program, const char *code, const struct blank *blanks);
