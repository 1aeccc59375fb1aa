#include <string.h>

#include "harness/util/buffer.h"
#include "harness/util/lines.h"
#include "selftest/unit/suites.h"

#define BYTES(text) text, sizeof(text) - 1

static const struct line_limits roomy = {1 << 20, 1 << 18};

/* Each line in brackets; one without an ending lacks the second. */
static bool bracket(void *seen, struct line *line, struct problem *problem)
{
	ck_assert_uint_eq(strlen(line->text), line->length);
	if (strcmp(line->text, "stop") == 0)
		return complain_at(line, problem, "told to %s", line->text);
	buffer_printf(seen, "[%s%s", line->text, line->unterminated ? "" : "]");
	return true;
}

static void reads_as(const void *bytes, size_t size, struct line_limits limits, const char *wanted)
{
	struct buffer seen = {0};
	struct problem problem;
	bool done = lines_of_memory("f", bytes, size, limits, bracket, &seen, &problem);

	ck_assert_str_eq(done ? buffer_text(&seen) : problem.text, wanted);
	buffer_free(&seen);
}

static const struct {
	const char *bytes;
	size_t size;
	const char *wanted;
} files[] = {
	{BYTES(""), ""},
	{BYTES("a\n\nb\n"), "[a][][b]"},
	{BYTES("a\r\nb\rc\r\nd"), "[a][b\rc][d"},
	{BYTES("a\rb\r"), "[a][b]"},
	{BYTES("\xef\xbb\xbfx\xe9\n"), "[x\xe9]"},
	{BYTES("\xff\xfex\0\xe9\0\r\0\n\0"), "[x\xc3\xa9]"},
	{BYTES("\xfe\xff\xd8\x3d\xde\x00\0\n"), "[\xf0\x9f\x98\x80]"},
	{BYTES("\xfe\xff\xd8\x3d\0x\xde\x00\0\n"), "[\xef\xbf\xbdx\xef\xbf\xbd]"},
	{BYTES("\xff\xfex\0y"), "[x\xef\xbf\xbd"},
	{BYTES("x\0y\0\n\0"), "[xy]"},
	{BYTES("\0x\0y\0\n"), "[xy]"},
	{BYTES("ab\ncd\0\0\0\0\0\0\0\0\0"), "[ab][cd"},
	{BYTES("ab\ncd\0\0ef\n"), "f:2: a NUL byte: the file is damaged, or is not text"},
	{BYTES("\x1f\x8b\x08\0"), "f:1: the file is compressed with gzip; unpack it first"},
	{BYTES("\xff\xfe\0\0x\0\0\0"), "f:1: the file is UTF-32; save it as UTF-8"},
	{BYTES("go\nstop\ngo\n"), "f:2: told to stop"},
};

START_TEST(reads_a_file_however_it_was_saved)
{
	reads_as(files[_i].bytes, files[_i].size, roomy, files[_i].wanted);
}
END_TEST

START_TEST(limits_are_exact)
{
	reads_as(BYTES("abc\r\n"), (struct line_limits){5, 3}, "[abc]");
	reads_as(BYTES("abc\r\n"), (struct line_limits){4, 3},
		 "f: the file is larger than 4 bytes");
	reads_as(BYTES("\nabc\n"), (struct line_limits){5, 2},
		 "f:2: the line is longer than 2 bytes");
}
END_TEST

/* Slides a surrogate pair and a CRLF over the place where the first 64 KiB end. */
START_TEST(nothing_is_lost_between_chunks)
{
	static const char tail[] = "\xd8\x3d\xde\x00\0\r\0\n\0z\0\n";
	struct buffer file = {0}, wanted = {0};

	buffer_printf(&wanted, "[");
	for (int i = 0; i < 32768 - _i; i++) {
		buffer_append(&file, "\0x", 2);
		buffer_append(&wanted, "x", 1);
	}
	buffer_append(&file, BYTES(tail));
	buffer_printf(&wanted, "\xf0\x9f\x98\x80][z]");
	reads_as(file.data, file.length, roomy, wanted.data);
	buffer_free(&file);
	buffer_free(&wanted);
}
END_TEST

START_TEST(refuses_what_is_no_text_file)
{
	static const char *const cases[][2] = {
		{"/", "/: this is a folder, not a file"},
		{"/dev/zero",
		 "/dev/zero:1: the file starts with NUL bytes, so it is not a text file"},
	};
	struct problem problem;

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		ck_assert(!lines_of_file(cases[i][0], roomy, bracket, NULL, &problem));
		ck_assert_str_eq(problem.text, cases[i][1]);
	}
}
END_TEST

Suite *lines_suite(void)
{
	Suite *suite = suite_create("lines");
	TCase *tests = tcase_create("lines");

	tcase_add_loop_test(tests, reads_a_file_however_it_was_saved, 0, COUNT_OF(files));
	tcase_add_test(tests, limits_are_exact);
	tcase_add_loop_test(tests, nothing_is_lost_between_chunks, 0, 8);
	tcase_add_test(tests, refuses_what_is_no_text_file);
	suite_add_tcase(suite, tests);
	return suite;
}
