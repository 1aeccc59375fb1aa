#include "harness/tet/catalogue.h"
#include "selftest/unit/suites.h"

START_TEST(numbers_are_unique_and_in_their_source_s_range)
{
	static const int hundreds[] = {[XPG4] = 0,	[XPG4_LIMIT] = 1, [POSIX2017] = 2,
				       [POSIX2024] = 2, [MANUALS] = 3,	  [LINUX] = 4};

	for (size_t i = 0; i < catalogue_size(); i++) {
		const struct assertion *one = catalogue_at(i), *next = catalogue_at(i + 1);

		ck_assert_msg(one->number / 100 == hundreds[one->source], "%s:%d is out of range",
			      one->interface, one->number);
		ck_assert_msg(!next || next->number != one->number, "%s:%d is there twice",
			      one->interface, one->number);
		ck_assert_ptr_eq(catalogue_find(one->interface, one->number), one);
	}
}
END_TEST

START_TEST(every_assertion_has_a_rule)
{
	for (size_t i = 0; i < catalogue_size(); i++) {
		const struct assertion *one = catalogue_at(i);

		ck_assert_msg(one->rule && one->rule[0],
			      "%s:%d needs a .rule: the section of its source that it rests on",
			      one->interface, one->number);
	}
}
END_TEST

/*
 * Users keep numbers in their files, so none may ever go. Raise this list at a release, not for
 * each new assertion.
 */
START_TEST(no_released_number_is_missing)
{
	static const struct {
		const char *interface;
		int highest[5];
	} released[] = {
		{"semget", {9, 102, 223, 300, 404}},
		{"semctl", {32, 102, 221, 304, 413}},
		{"semop", {19, 105, 251, 301, 412}},
	};

	for (size_t i = 0; i < COUNT_OF(released); i++)
		for (int range = 0; range < 5; range++)
			for (int number = 100 * range + 1; number <= released[i].highest[range];
			     number++)
				ck_assert_msg(catalogue_find(released[i].interface, number),
					      "%s:%d is gone", released[i].interface, number);
}
END_TEST

Suite *catalogue_suite(void)
{
	Suite *suite = suite_create("catalogue");
	TCase *tests = tcase_create("catalogue");

	tcase_add_test(tests, numbers_are_unique_and_in_their_source_s_range);
	tcase_add_test(tests, every_assertion_has_a_rule);
	tcase_add_test(tests, no_released_number_is_missing);
	suite_add_tcase(suite, tests);
	return suite;
}
