/* run-vsx-ipc repro. Both write at most one program to standard output: docs/reproducers.md. */
#pragma once

#include "harness/runner/request.h"
#include "harness/util/problem.h"

/* Runs the plan. False if nothing in it gave a program; the user has been told why. */
bool repro_from_run(const struct request *request);

/* `number` is what the user typed, or NULL for the first result that has a program. */
bool repro_from_journal(const char *path, const char *number, struct problem *problem);
