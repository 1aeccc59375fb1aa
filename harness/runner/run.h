#pragma once

#include "harness/runner/request.h"

/* Runs the plan, writes its journal and shows the report. */
enum exit_status run_assertions(const struct request *request);
