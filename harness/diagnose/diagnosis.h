/* From the steps of a failed assertion to the few that show its fault. */
#pragma once

#include "harness/step/step.h"

/*
 * The last step has what was expected of it, unless the assertion gave up for some other reason.
 * In a test process of its own. It concludes FAIL with those few as its transcript, or otherwise if
 * the model cannot see the failure. No replay is begun once the time is up, but for the last.
 */
_Noreturn void diagnose(struct steps *steps, int64_t budget_ms);
