/* Watching a set that other processes keep changing. */
#pragma once

#include "tests/common/sets.h"

/* Waits for others to count a semaphore down to 0. They have hung only if it stops falling. */
void expect_runs_down(int set, unsigned short semnum);

/* Reads all values many times in a moment, and expects `sound` of every reading. */
void expect_every_reading(int set, bool (*sound)(const struct list *values), const char *words);

#ifndef DEFINING_WORDS
#define expect_every_reading(...) HERE(expect_every_reading, __VA_ARGS__)
#define expect_runs_down(...) HERE(expect_runs_down, __VA_ARGS__)
#endif
