/* run-vsx-ipc repro, without --from: docs/reproducers.md. */
#pragma once

#include "harness/runner/request.h"

/* Runs the plan. False if nothing in it gave a program; the user has been told why. */
bool repro_from_run(const struct request *request);
