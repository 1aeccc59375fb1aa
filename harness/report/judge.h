/* What a result means for the run. Every format and the exit status go by this. */
#pragma once

#include "harness/tet/journal_model.h"

/* From best to worst. */
enum judgement { SKIPPED, PASSED, WARNED, KNOWN_FAILURE, UNEXPECTED_PASS, FAILED, JUDGEMENTS };

extern const char *const judgement_names[JUDGEMENTS];

#define UNEXPECTED_PASS_ADVICE \
	"This is listed as a known failure, but passed: remove it from the list."

enum judgement judge(const struct journal_result *result, bool strict);
bool is_unexpected(enum judgement judgement);

/* How bad a verdict is in itself. Only `strict` makes a DOUBTFUL one unexpected. */
enum severity { HARMLESS, DOUBTFUL, FAILING };

enum severity severity(enum verdict verdict);
