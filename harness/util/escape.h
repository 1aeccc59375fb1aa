/*
 * Makes text from a file or a user safe to show. In every format a control character, a character
 * that reorders or breaks lines, or a byte that is not UTF-8 is spelled out: \x1b, \u202e, \xff.
 */
#pragma once

#include <stdio.h>

#include "harness/util/buffer.h"

enum syntax {
	PLAIN,
	TAP_DESCRIPTION,
	MARKUP, /* XML and HTML: content, or an attribute in double quotes */
	JSON,	/* inside a string's quotes */
};

void put_text(FILE *out, enum syntax syntax, const char *text);

/* As PLAIN, into a buffer. Only the control characters in `allowed` stay as they are. */
void append_plain(struct buffer *buffer, const char *text, const char *allowed);

/* As one word of a shell's command, quoted if need be. */
void append_for_shell(struct buffer *buffer, const char *word);
void append_path_for_shell(struct buffer *buffer, const char *path); /* never like an option */

/* Writes up to the first newline, and returns what follows it. */
const char *put_line(FILE *out, enum syntax syntax, const char *text);

/* Writes each line with `indent` before it and a newline after it. */
void put_lines(FILE *out, enum syntax syntax, const char *indent, const char *text);

/* fprintf() for %s, which it escapes, %d, %zu and %%. */
void put(FILE *out, enum syntax syntax, const char *format, ...) PRINTF_LIKE(3, 4);
