/* Whatever text is written, the journal stays well formed and the reader gets the text back. */
#include "harness/tet/journal_writer.h"

#include <string.h>

#include "harness/tet/attachment.h"
#include "harness/tet/config.h"
#include "harness/tet/journal_reader.h"
#include "harness/tet/marks.h"
#include "selftest/unit/seeded.h"
#include "selftest/unit/suites.h"

static struct buffer any_lines(uint32_t seed, const char *const *pieces, uint32_t count)
{
	struct buffer text = {0};

	for (int line = 0; line < 5; line++) {
		for (uint32_t length = seeded_below(&seed, 600); length > 0; length--)
			buffer_printf(&text, "%s", pieces[seeded_below(&seed, count)]);
		buffer_printf(&text, ".\n");
	}
	return text;
}

static struct journal there_and_back(const char *text)
{
	struct journal_writer writer;
	struct journal journal;
	struct problem problem;

	journal_begin(&writer, -1, (char *[]){"run-vsx-ipc", (char *)text, NULL});
	journal_variable_line(&writer, JOURNAL_FORMAT_VARIABLE, JOURNAL_FORMAT);
	journal_begin_case(&writer, test_case_of("semop"), 1, NULL);
	journal_result(&writer,
		       &(struct journal_entry){5, .text = text, .code = 1, .name = "FAIL"});
	journal_end(&writer, false);
	for (const char *line = writer.text.data; *line; line += strcspn(line, "\n") + 1)
		ck_assert_uint_lt(strcspn(line, "\n"), 511);
	ck_assert_msg(journal_read_memory("journal", writer.text.data, writer.text.length, &journal,
					  &problem),
		      "%s", problem.text);
	ck_assert_uint_eq(journal.result_count, 1);
	ck_assert_int_eq(journal.results->verdict, FAIL);
	ck_assert_uint_eq(journal.stray_lines, 0);
	ck_assert_ptr_null(journal.flaw);
	buffer_free(&writer.text);
	return journal;
}

START_TEST(long_lines_come_back_whole)
{
	static const char *const pieces[] = {"a",   " ", "\t", "\xc3\xa9", "\xf0\x9f\x98\x80",
					     "\xff"};
	struct buffer text = any_lines((uint32_t)_i, pieces, COUNT_OF(pieces));
	struct journal journal = there_and_back(text.data);

	ck_assert(strcmp(journal.results->detail, text.data) == 0);
	journal_free(&journal);
	buffer_free(&text);
}
END_TEST

START_TEST(text_cannot_forge_a_line)
{
	static const char *const pieces[] = {"\n220|0 5 0 10:00:00|PASS", "\r900|", "|", "\033[2J"};
	struct buffer text = any_lines((uint32_t)_i, pieces, COUNT_OF(pieces));
	struct journal journal = there_and_back(text.data);

	ck_assert_ptr_null(strpbrk(journal.results->detail, "|\r\033"));
	journal_free(&journal);
	buffer_free(&text);
}
END_TEST

START_TEST(an_attachment_comes_back_byte_for_byte)
{
	static const char *const pieces[] = {"\\", "x", "7c", "|", " ", "\t", "\n", "C>", "\\ "};
	struct buffer program = any_lines((uint32_t)_i, pieces, COUNT_OF(pieces));
	struct buffer text = {0}, back = {0};

	buffer_printf(&text, MARK_TITLE "title\ntranscript\n");
	attach_steps(&text, program.data);

	struct journal journal = there_and_back(text.data);

	ck_assert_str_eq(journal.results->detail, "transcript\n");
	ck_assert(detach(&back, journal.results->attachment));
	ck_assert(strcmp(back.data, program.data) == 0);
	journal_free(&journal);
	buffer_free(&program);
	buffer_free(&text);
	buffer_free(&back);
}
END_TEST

START_TEST(no_changed_byte_gives_another_attachment)
{
	const char *program = "/*\n */\nint main(void)\n{\n\treturn 1 | 2;\n}\n";
	struct buffer text = {0};

	attach_steps(&text, program);
	for (size_t i = 0; i < text.length; i++) {
		struct buffer back = {0};

		text.data[i] ^= 1;
		ck_assert_msg(!detach(&back, text.data), "byte %zu", i);
		text.data[i] ^= 1;
	}
	buffer_free(&text);
}
END_TEST

static bool note_value(void *context, const char *name, const char *value, const struct line *line,
		       struct problem *problem)
{
	(void)line;
	(void)problem;
	buffer_printf(context, "%s=%s", name, value);
	return true;
}

START_TEST(any_value_comes_back_from_a_configuration_and_a_journal)
{
	static const char *const pieces[] = {"#",  " ",	       "\t",	   "\\",   "x",
					     "41", "=",	       "\n",	   "\033", "\r",
					     "|",  "\xc2\x9b", "\xc3\xa9", "\xff"};

	for (uint32_t round = 0, seed = 1; round < 2000; round++) {
		struct journal_writer writer = {0};
		struct buffer given = {0}, back = {0};
		struct journal journal;
		struct problem problem;

		buffer_printf(&given, "A=");
		for (uint32_t i = seeded_below(&seed, round % 10 ? 6 : 900); i > 0; i--)
			buffer_printf(&given, "%s", pieces[seeded_below(&seed, COUNT_OF(pieces))]);
		journal_variable_line(&writer, "A", "%s", given.data + 2);
		ck_assert(read_config((struct input){"f", writer.text.data, writer.text.length},
				      note_value, &back, &problem));
		ck_assert(strcmp(back.data, given.data) == 0);
		journal_end(&writer, false);
		ck_assert(journal_read_memory("j", writer.text.data, writer.text.length, &journal,
					      &problem));
		ck_assert_uint_eq(journal.variable_names.count, 1);
		ck_assert(strcmp(journal_variable(&journal, "A"), given.data + 2) == 0);
		journal_free(&journal);
		buffer_free(&writer.text);
		buffer_free(&given);
		buffer_free(&back);
	}
}
END_TEST

Suite *journal_writer_suite(void)
{
	Suite *suite = suite_create("journal_writer");
	TCase *tests = tcase_create("journal_writer");

	tcase_add_loop_test(tests, long_lines_come_back_whole, 0, 10);
	tcase_add_loop_test(tests, text_cannot_forge_a_line, 0, 10);
	tcase_add_loop_test(tests, an_attachment_comes_back_byte_for_byte, 0, 10);
	tcase_add_test(tests, no_changed_byte_gives_another_attachment);
	tcase_add_test(tests, any_value_comes_back_from_a_configuration_and_a_journal);
	suite_add_tcase(suite, tests);
	return suite;
}
