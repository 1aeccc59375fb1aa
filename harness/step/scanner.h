/* Taking words and values off the front of a line of steps. */
#pragma once

#include "harness/step/text.h"

/* Several forms are tried on a line. The one that got furthest says best what is wrong. */
struct scanner {
	const char *at;
	const char *furthest;
	char wanted[160]; /* there */
};

/* Notes what should have come next, and returns false. */
bool scan_failed(struct scanner *scanner, const char *format, ...) PRINTF_LIKE(2, 3);
bool at_line_end(struct scanner *scanner); /* or at a comment */

/* Blanks may stand between any two words or signs. It stops at a %, and fails whole. */
bool scan_text(struct scanner *scanner, const char *text);
bool scan_name(struct scanner *scanner, const char **name);
bool scan_constant(struct scanner *scanner, const struct constant *constants, int *number);
const char *nearest_constant(const struct scanner *scanner, const struct constant *constants);
bool scan_number(struct scanner *scanner, long long least, long long most, long long *number);
bool scan_value(struct scanner *scanner, const struct form *form, struct part part);
bool scan_string(struct scanner *scanner, struct buffer *bytes);
bool scan_list(struct scanner *scanner, const struct form *form, struct list *list);
