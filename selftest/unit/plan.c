#include "harness/cli/plan.h"

#include <stdlib.h>
#include <string.h>

#include "harness/cli/rerun.h"
#include "selftest/unit/inputs.h"

#define SEMOP_PATH "/tset/XPG4.os/ipc/semop/T.semop"

/* Stands for a journal: a letter for each result, in the order of the plan that it came from. */
struct old_run {
	const char *scenario;
	const char *results; /* Pass, Fail, Unresolved, Noresult */
	const char *ending;
};

#define WHOLE "900|10:00:00|TCC End\n"
#define INTERRUPTED "90|10:00:00|User Abort\n" WHOLE
#define CUT_OFF ""

static struct problem problem;
static struct scenario_file scenarios;
static struct plan plan;

static void forget_plan(void)
{
	free(plan.entries);
	plan = (struct plan){0};
	free_scenarios(&scenarios);
}

static const char *planned(const char *file, const char *command_line)
{
	struct arguments arguments;
	struct buffer line = {0};
	size_t count;

	forget_plan();
	buffer_printf(&line, "run %s", command_line);

	char **argv = split_words(line.data, &count);

	ck_assert(parse_arguments((int)count, argv, &arguments, &problem));

	const struct plan_filter filter = {STANDARD_XPG4, arguments.values[OPT_ONLY],
					   arguments.values[OPT_EXCEPT]};
	bool good = read_scenarios(text_input(file), &scenarios, &problem) &&
		    make_plan(arguments.operands, &scenarios, &filter, &plan, &problem);

	free_arguments(&arguments);
	buffer_free(&line);
	return good ? plan_as_text(&plan) : problem.text;
}

static const struct example operands[] = {
	{"", "semop 3 1; semget 2"},
	{"semop:5,1-2 semget{9} semop:2", "semget 9; semop 1 2 5"},
	{"semget:-2,8-99", "semget 1 2 8 9"},
	{SEMOP_PATH "{4} T.semget:1", "semget 1; semop 4"},
	{"semop:7 all semget:7", "semget 7; semop 7; semop 3 1; semget 2"},
	{"semctl", "semctl 32"},
	{"semop 5,1 semget 9", "semget 9; semop 1 5"},
	{"-y semop", "semop 3 1"},
	{"-y ipc -n T.semop", "semget 2"},

	{"-y shm", "-y and -n leave no test case; they match part of a path like "
		   "/tset/XPG4.os/ipc/semget/T.semget"},
	{"semop:1,98", "semop:98 matches no assertion; --list shows them"},
	{"semop:0", "semop:0 matches no assertion; --list shows them"},
	{"semop:5-3", "semop:5-3 runs backwards"},
	{"semop:", "semop: a number is missing"},
	{"semop:1,,2", "semop: a number is missing"},
	{"semop:-", "semop: '-' is not a number or a range such as 3-5"},
	{"semop:4294967297", "semop: '4294967297' is not a number or a range such as 3-5"},
	{"semop{1", "semop: the list '{1' does not end in }"},
	{"smeop:1", "'smeop' is not semget, semctl or semop; did you mean 'semop'?"},
	{"alll", "'alll' is not a selection, a scenario or a command; did you mean 'all'?"},
	{"dif", "'dif' is not a selection, a scenario or a command; did you mean 'diff'?"},
	{"5", "'5' is not a selection, a scenario or a command; a selection looks like semop "
	      "or semop:5"},
};

START_TEST(command_line)
{
	ck_assert_str_eq(planned("all semop:3,1 semget:2\nsemctl semctl:32", operands[_i].given),
			 operands[_i].wanted);
}
END_TEST

