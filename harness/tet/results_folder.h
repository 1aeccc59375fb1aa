/* As with tcc, each run has a numbered folder, and its journal is results/0007e/journal. */
#pragma once

#include <dirent.h>

#define JOURNAL_NAME "journal"

/* 0 if there is none. It closes the listing. */
unsigned long highest_run(DIR *listing);

/* The path itself, unless it is a run's folder, or holds some. The caller frees it. */
char *journal_in(const char *path);
