#pragma once

#include "harness/step/facility.h"

extern const struct facility *const facilities[]; /* NULL ends it */

/* A form's address may change with exec, so between processes it goes by a number. */
int form_number(const struct form *form);
const struct form *form_numbered(int number);
