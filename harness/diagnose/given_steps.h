/* run-vsx-ipc replay: a verdict on steps that a person gave. */
#pragma once

#include "harness/step/step.h"

unsigned needs_of_steps(const struct steps *steps); /* enum need */

/* In a test process. Messages name the file that the steps' lines are in. */
_Noreturn void judge_given_steps(const struct steps *steps, const char *file);
