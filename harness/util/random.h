/*
 * The same numbers on every system (SplitMix64). C leaves the order of arguments and initialisers
 * open, so one statement must not draw twice.
 */
#pragma once

#include <stdint.h>

#include "harness/util/common.h"

struct random {
	uint64_t state;
};

static inline int below(struct random *random, int bound)
{
	uint64_t bits = random->state += UINT64_C(0x9e3779b97f4a7c15);

	bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
	return (int)((bits ^ bits >> 31) % (uint64_t)bound);
}

static inline bool one_in(struct random *random, int times)
{
	return below(random, times) == 0;
}

#define ANY_OF(random, array) ((array)[below(random, (int)COUNT_OF(array))])
