#include "harness/util/alloc.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Not fatal(), which needs memory itself. */
static void *checked(void *memory)
{
	if (memory)
		return memory;
	fputs("run-vsx-ipc: out of memory\n", stderr);
	exit(EXIT_TROUBLE);
}

void *allocate(size_t count, size_t size)
{
	return checked(calloc(count ? count : 1, size));
}

void *reallocate(void *old, size_t count, size_t size)
{
	return checked(count > SIZE_MAX / size ? NULL : realloc(old, count ? count * size : 1));
}

void *duplicate(const void *bytes, size_t size)
{
	char *copy = allocate(size + 1, 1);

	return size ? memcpy(copy, bytes, size) : copy;
}

char *duplicate_text(const char *text)
{
	return duplicate(text, strlen(text));
}

void *grow(void *array, size_t count, size_t size)
{
	bool full = (count & (count - 1)) == 0; /* the capacity is always a power of two */

	return full ? reallocate(array, count ? 2 * count : 1, size) : array;
}
