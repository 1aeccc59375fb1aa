#include "harness/report/judge.h"

const char *const judgement_names[JUDGEMENTS] = {
	[SKIPPED] = "skipped",
	[PASSED] = "passed",
	[WARNED] = "warned",
	[KNOWN_FAILURE] = "known-failure",
	[UNEXPECTED_PASS] = "unexpected-pass",
	[FAILED] = "failed",
};

enum severity severity(enum verdict verdict)
{
	if (is_failure(verdict))
		return FAILING;
	return verdict == UNTESTED || verdict == WARNING ? DOUBTFUL : HARMLESS;
}

enum judgement judge(const struct journal_result *result, bool strict)
{
	bool listed = result->listing != NOT_KNOWN;

	switch (result->verdict) {
	case PASS:
		return result->listing == KNOWN_TO_FAIL ? UNEXPECTED_PASS : PASSED;
	case UNSUPPORTED:
		return SKIPPED;
	case UNTESTED:
		return strict && !listed ? FAILED : SKIPPED;
	case WARNING:
		return listed ? KNOWN_FAILURE : strict ? FAILED : WARNED;
	default:
		return listed ? KNOWN_FAILURE : FAILED;
	}
}

bool is_unexpected(enum judgement judgement)
{
	return judgement == UNEXPECTED_PASS || judgement == FAILED;
}
