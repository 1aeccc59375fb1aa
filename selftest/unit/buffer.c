#include "harness/util/buffer.h"
#include "selftest/unit/suites.h"

START_TEST(grows_and_stays_a_string)
{
	struct buffer buffer = {0};

	ck_assert_str_eq(buffer_text(&buffer), "");
	for (int i = 0; i < 1000; i++)
		buffer_printf(&buffer, "%03d,", i);
	ck_assert_uint_eq(buffer.length, 4000);
	buffer_drop_front(&buffer, 3992);
	buffer_append(&buffer, "end", 3);
	ck_assert_str_eq(buffer_text(&buffer), "998,999,end");
	buffer_clear(&buffer);
	ck_assert_str_eq(buffer_text(&buffer), "");
	buffer_free(&buffer);
}
END_TEST

Suite *buffer_suite(void)
{
	Suite *suite = suite_create("buffer");
	TCase *tests = tcase_create("buffer");

	tcase_add_test(tests, grows_and_stays_a_string);
	suite_add_tcase(suite, tests);
	return suite;
}
