/* What the benchmarks do with their samples. */
#pragma once

#include <stdio.h>
#include <stdlib.h>

static inline int rising(const void *one, const void *other)
{
	double a = *(const double *)one, b = *(const double *)other;

	return (a > b) - (a < b);
}

static inline double median(double *values, size_t count)
{
	qsort(values, count, sizeof(*values), rising);
	return values[count / 2];
}

static inline void show_aim(const char *what, double ratio)
{
	printf("%-42s%5.2f (the aim is at most 1%s)\n", what, ratio, ratio > 1 ? ": MISSED" : "");
}
