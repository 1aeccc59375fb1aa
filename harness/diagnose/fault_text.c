#include "harness/diagnose/fault_text.h"

#include <string.h>

#include "harness/ipc/facilities.h"
#include "harness/util/words.h"

typedef void namer(struct buffer *text, const struct facility *facility, int number);

static void name_symptom(struct buffer *text, const struct facility *facility, int symptom)
{
	static const char *const common_names[ASPECTS] = {
		[ABOUT_RESULT] = "result",
		[ABOUT_PERMISSION] = "permission",
		[ABOUT_WAITERS] = "count of waiters",
		[ABOUT_IDS] = "owner or creator",
		[ABOUT_MODE] = "mode",
		[ABOUT_CALLERS_MEMORY] = "write to the caller's memory",
	};
	const char *own_name = facility->aspect_names[symptom];

	buffer_printf(text, "Wrong %s", own_name ? own_name : common_names[symptom]);
}

/* All steps begin by getting an object, so that is no feature, but it stands in for none. */
static void name_feature_or_none(struct buffer *text, const struct facility *facility, int number)
{
	if (number == FEATURES)
		buffer_printf(text, "%s", facility->get_name);
	else if (feature_at(facility, number)->words)
		name_feature(text, facility, number);
}

void describe_fault(struct buffer *text, struct fault fault)
{
	const struct facility *facility = fault.facility;
	const char *joint = " with ";
	feature_set rest = fault.features;

	if (rest & features_that(facility, IS_COMMAND))
		rest &= ~features_that(facility, HAS_COMMANDS);
	name_symptom(text, facility, (int)fault.symptom);
	if (!rest && !is_superficial(fault.symptom))
		buffer_printf(text, " with %s", facility->get_name);
	for (int number = 0; rest; number++) {
		if (!(rest & FEATURE(number)))
			continue;
		buffer_printf(text, "%s", joint);
		name_feature(text, facility, number);
		rest &= ~FEATURE(number);
		joint = rest & (rest - 1) ? ", " : " and ";
	}
}

/* The number of the longest name that the text starts with, or -1. */
static int scan_longest(const char **text, const struct facility *facility, namer *name, int count)
{
	struct buffer words = {0};
	size_t longest = 0;
	int found = -1;

	for (int number = 0; number < count; number++) {
		buffer_clear(&words);
		name(&words, facility, number);
		if (words.length > longest && starts_with(*text, words.data)) {
			longest = words.length;
			found = number;
		}
	}
	buffer_free(&words);
	*text += longest;
	return found;
}

static bool scan_joint(const char **text)
{
	static const char *const joints[] = {" with ", ", ", " and "};

	for (size_t i = 0; i < COUNT_OF(joints); i++) {
		if (starts_with(*text, joints[i])) {
			*text += strlen(joints[i]);
			return true;
		}
	}
	return false;
}

static bool scan_fault_of(const struct facility *facility, const char **text, struct fault *fault)
{
	/* Without a model, a facility has no features, and no faults in these words. */
	int symptom = facility->features ? scan_longest(text, facility, name_symptom, ASPECTS) : -1;

	if (symptom < 0)
		return false;
	*fault = (struct fault){facility, (enum aspect)symptom, .gravity = BREACH};
	while (scan_joint(text)) {
		int number = scan_longest(text, facility, name_feature_or_none, FEATURES + 1);

		if (number < 0)
			return false;
		if (number < FEATURES)
			fault->features |= FEATURE(number);
	}
	if (fault->features & features_that(facility, IS_COMMAND))
		fault->features |= features_that(facility, HAS_COMMANDS);
	return !**text || **text == ';';
}

bool scan_fault(const char **text, struct fault *fault)
{
	const char *start = *text;

	for (const struct facility *const *facility = facilities; *facility; facility++) {
		const char *at = start;
		bool whole = scan_fault_of(*facility, &at, fault);

		if (whole || at > *text)
			*text = at;
		if (whole)
			return true;
	}
	return false;
}
