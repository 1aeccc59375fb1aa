/* The paths by which journals know our test cases. */
#pragma once

#include <stdbool.h>

/* "/tset/XPG4.os/ipc/semop/T.semop" for "semop". The name is an interface's or a command's. */
const char *test_case_of(const char *name);

/* The reverse; for another suite's test case, the path itself. */
const char *test_case_name(const char *path);
bool is_of_explore(const char *path);
bool is_of_replay(const char *path);
bool is_of_an_assertion(const char *path); /* neither of those, so its numbers last */
