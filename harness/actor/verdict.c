#include "harness/actor/verdict.h"

static const struct {
	const char *name;
	int code;
} verdicts[VERDICTS] = {
	[PASS] = {"PASS", 0},
	[FAIL] = {"FAIL", 1},
	[UNRESOLVED] = {"UNRESOLVED", 2},
	[UNSUPPORTED] = {"UNSUPPORTED", 4},
	[UNTESTED] = {"UNTESTED", 5},
	[NORESULT] = {"NORESULT", 7},
	[WARNING] = {"WARNING", 101},
};

const char *verdict_name(enum verdict verdict)
{
	return verdicts[verdict].name;
}

int verdict_code(enum verdict verdict)
{
	return verdicts[verdict].code;
}

bool is_failure(enum verdict verdict)
{
	return verdict == FAIL || verdict == UNRESOLVED || verdict == NORESULT;
}
