#include <stdlib.h>
#include <string.h>

#include "harness/report/judge.h"
#include "harness/report/report.h"
#include "harness/util/escape.h"
#include "harness/util/utf8.h"
#include "selftest/unit/seeded.h"
#include "selftest/unit/suites.h"

START_TEST(judges_every_verdict)
{
	/* Not listed; not listed, and strict; known; intermittent. */
	static const enum judgement wanted[VERDICTS][4] = {
		[PASS] = {PASSED, PASSED, UNEXPECTED_PASS, PASSED},
		[FAIL] = {FAILED, FAILED, KNOWN_FAILURE, KNOWN_FAILURE},
		[UNRESOLVED] = {FAILED, FAILED, KNOWN_FAILURE, KNOWN_FAILURE},
		[NORESULT] = {FAILED, FAILED, KNOWN_FAILURE, KNOWN_FAILURE},
		[WARNING] = {WARNED, FAILED, KNOWN_FAILURE, KNOWN_FAILURE},
		[UNTESTED] = {SKIPPED, FAILED, SKIPPED, SKIPPED},
		[UNSUPPORTED] = {SKIPPED, SKIPPED, SKIPPED, SKIPPED},
	};
	struct journal_result result = {.verdict = (enum verdict)_i};

	for (int strict = 0; strict < 2; strict++) {
		result.listing = NOT_KNOWN;
		ck_assert_int_eq(judge(&result, strict), wanted[_i][strict]);
		result.listing = KNOWN_TO_FAIL;
		ck_assert_int_eq(judge(&result, strict), wanted[_i][2]);
		result.listing = KNOWN_INTERMITTENT;
		ck_assert_int_eq(judge(&result, strict), wanted[_i][3]);
	}
}
END_TEST

static char *escaped(enum syntax syntax, const char *text)
{
	char *output;
	size_t size;
	FILE *out = open_memstream(&output, &size);

	put_text(out, syntax, text);
	fclose(out);
	return output;
}

static const struct {
	enum syntax syntax;
	const char *text, *wanted;
} escapes[] = {
	{PLAIN, "\xc3\xa9\t\xf0\x9f\x98\x80<\\", "\xc3\xa9\t\xf0\x9f\x98\x80<\\"},
	{PLAIN, "\033[2J\r\n\x7f\xc2\x9b", "\\x1b[2J\\x0d\\x0a\\x7f\\u009b"},
	{PLAIN, "\xc0\xaf\xed\xa0\x80\xe2\x82", "\\xc0\\xaf\\xed\\xa0\\x80\\xe2\\x82"},
	{PLAIN, "\xf4\x90\x80\x80\xe2\x80\xae", "\\xf4\\x90\\x80\\x80\\u202e"},
	{TAP_DESCRIPTION, "\\# TODO\033", "\\\\\\# TODO\\\\x1b"},
	{MARKUP, "]]></script>\"&", "]]&gt;&lt;/script&gt;&quot;&amp;"},
	{MARKUP, "\xef\xbf\xbe\xf0\x9f\xbf\xbf", "\\ufffe\\U0001ffff"},
	{JSON, "\"\\\t<\xff", "\\\"\\\\\\t\\u003c\\\\xff"},
};

START_TEST(spells_out_what_is_not_text)
{
	char *output = escaped(escapes[_i].syntax, escapes[_i].text);

	ck_assert_str_eq(output, escapes[_i].wanted);
	free(output);
}
END_TEST

static bool is_printable_utf8(const char *text)
{
	uint32_t c;

	for (size_t length; *text; text += length) {
		length = utf8_decode(text, &c);
		if (!length || (c < ' ' && c != '\t') || (c >= 0x7f && c < 0xa0) || c == 0xfffe)
			return false;
	}
	return true;
}

