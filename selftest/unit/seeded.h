/* The same numbers on every system, for property tests. */
#pragma once

#include <stdint.h>

static inline uint32_t seeded_below(uint32_t *seed, uint32_t bound)
{
	*seed = *seed * 1664525u + 1013904223u;
	return (*seed >> 8) % bound;
}
