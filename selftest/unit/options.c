#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "harness/cli/options.h"
#include "harness/util/words.h"
#include "selftest/unit/inputs.h"

static const char *parsed(const char *line)
{
	static struct buffer text;
	static struct problem problem;
	struct arguments arguments;
	size_t count;

	buffer_clear(&text);
	buffer_printf(&text, "run-vsx-ipc %s", line);

	char **argv = split_words(text.data, &count);
	bool good = parse_arguments((int)count, argv, &arguments, &problem);

	buffer_clear(&text);
	buffer_printf(&text, "%s", command_names[arguments.command]);
	for (enum option_id id = 0; id < OPTIONS; id++)
		for (size_t i = 0; i < arguments.values[id].count; i++)
			buffer_printf(&text, " %s(%s)", option_name(id),
				      arguments.values[id].words[i]);
	if (arguments.old_journal)
		buffer_printf(&text, " old(%s)", arguments.old_journal);
	for (size_t i = 0; i < arguments.operands.count; i++)
		buffer_printf(&text, " [%s]", arguments.operands.words[i]);
	free_arguments(&arguments);
	return good ? text.data : problem.text;
}

static const struct example command_lines[] = {
	{"", "a run"},
	{"--jobs=2 semop --jobs 3 semget", "a run --jobs(2) --jobs(3) [semop] [semget]"},
	{"-ept5 -j - -vA=b=c", "a run -t(5) -j(-) -v(A=b=c) -e() -p()"},
	{"-- --list report", "a run [--list] [report]"},
	{"-- report", "a run [report]"},
	{"semop report", "a run [semop] [report]"},
	{"--strict report a - --format tap", "report --format(tap) --strict() [a] [-]"},
	{"semget -r FAIL -e old semop", "a run -r(FAIL) -e() old(old) [semget] [semop]"},
	{"-mFAIL report", "a run -m(FAIL) old(report)"},
	{"with-reference -v A=1 ls -l -- --help", "with-reference -v(A=1) [ls] [-l] [--] [--help]"},
	{"with-reference -- -x", "with-reference [-x]"},
	{"explore --seed 7", "explore --seed(7)"},
	{"diff --help --bad", "diff --help()"},

	{"--verb", "unknown option '--verb'; did you mean '--verbose'?"},
	{"--tagret=host", "unknown option '--tagret'; did you mean '--target'?"},
	{"--colour", "unknown option '--colour'; --help lists them"},
	{"-eb", "unknown option '-eb'; --help lists them"},
	{"-jobs 2", "unknown option '-jobs'; did you mean '--jobs'?"},
	{"--list=yes", "--list takes no value"},
	{"--jobs", "--jobs needs a value: --jobs N"},
	{"--jobs= 2", "--jobs needs a value: --jobs N"},
	{"-j --verbose", "-j needs a value: -j FILE"},
	{"-r FAIL", "-r takes one list of results and one journal: -r FAIL,UNRESOLVED JOURNAL"},
	{"-m FAIL a -m PASS b",
	 "-m takes one list of results and one journal: -m FAIL,UNRESOLVED JOURNAL"},
	{"-r FAIL a -m FAIL a", "-r and -m cannot be used together"},
	{"-j a -i b", "-j and -i cannot be used together"},
	{"--seed 1", "--seed is not an option of a run"},
	{"explor --seed 1", "--seed is not an option of a run; did you mean 'explore'?"},
	{"report --jobs 2 a", "--jobs is not an option of report"},
	{"report", "too few arguments: report JOURNAL..."},
	{"diff a b c", "'c' is one argument too many for diff"},
};

START_TEST(command_line)
{
	ck_assert_str_eq(parsed(command_lines[_i].given), command_lines[_i].wanted);
}
END_TEST

static const struct {
	const char *text;
	int milliseconds; /* 0: refused */
} times[] = {
	{"10", 10000},	  {"0.5", 500},	    {".25", 250},
	{"2.", 2000},	  {"1.0019", 1001}, {"86400", 86400000},
	{"86400.001", 0}, {"0", 0},	    {"0.0004", 0},
	{"", 0},	  {".", 0},	    {"-1", 0},
	{"1e3", 0},	  {"1,5", 0},	    {"5s", 0},
	{"inf", 0},	  {"1.2.3", 0},	    {"99999999999999999999", 0},
};

START_TEST(seconds)
{
	struct problem problem;
	int milliseconds = 0;
	bool good = parse_seconds(times[_i].text, &milliseconds, &problem);

	ck_assert_int_eq(good, times[_i].milliseconds != 0);
	ck_assert_int_eq(milliseconds, times[_i].milliseconds);
}
END_TEST

START_TEST(numbers_stop_at_their_bound)
{
	static const long bounds[] = {1, 9, 10, 1024, INT_MAX, LONG_MAX};
	struct problem problem;
	char text[32];
	long number;

	for (size_t i = 0; i < COUNT_OF(bounds); i++) {
		snprintf(text, sizeof(text), "%ld", bounds[i]);
		ck_assert(parse_number(text, 1, bounds[i], &number, &problem));
		ck_assert_int_eq(number, bounds[i]);
		snprintf(text, sizeof(text), "%llu", (unsigned long long)bounds[i] + 1);
		ck_assert(!parse_number(text, 1, bounds[i], &number, &problem));
	}
}
END_TEST

START_TEST(one_slip_in_an_option_is_guessed)
{
	uint32_t seed = 1;

	for (int round = 0; round < 500; round++) {
		const char *name = option_name(seeded_below(&seed, OPTIONS));
		char typed[32], hint[64];

		if (!starts_with(name, "--"))
			continue;

		int at = 2 + (int)seeded_below(&seed, (unsigned)strlen(name) - 2);
		unsigned slip = seeded_below(&seed, 3); /* a letter dropped, changed or added */

		snprintf(typed, sizeof(typed), "%.*s%s%s", at, name, slip ? "q" : "",
			 name + at + (slip < 2));
		snprintf(hint, sizeof(hint), "did you mean '%s'?", name);
		ck_assert_msg(strstr(parsed(typed), hint), "%s", parsed(typed));
	}
}
END_TEST

Suite *options_suite(void)
{
	Suite *suite = suite_create("options");
	TCase *tests = tcase_create("options");

	tcase_add_loop_test(tests, command_line, 0, COUNT_OF(command_lines));
	tcase_add_loop_test(tests, seconds, 0, COUNT_OF(times));
	tcase_add_test(tests, numbers_stop_at_their_bound);
	tcase_add_test(tests, one_slip_in_an_option_is_guessed);
	suite_add_tcase(suite, tests);
	return suite;
}
