#include <stdio.h>
#include <string.h>

#include "harness/tet/journal_reader.h"
#include "harness/tet/marks.h"
#include "selftest/unit/seeded.h"
#include "selftest/unit/suites.h"

#define START "0|3.3 10:00:00 20260102|User: u (1) TCC Start\n"
#define OURS START "30||VSX_JOURNAL_FORMAT=1\n"
#define CASE "10|0 /t 10:00:00|TC Start\n"
#define TP "200|0 1 10:00:00|TP Start\n"
#define TEXT "520|0 1 00012345 1 1|"
#define PASSES "220|0 1 0 10:00:00|PASS\n"
#define END "900|10:00:00|TCC End\n"

/* All that was read, in one line: "/t:1 PASS (title) [detail] ! flaw", or the error. */
static void summarise(const char *text, size_t size, struct buffer *summary)
{
	struct journal journal;
	struct problem problem;

	if (!journal_read_memory("j", text, size, &journal, &problem)) {
		buffer_printf(summary, "%s", problem.text);
		return;
	}
	for (size_t i = 0; i < journal.result_count; i++) {
		const struct journal_result *result = &journal.results[i];

		buffer_printf(summary, "%s:%s %s", test_case_name(result->path),
			      result_number(result->ic, result->tp).text, result->name);
		if (strcmp(result->name, verdict_name(result->verdict)) != 0)
			buffer_printf(summary, " as %s", verdict_name(result->verdict));
		if (*result->title)
			buffer_printf(summary, " (%s)", result->title);
		if (result->listing != NOT_KNOWN)
			buffer_printf(summary,
				      result->listing == KNOWN_TO_FAIL ? " known" : " either");
		if (*result->detail)
			buffer_printf(summary, " [%s]", result->detail);
		buffer_printf(summary, "; ");
	}
	for (size_t i = 0; i < journal.message_count; i++)
		buffer_printf(summary, "<%s> ", journal.messages[i]);
	if (journal.stray_lines)
		buffer_printf(summary, "stray at %lu ", journal.first_stray_line);
	if (journal.flaw)
		buffer_printf(summary, "! %s", journal.flaw);
	journal_free(&journal);
}

