#pragma once

#include "harness/runner/request.h"

/* Runs a command with the reference in place of the system's semaphores. Returns its status. */
int run_with_reference(const struct request *request, char *const *command);
