#pragma once

#include <check.h>

/*
 * Runs and frees a Check runner, and prints the line that selftest/run-checks adds up:
 * "NAME: N passed, N failed, N skipped". Returns the exit status.
 */
int run_and_tally(const char *name, SRunner *runner, int skipped);