static const char *const journals[][2] = {
	/* Marks count in our journals alone, and only in their places. */
	{OURS CASE TP TEXT MARK_TITLE "a\n" TEXT "\\ b\n" TEXT MARK_KNOWN "\n" TEXT
				      "  c|d\n" PASSES END,
	 "/t:1 PASS (ab) known [  c|d\n]; "},
	{OURS CASE TP TEXT MARK_TITLE "a\n" TEXT MARK_INTERMITTENT " \t\n" PASSES END,
	 "/t:1 PASS (a) either; "},
	{OURS CASE TP TEXT "x\n" TEXT MARK_KNOWN "\n" PASSES END,
	 "/t:1 PASS [x\nKnown failure\n]; "},
	{START CASE TP TEXT MARK_KNOWN "\n" TEXT "\\ b\n" PASSES END,
	 "/t:1 PASS [Known failure\n\\ b\n]; "},
	{OURS "10|0 /tset/XPG4.os/ipc/semop/T.semop 10:00:00|TC Start\n" PASSES END,
	 "semop:1 PASS; "},

	/* Other suites. */
	{START CASE "220|0 1 65 T|TIME EXPIRED\n220|0 2 6 T|\n220|0 3 103 T|NOTIMP\n" END,
	 "/t:1 TIME EXPIRED as WARNING; /t:2 UNINITIATED as UNRESOLVED; /t:3 NOTIMP as UNSUPPORTED; "},
	{START CASE "220|0 1 1 T|BROKEN\n220|0 2 40 T|fail \n220|0 3 -1 T|\n" END,
	 "/t:1 BROKEN as FAIL; /t:2 FAIL; /t:3 CODE -1 as WARNING; "},
	{START "10|0 /a b 10:00:00 20260102|TC Start\n400|0 7 2 T|\n" TP PASSES END "50||late\n",
	 "/a b:7.1 PASS; <late> "},
	{START CASE "10|1 /u 10:00:00|\n" TP "200|1 1 T|\n" TEXT
		    "t\n100|1|u\n220|1 1 1 T|FAIL\n" PASSES END,
	 "/u:1 FAIL [u\n]; /t:1 PASS [t\n]; "},
	{START "110|0 /t 10:00:00|Build Start\n" PASSES "510|0|oops\n" END,
	 "/t (build):1 PASS; <oops> "},
	{START CASE TP "410|0 1 1 T|IC End\n" END,
	 "/t:1 NORESULT [The journal holds no result for this test.\n]; "},
	{START CASE TP "[ 1.5] console\n\n" PASSES END, "/t:1 PASS; stray at 4 "},

	/* Not a whole run. */
	{START CASE PASSES, "/t:1 PASS; ! the journal is cut off at its end"},
	{START CASE TP "220|0 1 1 10:00:00|FA", "/t:1 FAIL; ! the journal is cut off at its end"},
	{START CASE TP "220|0 1", "! the journal is cut off at its end, during /t:1"},
	{"0|0 1 0 10:00:00|PASS\n" PASSES END,
	 "(test case 0):1 PASS; ! the journal is cut off at its start"},
	{START CASE TP START CASE PASSES END, "/t:1 PASS; ! the journal is cut off at its end"},
	{START CASE PASSES "90|T|User Abort\n" END, "/t:1 PASS; ! the run was interrupted"},
	{OURS "70||\"total tests in vsx-ipc 2\"\n" CASE PASSES END,
	 "/t:1 PASS; ! results are missing, with 1 of 2 results"},
	{START END, "! the journal holds no results"},
	{OURS "70||\"total tests in vsx-ipc 0\"\n" END, "! the journal holds no results"},

	/* A test case as a whole. */
	{START CASE END,
	 "/t:all NORESULT [The test case gave no result.\n]; ! the journal holds no results"},
	{START CASE PASSES "80|0 -2 T|\n" END,
	 "/t:1 PASS; /t:all NORESULT [The test case ran out of time: its status is -2.\n]; "},
	{START CASE PASSES "80|0 77 T|\n" END,
	 "/t:1 PASS; /t:all NORESULT [The test case failed: its status is 77.\n]; "},
	{START CASE "220|0 1 5 T|UNTESTED\n80|0 77 T|\n" END, "/t:1 UNTESTED; "},
	{START CASE "220|0 1 1 T|FAIL\n80|0 1 T|\n" END, "/t:1 FAIL; "},
	{START "110|0 /t 10:00:00|\n130|0 0 T|\n" CASE PASSES
	       "80|0 0 T|\n300|0 /t 10:00:00|\n320|0 0 T|\n" END,
	 "/t:1 PASS; "},
	{START "110|0 /t 10:00:00|\n100|0|cc: no\n130|0 2 T|\n" CASE PASSES END,
	 "/t:build NORESULT [The build failed: its status is 2.\ncc: no\n]; /t:1 PASS; "},
	{START "110|0 /t 10:00:00|\n" CASE PASSES END,
	 "/t:build NORESULT [The build has no end in the journal.\n]; /t:1 PASS; "},

	/* A console's text in a result's name. */
	{OURS CASE "220|0 1 1 T|FAIL[ 1.5] x\n220|0 2 0 T|PASSOK\n220|0 3 101 T|WARN[ 1.5] x\n" END,
	 "/t:1 FAIL; /t:2 PASS; /t:3 WARNING; stray at 4 "},
	{START CASE "220|0 1 1 T|FAIL OOPS\n220|0 2 5 T|x\n220|0 3 103 T|NOTIMP[ 1.5] x\n" END,
	 "/t:1 FAIL; /t:2 UNTESTED; /t:3 NOTIMP as UNSUPPORTED; stray at 3 "},
	{START CASE "220|0 1 101 T|Look\n220|0 2 101 T|WARNING ONLY\n220|0 3 103 T|ABORT\n" END,
	 "/t:1 Look as WARNING; /t:2 WARNING ONLY as WARNING; /t:3 ABORT as WARNING; "},
	{OURS CASE "220|0 1 1 T|PASS\n220|0 2 0 T|FAIL\n" END, "/t:1 FAIL; /t:2 FAIL; stray at 4 "},
	{OURS CASE PASSES "50||a \n50||\\ b\n50||c\n" END, "/t:1 PASS; <a b> <c> "},

	/* Errors. */
	{"", "j: the file is empty, so not a TET journal"},
	{"NAME=value\n", "j:1: not a TET journal, whose lines read CODE|FIELDS|TEXT"},
	{START CASE "220|0 1 x T|FAIL\n" END,
	 "j:3: malformed line; expected 220|ACTIVITY TP RESULT-CODE TIME|NAME"},
	{START CASE "220|0 1 4294967296 T|FAIL\n" END,
	 "j:3: malformed line; expected 220|ACTIVITY TP RESULT-CODE TIME|NAME"},
	{START CASE "220|0 1 1 T FAIL\n" END,
	 "j:3: malformed line; expected 220|ACTIVITY TP RESULT-CODE TIME|NAME"},
	{START "10|0|TC Start\n" END, "j:2: malformed line; expected CODE|ACTIVITY PATH TIME|TEXT"},
	{START CASE TP "22O|0 1 1 T|FAIL\n" END,
	 "j:4: not a journal's line, and test 1 is left without a result"},
};

START_TEST(reads_what_is_there)
{
	struct buffer summary = {0};

	summarise(journals[_i][0], strlen(journals[_i][0]), &summary);
	ck_assert_str_eq(buffer_text(&summary), journals[_i][1]);
	buffer_free(&summary);
}
END_TEST

