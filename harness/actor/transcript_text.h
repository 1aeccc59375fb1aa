/* The transcript as text, with symbols for this system's numbers. */
#pragma once

#include "harness/step/step.h"
#include "harness/util/buffer.h"

/* For a reader: with who the processes are, and unless it is `whole`, only what may matter. */
void print_transcript(struct buffer *text, bool whole);

/* For a program: every step up to the one that failed, if one did, and nothing else. */
struct steps steps_to_failure(void);
