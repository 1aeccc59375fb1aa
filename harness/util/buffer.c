#include "harness/util/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"

void buffer_reserve(struct buffer *buffer, size_t extra)
{
	size_t needed = buffer->length + extra + 1;

	if (buffer->data && needed <= buffer->capacity)
		return;
	buffer->capacity = needed > 2 * buffer->capacity ? needed + 64 : 2 * buffer->capacity;
	buffer->data = reallocate(buffer->data, buffer->capacity, 1);
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t size)
{
	buffer_reserve(buffer, size);
	if (size)
		memcpy(buffer->data + buffer->length, bytes, size);
	buffer->length += size;
	buffer->data[buffer->length] = '\0';
}

void buffer_vprintf(struct buffer *buffer, const char *format, va_list args)
{
	va_list again;

	va_copy(again, args);
	int size = vsnprintf(NULL, 0, format, args);

	if (size > 0) {
		buffer_reserve(buffer, (size_t)size);
		vsnprintf(buffer->data + buffer->length, (size_t)size + 1, format, again);
		buffer->length += (size_t)size;
	}
	va_end(again);
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	buffer_vprintf(buffer, format, args);
	va_end(args);
}

const char *buffer_text(const struct buffer *buffer)
{
	return buffer->data ? buffer->data : "";
}

void buffer_drop_front(struct buffer *buffer, size_t size)
{
	if (size == 0)
		return;
	buffer->length -= size;
	memmove(buffer->data, buffer->data + size, buffer->length + 1);
}

void buffer_clear(struct buffer *buffer)
{
	buffer_drop_front(buffer, buffer->length);
}

void buffer_free(struct buffer *buffer)
{
	free(buffer->data);
	*buffer = (struct buffer){0};
}

void buffer_indent(struct buffer *buffer, const char *lines, const char *margin)
{
	while (*lines) {
		int length = (int)strcspn(lines, "\n");

		buffer_printf(buffer, "%s%.*s\n", length ? margin : "", length, lines);
		lines += length + (lines[length] == '\n');
	}
}
