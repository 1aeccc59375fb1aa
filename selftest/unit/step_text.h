#pragma once

#include "harness/step/step.h"

struct steps steps_in(const char *text);	      /* which must be good */
const char *text_of_steps(const struct steps *steps); /* it lasts until the next call */
