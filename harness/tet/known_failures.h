/* A known-failure list: a selection a line, perhaps followed by "intermittent". */
#pragma once

#include "harness/runner/request.h"
#include "harness/tet/input.h"

/* Marks `known`, which has an element for each assertion of the catalogue. Intermittent wins. */
bool read_known_failures(struct input input, enum known_failure *known, struct problem *problem);