static const struct example files[] = {
	{"# c\nall\n\t\"a # b\" # c\n  " SEMOP_PATH "{2, 1,2}\n\n\t@semop {3}",
	 "[a # b]; semop 2 1; semop 3"},
	{"all ^b ^b\nb semop:1", "semop 1; semop 1"},
	{"all :repeat,2:@" SEMOP_PATH "{1} semop:2", "semop 1; semop 1; semop 2"},
	{"all\n :repeat,2:\n  semop:1\n  :repeat,2:^b\n :endrepeat:\n semop:3\nb semop:2",
	 "semop 1; semop 2; semop 2; semop 1; semop 2; semop 2; semop 3"},
	{"all semop:1\nunused /tset/other/T.other", "semop 1"},

	{"", "f: there is no scenario in it"},
	{"b semop", "f: there is no scenario 'all'; name one, such as 'b'"},
	{"\nall \"x\"", "f:2: the scenario 'all' has no assertion of --standard xpg4"},
	{" semop", "f:1: a scenario's name, not indented, must come first"},
	{"all\nsemop:5", "f:2: 'semop:5' is not a scenario's name, so indent it with a tab"},
	{"all\n\xa0semop", "f:2: '\xa0semop' is not a scenario's name, so indent it with a tab"},
	{"all\n semget\nsemop", "f:3: indent 'semop', or it is an empty scenario"},
	{"all\nb\nall", "f:3: line 1 already has a scenario 'all'"},
	{"all\n ^all", "f:2: 'all' includes itself"},
	{"all ^b\nb ^c\nc ^b", "f:3: 'b' includes itself"},
	{"all ^wakeing\nwaking", "f:1: there is no scenario 'wakeing'; did you mean 'waking'?"},
	{"all ^", "f:1: there is no name after the ^"},
	{"all\n /tset/a/T.a", "f:2: '/tset/a/T.a' is not a test case of this suite"},
	{"all\n semop{98}", "f:2: semop:98 matches no assertion; --list shows them"},
	{"all \"x", "f:1: the remark has no closing quote"},
	{"all :parallel:^b",
	 "f:1: unsupported directive: 'parallel' is not include, repeat or endrepeat"},
	{"all :repeat,2", "f:1: the directive 'repeat,2' has no closing colon"},
	{"all :repeat,0:semop",
	 "f:1: the count of a repeat: '0' is not a whole number from 1 to 1000000"},
	{"all\n :repeat,2:\n semop", "f:2: this :repeat: has no :endrepeat:"},
	{"all :repeat,2:\nb :endrepeat:", "f:2: the :repeat: of line 1 has no :endrepeat:"},
	{"all :endrepeat:", "f:1: there is no :repeat,N: for this :endrepeat:"},
	{"all :include: /f", "f:1: expected :include:/FILE, with no blank"},
	{"all :repeat,999999:^b\nb :repeat,999999: :endrepeat:",
	 "f:2: the scenario expands to more than 1000000 entries"},
};

START_TEST(scenario_file)
{
	ck_assert_str_eq(planned(files[_i].given, ""), files[_i].wanted);
}
END_TEST

START_TEST(other_suites_can_be_set_aside)
{
	ck_assert_str_eq(planned("all /tset/ipc/T.msgget{1} semop:1", "-y /sem"), "semop 1");
}
END_TEST

static const char *chain(int links, const char *again)
{
	struct buffer file = {0};

	for (int i = 0; i < links; i++)
		buffer_printf(&file, "s%d %s^s%d\n", i, again, i + 1);
	buffer_printf(&file, "s%d semop:1", links);

	const char *result = planned(file.data, "s0");

	buffer_free(&file);
	return result;
}

START_TEST(nesting_and_growth_are_bounded)
{
	ck_assert_str_eq(chain(DEEPEST_SCENARIO, ""), "semop 1");
	ck_assert_str_eq(chain(DEEPEST_SCENARIO + 1, ""), "f:65: nested more than 64 deep");
	ck_assert_ptr_nonnull(strstr(chain(30, ":repeat,2:"), "expands to more than"));
}
END_TEST

START_TEST(random_selections_are_their_union)
{
	uint32_t seed = 3;

	for (int round = 0; round < 300; round++) {
		struct buffer line = {0}, wanted = {0};
		bool chosen[33] = {false};

		for (unsigned words = 1 + seeded_below(&seed, 3); words > 0; words--) {
			bool braces = seeded_below(&seed, 2);

			buffer_printf(&line, " semctl%c", braces ? '{' : ':');
			for (unsigned items = 1 + seeded_below(&seed, 4); items > 0; items--) {
				unsigned first = 1 + seeded_below(&seed, 32),
					 last = first + seeded_below(&seed, 4);

				buffer_printf(&line, last > first ? "%u-%u" : "%u", first, last);
				buffer_printf(&line, "%s", items > 1 ? "," : braces ? "}" : "");
				for (unsigned n = first; n <= last && n <= 32; n++)
					chosen[n] = true;
			}
		}
		buffer_printf(&wanted, "semctl");
		for (int n = 1; n <= 32; n++)
			if (chosen[n])
				buffer_printf(&wanted, " %d", n);
		ck_assert_str_eq(planned("all", buffer_text(&line)), wanted.data);
		buffer_free(&line);
		buffer_free(&wanted);
	}
}
END_TEST

START_TEST(random_scenarios_give_a_plan_or_a_located_error)
{
	static const char *const pieces[] = {
		" semop:1",	 " semget{2,",	 "1}",	     " ^b",
		" ^all",	 " \"x\"",	 "\"",	     "\n",
		"\nb",		 " #",		 "@",	     " :repeat,2:",
		" :repeat,3:^b", " :endrepeat:", " semop:3", " semctl:4",
		"\n semop:2"};
	uint32_t seed = 4, plans = 0;

	for (int round = 0; round < 3000; round++) {
		struct buffer file = {0};

		buffer_printf(&file, "all");
		for (unsigned count = seeded_below(&seed, 8); count > 0; count--)
			buffer_printf(&file, "%s", pieces[seeded_below(&seed, COUNT_OF(pieces))]);

		const char *result = planned(file.data, "");

		plans += result != problem.text;
		ck_assert_msg(result == problem.text ? strncmp(result, "f:", 2) == 0
						     : strstr(result, "sem") != NULL,
			      "%s: %s", file.data, result);
		buffer_free(&file);
	}
	ck_assert_uint_gt(plans, 100);
}
END_TEST

