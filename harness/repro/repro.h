/* A failure as a stand-alone C program: docs/reproducers.md. */
#pragma once

#include "harness/actor/transcript.h"
#include "harness/util/problem.h"

/*
 * In a director: appends a program that replays `transcript` up to `transcript.failed`, which is
 * right if it meets any one of `allowed`. The title is one line. Every actor that the steps name
 * must still be allocated. If the steps cannot be replayed it says why, and appends nothing.
 */
bool repro_write(struct buffer *program, const char *title, const struct expectation *allowed,
		 size_t count, struct problem *why_not);

/*
 * Appends a program to a result's text. Both must be whole lines, and the text get no more. The
 * journal then keeps it for `repro --from`, and reports leave it out of the transcript.
 */
void repro_attach(struct buffer *result_text, const char *program);

/* The reverse, from a journal_result's `program`. False if it is not what was attached. */
bool repro_detach(struct buffer *program, const char *attached);
