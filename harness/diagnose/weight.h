/* How far steps are from plain. The shrinker takes only what weighs less, so shrinking ends. */
#pragma once

#include "harness/step/step.h"

/* The names for processes that have no identity but USER, the plainest first. */
extern const char *const plain_names[5];

long weight_of_value(const struct call *call, enum kind kind, struct value value);
long weight_of_steps(const struct steps *steps);

/* Renames the processes in their order, which changes nothing else. */
void use_plain_names(struct steps *steps);
