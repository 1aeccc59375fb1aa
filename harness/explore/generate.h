/*
 * Sequences from a seed. Only the model steers, so no system's answers or limits can change them.
 */
#pragma once

#include <stdint.h>

#include "harness/explore/move.h"

void generate(uint32_t seed, uint64_t number, struct sequence *sequence);
