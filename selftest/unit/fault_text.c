#include <string.h>

#include "harness/diagnose/fault_text.h"
#include "harness/ipc/facilities.h"
#include "selftest/unit/seeded.h"
#include "selftest/unit/suites.h"

/* Users' lists hold these words. New ones may come, but none of these may change. */
/* clang-format off */
static const char *const symptoms[] = {
	"result", "permission", "value", "count of waiters", "value in a new set", "sempid",
	"owner or creator", "mode", "sem_nsems", "sem_otime", "sem_ctime",
	"write to the caller's memory",
};

static const char *const features[] = {
	"semctl", "semop", "SETVAL", "SETALL", "IPC_SET", "IPC_RMID", "a large set", "a large value",
	"an array", "a zero operation", "IPC_NOWAIT", "SEM_UNDO", "semtimedop", "GETVAL", "GETPID",
	"GETNCNT", "GETZCNT", "GETALL", "IPC_STAT", "a negative nsems", "a semaphore outside the set",
	"a semnum that should be ignored", "an unknown command", "a negative value",
	"an operation of -32768", "an empty array", "SEMOPM operations or more", "a blocked array",
	"a key", "semget on an existing set", "a wait", "a caught signal",
	"an ignored or masked signal", "a process's end", "_exit or a fatal signal",
	"leaving the IPC namespace", "fork", "a thread", "exec", "SA_RESTART", "a umask",
	"a negative id", "an id that names no set", "a bad pointer", "three arguments",
	"junk in what should be ignored", "a creator who is not the owner",
	"an owner who is not the creator", "a caller in the creator's group alone",
	"a caller in the owner's group alone", "a privileged caller", "uid 0 without capabilities",
	"a caller who may not both read and alter", "a caller who is neither owner nor creator",
};
/* clang-format on */

static void assert_is_known(const char *symptom, const char *feature)
{
	struct buffer given = {0}, again = {0};
	struct fault fault;

	buffer_printf(&given, "Wrong %s with %s", symptom, feature);

	const char *rest = given.data;

	ck_assert_msg(scan_fault(&rest, &fault) && !*rest, "not read: %s", given.data);
	describe_fault(&again, fault);
	ck_assert_str_eq(again.data, given.data);
	buffer_free(&given);
	buffer_free(&again);
}

START_TEST(names_stay_as_lists_hold_them)
{
	for (size_t i = 0; i < COUNT_OF(symptoms); i++)
		for (size_t j = 0; j < COUNT_OF(features); j++)
			assert_is_known(symptoms[i], features[j]);
	assert_is_known("result", "semget");
	assert_is_known("value", "semop, an array and SEM_UNDO");
}
END_TEST

static struct fault any_fault(const struct facility *facility, uint32_t *seed)
{
	struct fault fault = {facility, (enum aspect)seeded_below(seed, ASPECTS), 0, BREACH};

	for (uint32_t left = seeded_below(seed, 7); left > 0; left--) {
		int number = (int)seeded_below(seed, FEATURES);

		if (feature_at(facility, number)->words)
			fault.features |= FEATURE(number);
	}
	if (fault.features & features_that(facility, IS_COMMAND))
		fault.features |= features_that(facility, HAS_COMMANDS);
	return fault;
}

START_TEST(a_description_gives_its_fault_back)
{
	struct buffer text = {0};
	uint32_t seed = 1;

	for (int round = 0; round < 2000; round++) {
		struct fault fault = any_fault(facilities[0], &seed), scanned;
		const char *ending = round % 2 ? "; 4 steps" : "";

		buffer_clear(&text);
		describe_fault(&text, fault);
		buffer_printf(&text, "%s", ending);

		const char *rest = text.data;

		ck_assert_msg(scan_fault(&rest, &scanned) && strcmp(rest, ending) == 0 &&
				      is_as_general(fault, scanned) &&
				      is_as_general(scanned, fault),
			      "misread: %s", text.data);
	}
	buffer_free(&text);
}
END_TEST

static const struct {
	const char *text, *rest;
} slips[] = {
	{"", ""},
	{"Wrong colour", "Wrong colour"},
	{"Wrong values", "s"},
	{"Wrong value with ", ""},
	{"Wrong value with semop and luck", "luck"},
	{"Wrong result with luck", "luck"},
};

START_TEST(scanning_stops_at_what_is_not_known)
{
	const char *rest = slips[_i].text;
	struct fault fault;

	ck_assert(!scan_fault(&rest, &fault));
	ck_assert_str_eq(rest, slips[_i].rest);
}
END_TEST

Suite *fault_text_suite(void)
{
	Suite *suite = suite_create("fault_text");
	TCase *tests = tcase_create("fault_text");

	tcase_set_timeout(tests, 60);
	tcase_add_test(tests, names_stay_as_lists_hold_them);
	tcase_add_test(tests, a_description_gives_its_fault_back);
	tcase_add_loop_test(tests, scanning_stops_at_what_is_not_known, 0, COUNT_OF(slips));
	suite_add_tcase(suite, tests);
	return suite;
}