static void read_old_run(const struct old_run *run, struct journal *journal)
{
	struct buffer text = {0};

	planned(run->scenario, "");
	buffer_printf(&text, "0|1.0 10:00:00 20260101|TCC Start\n");
	for (size_t i = 0; run->results[i]; i++) {
		const struct assertion *assertion = plan.entries[i].assertion;
		const char *const codes = "PFU    N";

		if (plan.entries[i].opens_case)
			buffer_printf(&text, "10|0 %s 10:00:00|TC Start\n",
				      test_case_of(assertion->interface));
		buffer_printf(&text, "220|0 %d %d 10:00:00|\n", assertion->number,
			      (int)(strchr(codes, run->results[i]) - codes));
	}
	buffer_printf(&text, "%s", run->ending);
	ck_assert(journal_read_memory("old", text.data, text.length, journal, &problem));
	buffer_free(&text);
}

#define SIX "all semget:1-3 semop:1-3"
#define THRICE "all :repeat,3:semop:1,2"

static const struct {
	struct old_run old;
	const char *scenario, *names, *rerun, *resumed;
} second_runs[] = {
	{{SIX, "PFPPUP", WHOLE}, SIX, "FAIL", "semget 2", "semget 2 3; semop 1 2 3"},
	{{SIX, "PFPPUP", WHOLE},
	 SIX,
	 "unresolved, FAIL",
	 "semget 2; semop 2",
	 "semget 2 3; semop 1 2 3"},
	{{SIX, "PFPPUP", WHOLE}, "all semop:1-4", "FAIL,UNRESOLVED", "semop 2", "semop 2 3 4"},
	{{SIX, "PPPPPN", WHOLE}, SIX, "FAIL", "", ""},
	{{"all semop:1", "P", WHOLE}, SIX, "FAIL", "", ""},
	{{SIX, "PPPP", CUT_OFF}, SIX, "FAIL", "", "semop 2 3"},
	{{SIX, "PFPP", CUT_OFF}, SIX, "FAIL", "semget 2", "semget 2 3; semop 1 2 3"},
	{{SIX, "PPPPN", INTERRUPTED}, SIX, "FAIL", "", "semop 2 3"},
	{{SIX, "", INTERRUPTED}, SIX, "FAIL", "", "semget 1 2 3; semop 1 2 3"},
	{{"all semop", "P", INTERRUPTED}, SIX, "FAIL", "", "semget 1 2 3; semop 1 2 3"},
	{{"all semget:1,3", "PP", INTERRUPTED}, SIX, "FAIL", "", "semget 2 3; semop 1 2 3"},
	{{THRICE, "PPPFPP", WHOLE},
	 THRICE,
	 "FAIL",
	 "semop 2; semop 2; semop 2",
	 "semop 2; semop 1 2"},
	{{THRICE, "PPPFPP", WHOLE}, SIX, "FAIL", "semop 2", "semop 2 3"},
	{{THRICE, "PPP", CUT_OFF}, THRICE, "FAIL", "", "semop 2; semop 1 2"},
	{{SIX, "", "10|0 /other/T.semop 10:00:00|\n220|0 1 1 10:00:00|FAIL\n"},
	 SIX,
	 "FAIL",
	 "",
	 ""},
};

START_TEST(rerun_and_resume)
{
	struct journal old;
	unsigned wanted;

	read_old_run(&second_runs[_i].old, &old);
	ck_assert(parse_result_names(second_runs[_i].names, &wanted, &problem));
	planned(second_runs[_i].scenario, "");
	keep_for_rerun(&plan, &old, wanted);
	ck_assert_str_eq(plan_as_text(&plan), second_runs[_i].rerun);
	planned(second_runs[_i].scenario, "");
	keep_for_resume(&plan, &old, wanted);
	ck_assert_str_eq(plan_as_text(&plan), second_runs[_i].resumed);
	journal_free(&old);
}
END_TEST

Suite *plan_suite(void)
{
	Suite *suite = suite_create("plan");
	TCase *tests = tcase_create("plan");

	tcase_add_checked_fixture(tests, NULL, forget_plan);
	tcase_add_loop_test(tests, command_line, 0, COUNT_OF(operands));
	tcase_add_loop_test(tests, scenario_file, 0, COUNT_OF(files));
	tcase_add_test(tests, other_suites_can_be_set_aside);
	tcase_add_test(tests, nesting_and_growth_are_bounded);
	tcase_add_test(tests, random_selections_are_their_union);
	tcase_add_test(tests, random_scenarios_give_a_plan_or_a_located_error);
	tcase_add_loop_test(tests, rerun_and_resume, 0, COUNT_OF(second_runs));
	suite_add_tcase(suite, tests);
	return suite;
}
