/*
 * What ends a result's text and lets `repro --from` work on any machine: the steps of a failure, or
 * in older journals a C program. A checksum guards it, since one that lacks a call proves nothing.
 */
#pragma once

#include "harness/util/buffer.h"

/* Both must be whole lines, and the result's text get no more. */
void attach_steps(struct buffer *result_text, const char *steps);

/* The reverse, from a journal_result's `attachment`. False if it is not what was attached. */
bool detach(struct buffer *text, const char *attachment);
