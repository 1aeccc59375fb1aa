/* A failure as a stand-alone C program: docs/reproducers.md. */
#pragma once

#include "harness/step/step.h"
#include "harness/util/buffer.h"
#include "harness/util/problem.h"
#include "reference/model/limits.h"

/* Where the steps failed. The texts may hold any bytes. */
struct origin {
	const char *title;
	const char *system_name;
	long limits[LIMITS]; /* 0 if there is none, or it is not known */
};

/*
 * Appends a program that makes the steps, as they were parsed from text. The last has what was
 * expected of it. If they cannot be written as C it says why, and appends nothing.
 */
bool write_program(struct buffer *program, const struct steps *steps, const struct origin *origin,
		   struct problem *why_not);
