/*
 * A fault in words: "Wrong result with a key and a wait". Journals and known-failure lists hold
 * these, so a symptom or feature keeps its name.
 */
#pragma once

#include "harness/diagnose/faults.h"

void describe_fault(struct buffer *text, struct fault fault);

/* The reverse. It moves past what it understood, and is true if that is a whole description. */
bool scan_fault(const char **text, struct fault *fault);
