/* Makes steps as few and as plain as they can be while they still show something. */
#pragma once

#include "harness/step/step.h"

/* It may cut off the steps that it did not need. */
typedef bool steps_test(struct steps *steps);

void drop_needless_steps(struct steps *steps, steps_test *still_show); /* and change none */

/* When it returns, no single step can be dropped or made plainer. */
void shrink(struct steps *steps, steps_test *still_show);
