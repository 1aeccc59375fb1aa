/* A known-failure list: a selection a line, perhaps followed by "intermittent". */
#pragma once

#include "harness/tet/input.h"

enum known_failure { NOT_KNOWN, KNOWN_FAILURE, KNOWN_INTERMITTENT };

/* Marks `known`, which has an element for each assertion of the catalogue. Intermittent wins. */
bool read_known_failures(struct input input, enum known_failure *known, struct problem *problem);
