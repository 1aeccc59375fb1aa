/* A file that a person writes: a configuration, a scenario, result codes or known failures. */
#pragma once

#include "harness/util/lines.h"

enum { INPUT_FILE_BYTES = 1 << 20, INPUT_LINE_BYTES = 1 << 14 };

struct input {
	const char *name;
	const void *bytes; /* NULL: read the file of that name */
	size_t size;
};

/* The visitor's complaint gets "FILE:LINE: " in front. */
bool read_input(struct input input, line_visitor *visit, void *context, struct problem *problem);

/* Cuts off a comment, whose # is outside double quotes, and the blanks round what is left. */
char *without_comment(char *text);

/* `name`, taken to be in the folder that holds `file`. The caller frees it. */
char *path_beside(const char *file, const char *name);
