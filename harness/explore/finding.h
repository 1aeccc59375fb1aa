/* A confirmed divergence as a result: its transcript, the outcomes allowed, and a reproducer. */
#pragma once

#include "harness/explore/trial.h"

_Noreturn void conclude_with_finding(const struct divergence *divergence, struct fault fault,
				     uint32_t seed, uint64_t sequence);