START_TEST(refuses_past_the_limits)
{
	static const char *const errors[] = {
		"j:67: more than 64 names of results",
		"j:3: the name of the result is longer than 64 bytes",
		"j:3: the path of the test case is longer than 4096 bytes",
		"j:10003: more than 10000 lines in a row are not a journal's",
		"j:3: the line is longer than 1048576 bytes",
	};
	struct buffer text = {0}, summary = {0};

	buffer_printf(&text, START CASE);
	for (int i = 0; _i == 0 && i < 65; i++)
		buffer_printf(&text, "220|0 1 99 T|N%d\n", i);
	if (_i == 1)
		buffer_printf(&text, "220|0 1 99 T|%065d\n", 0);
	if (_i == 2)
		buffer_printf(&text, "10|1 %04097d 10:00:00|\n", 0);
	for (int i = 0; _i == 3 && i < 10001; i++)
		buffer_printf(&text, "y\n");
	if (_i == 4)
		buffer_printf(&text, "%1048577d", 0);
	summarise(text.data, text.length, &summary);
	ck_assert_str_eq(summary.data, errors[_i]);
	buffer_free(&text);
	buffer_free(&summary);
}
END_TEST

/* Adds a TP with random text, wrapped at random, and what summarise() should say of it. */
static void add_random_tp(uint32_t *seed, int activity, int tp, struct buffer *text,
			  struct buffer *wanted)
{
	enum verdict verdict = (enum verdict)seeded_below(seed, VERDICTS);

	buffer_printf(text, "400|%d %d 1 T|\n200|%d %d T|\n", activity, tp, activity, tp);
	buffer_printf(wanted, "/t%d:%d %s [", activity % 3, tp, verdict_name(verdict));
	for (uint32_t i = 0, pieces = 1 + seeded_below(seed, 5); i < pieces; i++) {
		bool continues = i && seeded_below(seed, 2);
		char piece[8] = "";

		for (uint32_t at = seeded_below(seed, sizeof(piece)); at-- > 0;)
			piece[at] = " |\\\t\xff\x1b"
				    "a0"[seeded_below(seed, 8)];
		buffer_printf(text, "520|%d %d 1 1 1|%s%s\n", activity, tp,
			      continues ? MARK_CONTINUED : ".", piece);
		buffer_printf(wanted, "%s%s", continues ? "" : i ? "\n." : ".", piece);
	}
	buffer_printf(text, "220|%d %d %d T|%s\n", activity, tp, verdict_code(verdict),
		      verdict_name(verdict));
	buffer_printf(wanted, "\n]; ");
}

static void random_journal(uint32_t *seed, struct buffer *text, struct buffer *wanted)
{
	buffer_printf(text, OURS);
	for (int activity = 0; activity < 4; activity++) {
		buffer_printf(text, "10|%d /t%d 10:00:00|TC Start\n", activity, activity % 3);
		for (int tp = 1 + (int)seeded_below(seed, 3); tp > 0; tp--)
			add_random_tp(seed, activity, tp, text, wanted);
	}
	buffer_printf(text, END);
}

START_TEST(reads_back_random_journals)
{
	for (uint32_t round = 0, seed = 1; round < 300; round++) {
		struct buffer text = {0}, wanted = {0}, summary = {0};

		random_journal(&seed, &text, &wanted);
		summarise(text.data, text.length, &summary);
		ck_assert_str_eq(summary.data, wanted.data);
		buffer_free(&text);
		buffer_free(&wanted);
		buffer_free(&summary);
	}
}
END_TEST

static void check_part(const struct journal *whole, const char *text, size_t size, bool is_head)
{
	struct journal part;
	struct problem problem;

	ck_assert_msg(journal_read_memory("j", text, size, &part, &problem), "%s", problem.text);
	ck_assert_ptr_nonnull(part.flaw);
	ck_assert_uint_le(part.result_count, whole->result_count);

	size_t offset = is_head ? 0 : whole->result_count - part.result_count;

	for (size_t i = 0; i < part.result_count; i++)
		ck_assert(part.results[i].verdict == whole->results[offset + i].verdict &&
			  part.results[i].tp == whole->results[offset + i].tp);
	journal_free(&part);
}

/* Wherever a journal is cut, the cut is flagged and what is left is true. */
START_TEST(no_cut_goes_unnoticed)
{
	struct buffer text = {0}, wanted = {0};
	uint32_t seed = 100 + (uint32_t)_i;
	struct journal whole;
	struct problem problem;

	random_journal(&seed, &text, &wanted);
	ck_assert(journal_read_memory("j", text.data, text.length, &whole, &problem));
	for (size_t cut = strlen(START); cut < text.length - strlen(END); cut++) {
		check_part(&whole, text.data, cut, true);
		check_part(&whole, text.data + cut, text.length - cut, false);
	}
	journal_free(&whole);
	buffer_free(&text);
	buffer_free(&wanted);
}
END_TEST

Suite *journal_reader_suite(void)
{
	Suite *suite = suite_create("journal_reader");
	TCase *tests = tcase_create("journal_reader");

	tcase_set_timeout(tests, 60);
	tcase_add_loop_test(tests, reads_what_is_there, 0, COUNT_OF(journals));
	tcase_add_loop_test(tests, refuses_past_the_limits, 0, 5);
	tcase_add_test(tests, reads_back_random_journals);
	tcase_add_loop_test(tests, no_cut_goes_unnoticed, 0, 2);
	suite_add_tcase(suite, tests);
	return suite;
}
