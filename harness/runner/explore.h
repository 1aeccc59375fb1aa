/* run-vsx-ipc explore: docs/exploring.md. */
#pragma once

#include <stdint.h>

#include "harness/runner/request.h"

enum { LARGEST_SEED = INT32_MAX, USUAL_EXPLORING_MS = 10000 };

uint32_t any_seed(void);
enum exit_status explore(const struct request *request, uint32_t seed, int milliseconds);