/* Undoes a syntax as its parser would. False if a character that ends the text stands bare. */
static bool parse(enum syntax syntax, const char *text, struct buffer *plain)
{
	static const char *const bare[] = {"", "#\\", "<>&\"", "\"\\"};
	static const char *const sequences[][6] = {
		{NULL},
		{"#\\#", "\\\\\\"},
		{"<&lt;", ">&gt;", "&&amp;", "\"&quot;"},
		{"\"\\\"", "\\\\\\", "<\\u003c"},
	};

	while (*text) {
		const char *const *sequence = sequences[syntax];

		while (*sequence && strncmp(text, *sequence + 1, strlen(*sequence) - 1) != 0)
			sequence++;
		if (!*sequence && strchr(bare[syntax], *text))
			return false;
		buffer_append(plain, *sequence ? *sequence : text, 1);
		text += *sequence ? strlen(*sequence) - 1 : 1;
	}
	return true;
}

/* Whatever the bytes, a parser gets back the same harmless text that a terminal would show. */
START_TEST(random_bytes_stay_text)
{
	static const char bytes[] =
		"#\\<>&\"a \n\r\033\x7f\x80\x9b\xbe\xbf\xc2\xe2\xed\xef\xf0\xff";
	uint32_t seed = 1;

	for (int round = 0; round < 3000; round++) {
		struct buffer parsed = {0};
		char text[12] = "";

		for (uint32_t at = seeded_below(&seed, sizeof(text)); at-- > 0;)
			text[at] = bytes[seeded_below(&seed, sizeof(bytes) - 1)];

		char *plain = escaped(PLAIN, text), *output = escaped((enum syntax)_i, text);

		ck_assert(is_printable_utf8(output) && parse((enum syntax)_i, output, &parsed));
		ck_assert_str_eq(buffer_text(&parsed), plain);
		buffer_free(&parsed);
		free(plain);
		free(output);
	}
}
END_TEST

static const char journal[] =
	"0|1 10:00:00 20260102|TCC Start\n"
	"30||VSX_JOURNAL_FORMAT=1\n"
	"10|0 /tset/XPG4.os/ipc/semop/T.semop 10:00:00|TC Start\n"
	"220|0 1 0 T|PASS\n"
	"200|0 2 T|\n520|0 2|Assertion: Two\n520|0 2|  why\n220|0 2 1 T|FAIL\n"
	"200|0 3 T|\n520|0 3|use sudo\n220|0 3 5 T|UNTESTED\n"
	"900|T|TCC End\n";

static char *shown_after_run(struct report_options options)
{
	char *output;
	size_t size;
	FILE *out = open_memstream(&output, &size);

	ck_assert_int_eq(report_run(journal, strlen(journal), "path", &options, out),
			 EXIT_UNEXPECTED);
	fclose(out);
	return output;
}

START_TEST(a_run_ends_with_failures_and_then_totals)
{
	char *plain = shown_after_run((struct report_options){0});
	char *coloured = shown_after_run((struct report_options){.colour = true});

	ck_assert_str_eq(plain, "1 failure\n\n"
				"1. FAIL  semop:2  Two\n"
				"         why\n\n"
				"test case   PASS   FAIL  UNTESTED\n"
				"semop          1      1         1\n\n"
				"UNTESTED  semop:3\n"
				"      use sudo\n\n"
				"Running with sudo would cover 1 more.\n"
				"1 PASS, 1 FAIL, 1 UNTESTED\n"
				"Journal: path\n");
	ck_assert_ptr_nonnull(strstr(coloured, "\033[1;31mFAIL\033[0m  semop:2"));
	ck_assert_int_eq(
		report_run(journal, strlen(journal), NULL, &(struct report_options){0}, NULL),
		EXIT_UNEXPECTED);
	free(plain);
	free(coloured);
}
END_TEST

Suite *report_suite(void)
{
	Suite *suite = suite_create("report");
	TCase *tests = tcase_create("report");

	tcase_set_timeout(tests, 60);
	tcase_add_loop_test(tests, judges_every_verdict, 0, VERDICTS);
	tcase_add_loop_test(tests, spells_out_what_is_not_text, 0, COUNT_OF(escapes));
	tcase_add_loop_test(tests, random_bytes_stay_text, PLAIN, JSON + 1);
	tcase_add_test(tests, a_run_ends_with_failures_and_then_totals);
	suite_add_tcase(suite, tests);
	return suite;
}
