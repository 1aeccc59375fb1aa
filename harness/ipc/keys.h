#pragma once

#include "harness/step/facility.h"

extern const struct facility key_facility; /* ftok, which makes no object */

struct call FTOK(const char *path, int project);
