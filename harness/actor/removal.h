/* Removing a test's objects. Whatever cannot be shown to be its own is left, and named. */
#pragma once

#include "harness/step/facility.h"

void remove_owned_objects(void);
void disown_object(const struct facility *facility, int id);
