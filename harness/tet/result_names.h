/* What the code and the name in a journal's 220 line mean. */
#pragma once

#include "harness/actor/verdict.h"
#include "harness/util/common.h"

/* TET's or VSX's name for a code, or NULL. */
const char *usual_result_name(int code);

/* Whether a console has written in or after a name, or it belies its code. The usual one holds. */
bool is_spoilt_name(const char *name, int code, bool in_our_journal);

/* The nearest of our verdicts. A name that TET or VSX has gets their spelling. */
enum verdict verdict_of(const char **name, int code);
