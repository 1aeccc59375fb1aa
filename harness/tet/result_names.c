#include "harness/tet/result_names.h"

#include <string.h>
#include <strings.h>

#include "harness/util/words.h"

enum { FIRST_FREE_CODE = 32 }; /* from here on, other suites give codes names of their own */

static const struct usual {
	const char *name;
	int code;
	enum verdict verdict;
} usual[] = {
	{"PASS", 0, PASS},
	{"FAIL", 1, FAIL},
	{"UNRESOLVED", 2, UNRESOLVED},
	{"NOTINUSE", 3, UNSUPPORTED},
	{"UNSUPPORTED", 4, UNSUPPORTED},
	{"UNTESTED", 5, UNTESTED},
	{"UNINITIATED", 6, UNRESOLVED},
	{"NORESULT", 7, NORESULT},
	{"WARNING", 101, WARNING},
	{"FIP", 102, WARNING},
	{"NOTIMP", 103, UNSUPPORTED},
	{"UNAPPROVE", 104, UNSUPPORTED},
};

static const struct usual *with_code(int code)
{
	for (size_t i = 0; i < COUNT_OF(usual); i++)
		if (usual[i].code == code)
			return &usual[i];
	return NULL;
}

static const struct usual *with_name(const char *name)
{
	for (size_t i = 0; i < COUNT_OF(usual); i++)
		if (strcasecmp(usual[i].name, name) == 0)
			return &usual[i];
	return NULL;
}

const char *usual_result_name(int code)
{
	return with_code(code) ? with_code(code)->name : NULL;
}

bool is_spoilt_name(const char *name, int code, bool in_our_journal)
{
	const struct usual *by_code = with_code(code), *by_name = with_name(name);

	if (!by_code || !*name || by_name == by_code)
		return false;
	if (by_name)
		return is_failure(by_code->verdict) && !is_failure(by_name->verdict);

	bool looks_like_name = !name[strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ _-")];
	bool has_tail = starts_with(name, by_code->name);

	if (code < FIRST_FREE_CODE)
		return in_our_journal || has_tail || !looks_like_name;
	if (in_our_journal && code == verdict_code(WARNING))
		return true;
	return has_tail && !looks_like_name;
}

enum verdict verdict_of(const char **name, int code)
{
	const struct usual *by_code = with_code(code), *by_name = with_name(*name);

	if (!by_name)
		return by_code && code < FIRST_FREE_CODE ? by_code->verdict : WARNING;
	*name = by_name->name;
	return by_name->verdict;
}
