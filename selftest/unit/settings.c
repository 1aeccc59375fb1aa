#include "harness/cli/settings.h"

#include <stdlib.h>
#include <string.h>

#include "harness/tet/known_failures.h"
#include "harness/tet/result_codes.h"
#include "harness/util/alloc.h"
#include "selftest/unit/inputs.h"

static struct problem problem;

static bool configured(const char *file, char *variable, const char *command_line,
		       struct configuration *configuration)
{
	char *environment[] = {"PATH=/bin", variable, NULL};
	struct arguments arguments;
	size_t count;
	char **argv = split_words(command_line, &count);

	ck_assert(parse_arguments((int)count, argv, &arguments, &problem));

	bool good = configure(text_input(file), environment, &arguments, configuration, &problem);

	free_arguments(&arguments);
	return good;
}

/* What the journal would hold, after the five variables that it always has. */
static const char *extra_variables(const char *file)
{
	static struct buffer text;
	struct configuration configuration;
	const struct settings *settings = &configuration.settings;
	bool good = configured(file, NULL, "run", &configuration);

	buffer_clear(&text);
	for (size_t i = 5; i < settings->variable_count; i++)
		buffer_printf(&text, "[%s=%s]", settings->variables[i].name,
			      settings->variables[i].value);
	free_configuration(&configuration);
	return good ? buffer_text(&text) : problem.text;
}

static const struct example files[] = {
	{"# only a comment\n\n", ""},
	{"B=1\n A\t= x = y \t# why\nB=2\nC=\n", "[B=2][A=x = y][C=]"},
	{"A=\"x#y\"", "[A=\"x]"},
	{"VSX_SEMMSL=5\nVSX_SEMMSL=\nVSX_SEMVMX=65535", "[VSX_SEMVMX=65535]"},
	{"30||VSX_NAME=n\n30||VSX_SYS=s\n30||VSX_JOURNAL_FORMAT=1\nVSX_LIMIT_SEMMSL=3\n30||A=b",
	 "[A=b]"},
	{"30||A=\\x41 # why\n30||B=long \n30||\\ er", "[A=\\x41][B=long er]"},
	{"30||VSX_JOURNAL_EXACT=A\n30||A=\\x41 #\\x00\\x20\nA2=b # why", "[A=A #\\x00 ][A2=b]"},

	{"A=1\nB 2", "f:2: expected NAME=VALUE, not 'B 2'"},
	{"=1", "f:1: there is no name before the ="},
	{"export A=1", "f:1: 'export A' is not a name: use letters, digits, _, . and -"},
	{"VSX_TARGET=Host",
	 "f:1: VSX_TARGET: 'Host' is not host or reference; did you mean 'host'?"},
	{"VSX_EXHAUST_LIMITS=yes", "f:1: VSX_EXHAUST_LIMITS: 'yes' is not True or False"},
	{"VSX_JOBS=0", "f:1: VSX_JOBS: '0' is not a whole number from 1 to 64"},
	{"VSX_JOBS=65", "f:1: VSX_JOBS: '65' is not a whole number from 1 to 64"},
	{"VSX_SEMVMX=65536", "f:1: VSX_SEMVMX: '65536' is not a whole number from 1 to 65535"},
	{"VSX_SEMMNI=2147483648",
	 "f:1: VSX_SEMMNI: '2147483648' is not a whole number from 1 to 2147483647"},
};

START_TEST(configuration_file)
{
	ck_assert_str_eq(extra_variables(files[_i].given), files[_i].wanted);
}
END_TEST

static const struct {
	const char *file;
	char *variable;
	const char *command_line;
	int deadline_ms;
} layers[] = {
	{"", NULL, "run", 10000},
	{"VSX_TIMEOUT=1", "VSX_TIMEOUTS=2", "run", 1000},
	{"VSX_TIMEOUT=1", "VSX_TIMEOUT=", "run", 1000},
	{"VSX_TIMEOUT=1", "VSX_TIMEOUT=2", "run", 2000},
	{"VSX_TIMEOUT=1", "VSX_TIMEOUT=2", "run -v VSX_TIMEOUT=3", 3000},
	{"VSX_TIMEOUT=1", "VSX_TIMEOUT=2", "run -t4 -v VSX_TIMEOUT=3", 4000},
	{"VSX_TIMEOUT=1", "VSX_TIMEOUT=2", "run -v VSX_TIMEOUT=", 10000},
};

START_TEST(precedence)
{
	struct configuration configuration;

	ck_assert(configured(layers[_i].file, layers[_i].variable, layers[_i].command_line,
			     &configuration));
	ck_assert_int_eq(configuration.settings.deadline_ms, layers[_i].deadline_ms);
	ck_assert_int_eq(strtol(find_assignment(&configuration, "VSX_TIMEOUT")->value, NULL, 10) *
				 1000,
			 layers[_i].deadline_ms);
	ck_assert_uint_eq(configuration.settings.variable_count, 5);
	free_configuration(&configuration);
}
END_TEST

START_TEST(each_variable_reaches_its_setting)
{
	struct configuration configuration;
	const struct settings *settings = &configuration.settings;
	struct buffer file = {0};

	buffer_printf(&file, "VSX_EXHAUST_LIMITS=t\nVSX_SYS=old\nVSX_SYS=my box\n");
	for (enum ipc_limit limit = 0; limit < LIMITS; limit++)
		buffer_printf(&file, "VSX_%s=%d\n", ipc_limit_name(limit), 100 + (int)limit);
	ck_assert(configured(file.data, NULL,
			     "run --target reference --standard posix2017 --jobs 3",
			     &configuration));
	ck_assert(settings->on_reference && settings->exhaust_limits);
	ck_assert_int_eq(settings->standard, STANDARD_POSIX2017);
	ck_assert_int_eq(settings->jobs, 3);
	ck_assert_str_eq(settings->system_name, "my box");
	for (int limit = 0; limit < LIMITS; limit++)
		ck_assert_int_eq(settings->limits[limit], 100 + limit);
	free_configuration(&configuration);
	buffer_free(&file);
}
END_TEST

