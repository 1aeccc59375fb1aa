/* Steps from a seed. The model alone steers them, so they are the same on every system. */
#pragma once

#include "harness/step/facility.h"

enum { GENERATED_OBJECTS = 3 }; /* at once */

struct steps generate(const struct facility *facility, uint32_t seed, uint64_t number);
