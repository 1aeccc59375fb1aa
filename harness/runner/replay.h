/* run-vsx-ipc replay: docs/steps.md. */
#pragma once

#include "harness/runner/request.h"

/* Reads all the files first. False if one is wrong; otherwise each gives one result. */
bool replay_files(const struct request *request, char *const *paths, size_t count,
		  enum exit_status *status, struct problem *problem);
