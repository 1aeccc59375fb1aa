#include "harness/ipc/memory.h"

#include <string.h>

#include "harness/util/alloc.h"

enum { GUARD_BYTES = 256 };

void *guarded_memory(size_t size)
{
	return memset(reallocate(NULL, size + GUARD_BYTES, 1), JUNK, size + GUARD_BYTES);
}

bool guard_is_intact(const void *memory, size_t size)
{
	const unsigned char *guard = (const unsigned char *)memory + size;

	return guard[0] == JUNK && memcmp(guard, guard + 1, GUARD_BYTES - 1) == 0;
}

static void do_nothing(int first, int second, int third, ...)
{
	(void)first, (void)second, (void)third;
}

void (*volatile poison_fourth_argument)(int, int, int, ...) = do_nothing;
