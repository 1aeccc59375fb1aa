/*
 * The one reader of text files. It hides how a file was saved: UTF-8 or UTF-16, with or without a
 * byte-order mark, LF, CRLF or CR, with or without a last newline. Bytes that are not UTF-8 pass
 * through. NULs at the end, which a crash can leave, are dropped; anywhere else they are an error.
 */
#pragma once

#include "harness/util/problem.h"

struct line_limits {
	size_t file_bytes;
	size_t line_bytes;
};

struct line {
	char *text; /* without its ending; NUL-terminated, and the visitor may change it */
	size_t length;
	const char *file;
	unsigned long number; /* from 1 */
	bool unterminated;    /* the file ends in this line, perhaps because it was cut off */
};

/* Returns false, with the problem filled in, to stop the reading. */
typedef bool line_visitor(void *context, struct line *line, struct problem *problem);

bool lines_of_file(const char *path, struct line_limits limits, line_visitor *visit, void *context,
		   struct problem *problem);
bool lines_of_file_or_input(const char *path /* "-" is standard input */, struct line_limits limits,
			    line_visitor *visit, void *context, struct problem *problem);
bool lines_of_memory(const char *name, const void *bytes, size_t size, struct line_limits limits,
		     line_visitor *visit, void *context, struct problem *problem);

/* complain(), with "FILE:LINE: " in front. */
bool complain_at(const struct line *line, struct problem *problem, const char *format, ...)
	PRINTF_LIKE(3, 4);
