/* Removing a test's objects. Whatever cannot be shown to be its own is left, and named. */
#pragma once

#include "harness/step/facility.h"

void remove_owned_objects(void);
void disown_object(const struct facility *facility, int id);

/* For work that makes objects without end, and so must stop as soon as one is left behind. */
void check_each_removal(bool checks);
bool may_have_left_objects(void);
