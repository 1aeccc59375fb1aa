/*
 * The same numbers on every system (SplitMix64). C leaves the order of arguments and initialisers
 * open, so one statement must not throw twice.
 */
#pragma once

#include <stdint.h>

#include "harness/util/common.h"

struct dice {
	uint64_t state;
};

static inline int below(struct dice *dice, int bound)
{
	uint64_t bits = dice->state += UINT64_C(0x9e3779b97f4a7c15);

	bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
	return (int)((bits ^ bits >> 31) % (uint64_t)bound);
}

static inline bool one_in(struct dice *dice, int times)
{
	return below(dice, times) == 0;
}

#define ANY_OF(dice, array) ((array)[below(dice, (int)COUNT_OF(array))])