START_TEST(the_last_value_wins_in_any_layout)
{
	static const char *const blanks[] = {"", " ", "\t", " \t "};
	static const char *const ends[] = {"\n", "\r\n", "# A=9\n", "\n\n"};
	uint32_t seed = 2;

	for (int round = 0; round < 300; round++) {
		struct buffer file = {0}, wanted = {0};
		unsigned last[6] = {0}, order[6], names = 0;

		for (unsigned line = 1 + seeded_below(&seed, 12); line > 0; line--) {
			unsigned name = seeded_below(&seed, 6);

			if (!last[name])
				order[names++] = name;
			last[name] = line;
			buffer_printf(&file, "%sV%u", blanks[seeded_below(&seed, 4)], name);
			buffer_printf(&file, "%s=", blanks[seeded_below(&seed, 4)]);
			buffer_printf(&file, "%s\xe9 %u", blanks[seeded_below(&seed, 4)], line);
			buffer_printf(&file, "%s", blanks[seeded_below(&seed, 4)]);
			buffer_printf(&file, "%s", ends[seeded_below(&seed, 4)]);
		}
		for (unsigned i = 0; i < names; i++)
			buffer_printf(&wanted, "[V%u=\xe9 %u]", order[i], last[order[i]]);
		ck_assert_str_eq(extra_variables(buffer_text(&file)), buffer_text(&wanted));
		buffer_free(&file);
		buffer_free(&wanted);
	}
}
END_TEST

static const struct example code_files[] = {
	{"65 \"TIME EXPIRED\"\t\n103 \"A # B\" Abort # why", ""},
	{"1 \"FAIL\" Abort\n101\t\"WARNING\"\tabort", "[1 FAIL][101 WARNING]"},
	{"1 \"FAIL\" Abort\n1 \"FAIL\"", ""},
	{"\n1 \"BAD\"", "f:2: code 1 is FAIL and cannot be renamed 'BAD'"},
	{"40 \"FAIL\"", "f:1: FAIL is code 1 and cannot be renumbered 40"},
	{"3 \"WARNING\"", "f:1: WARNING is code 101 and cannot be renumbered 3"},
	{"1 FAIL", "f:1: expected a code and a name in double quotes, not '1 FAIL'"},
	{"x \"X\"", "f:1: 'x' is not a whole number from 0 to 2147483647"},
	{"1 \"FAIL\" Abrot", "f:1: 'Abrot' is not Continue or Abort; did you mean 'Abort'?"},
};

START_TEST(codes_that_abort)
{
	struct request request;
	struct result_code *codes = request.codes;
	struct buffer text = {0};

	default_result_codes(codes);

	bool good = read_result_codes(text_input(code_files[_i].given), codes, &problem);

	for (size_t i = 0; i < VERDICTS; i++)
		if (codes[i].aborts)
			buffer_printf(&text, "[%d %s]", codes[i].code, codes[i].name);
	ck_assert_str_eq(good ? buffer_text(&text) : problem.text, code_files[_i].wanted);
	buffer_free(&text);
}
END_TEST

static const struct example known_lists[] = {
	{"# none\n", ""},
	{" semop:2, 5 # why\nsemget{9}\tintermittent", "[semget 9?][semop 2][semop 5]"},
	{"semop:2 Intermittent\nsemop:1-3", "[semop 1][semop 2?][semop 3]"},
	{"semop:1\nsemop:99", "f:2: semop:99 matches no assertion; --list shows them"},
	{"semop:1 intermitent", "f:1: unexpected 'intermitent'; did you mean 'intermittent'?"},
	{"semop:1 semop:2",
	 "f:1: unexpected 'semop:2': a line holds one selection, and a comment starts with #"},
	{"intermittent", "f:1: 'intermittent' is not semget, semctl or semop"},
};

START_TEST(known_failures)
{
	struct known_failures known = {0};
	bool good = read_known_failures(text_input(known_lists[_i].given), &known, &problem);
	struct buffer text = {0};

	for (size_t i = 0; i < catalogue_size(); i++)
		if (listing_of_assertion(&known, catalogue_at(i)) != NOT_KNOWN)
			buffer_printf(&text, "[%s %d%s]", catalogue_at(i)->interface,
				      catalogue_at(i)->number,
				      listing_of_assertion(&known, catalogue_at(i)) ==
						      KNOWN_INTERMITTENT
					      ? "?"
					      : "");
	ck_assert_str_eq(good ? buffer_text(&text) : problem.text, known_lists[_i].wanted);
	buffer_free(&text);
	free_known_failures(&known);
}
END_TEST

Suite *settings_suite(void)
{
	Suite *suite = suite_create("settings");
	TCase *tests = tcase_create("settings");

	tcase_add_loop_test(tests, configuration_file, 0, COUNT_OF(files));
	tcase_add_loop_test(tests, precedence, 0, COUNT_OF(layers));
	tcase_add_test(tests, each_variable_reaches_its_setting);
	tcase_add_test(tests, the_last_value_wins_in_any_layout);
	tcase_add_loop_test(tests, codes_that_abort, 0, COUNT_OF(code_files));
	tcase_add_loop_test(tests, known_failures, 0, COUNT_OF(known_lists));
	suite_add_tcase(suite, tests);
	return suite;
}
