#pragma once

#include "harness/actor/call.h"
#include "harness/actor/target.h"

/* The one place where a target is called. The caller frees the result's values. */
struct result perform(const struct target *target, const struct call *call);
