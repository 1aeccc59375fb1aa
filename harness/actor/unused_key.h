/* Keys that have no object. Only those that these have found may be used. */
#pragma once

#include "harness/step/facility.h"

key_t find_unused_key(const struct facility *facility);
bool claim_if_unused(const struct facility *facility, key_t key);
