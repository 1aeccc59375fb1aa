/* Bytes or text that grow as needed. An all-zero buffer is empty and ready. */
#pragma once

#include <stdarg.h>

#include "harness/util/common.h"

struct buffer {
	char *data; /* NULL, or followed by a NUL */
	size_t length;
	size_t capacity;
};

void buffer_reserve(struct buffer *buffer, size_t extra); /* and one more, for the NUL */
void buffer_append(struct buffer *buffer, const void *bytes, size_t size);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vprintf(struct buffer *buffer, const char *format, va_list args) PRINTF_LIKE(2, 0);
const char *buffer_text(const struct buffer *buffer);
void buffer_drop_front(struct buffer *buffer, size_t size);
void buffer_clear(struct buffer *buffer);
void buffer_free(struct buffer *buffer);

/* Appends each line with the margin before it, unless it is empty, and a newline after it. */
void buffer_indent(struct buffer *buffer, const char *lines, const char *margin);
