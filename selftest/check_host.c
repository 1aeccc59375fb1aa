/*
 * check-host DRIVER [OPTION]...: each assertion as a Check test case, in the suites semget, semctl
 * and semop. The driver runs them first, in one run with one journal; the cases judge its results.
 */
#include <stdlib.h>
#include <string.h>

#include "harness/os/process.h"
#include "harness/report/judge.h"
#include "harness/tet/journal_reader.h"
#include "harness/util/alloc.h"
#include "harness/util/buffer.h"
#include "selftest/launch.h"
#include "selftest/tally.h"

static struct journal journal;

START_TEST(assertion_holds)
{
	const struct journal_result *result = &journal.results[_i];
	enum judgement judgement = judge(result, false);

	ck_assert_msg(judgement != UNEXPECTED_PASS, UNEXPECTED_PASS_ADVICE);
	ck_assert_msg(judgement != FAILED, "%s  %s\n%.1800s", result->name, result->title,
		      result->detail);
}
END_TEST

/* The run's last line names its journal. */
static void run_and_read(char *const *command, const char *selections)
{
	static const char label[] = "Journal: ";
	struct launch launch =
		launch_driver(command[0], NULL, (const char *const *)command + 1, selections);
	struct problem problem;
	char line[4096], *path = NULL;

	reap(launch.pid);
	rewind(launch.output);
	while (fgets(line, sizeof(line), launch.output))
		if (strncmp(line, label, strlen(label)) == 0)
			path = duplicate(line + strlen(label), strcspn(line + strlen(label), "\n"));
	if (!path)
		exit(EXIT_TROUBLE); /* the driver has said why */
	if (!journal_read_file(path, &journal, &problem))
		fatal("%s", problem.text);
	if (journal.flaw)
		fatal("%s is %s", path, journal.flaw);
}

/* False if CK_RUN_SUITE or CK_RUN_CASE leave nothing. No selection at all is the whole scenario. */
static bool select_wanted(struct buffer *selections)
{
	if (!getenv("CK_RUN_SUITE") && !getenv("CK_RUN_CASE"))
		return true;
	for (size_t i = 0; i < catalogue_size(); i++)
		if (is_wanted(catalogue_at(i)->interface, name_of(catalogue_at(i))))
			buffer_printf(selections, " %s", name_of(catalogue_at(i)));
	return selections->length > 0;
}

/* Check has no result but pass and fail, so all else is kept out of it and named here. */
static int add_cases(Suite *suite, const char *interface)
{
	int skipped = 0;

	for (int i = 0; i < (int)journal.result_count; i++) {
		const struct journal_result *result = &journal.results[i];
		enum judgement judgement = judge(result, false);

		if (strcmp(test_case_name(result->path), interface) != 0)
			continue;

		const char *name = name_of(catalogue_find(interface, result->ic));

		if (judgement == PASSED || is_unexpected(judgement)) {
			TCase *test_case = tcase_create(name);

			tcase_add_loop_test(test_case, assertion_holds, i, i + 1);
			suite_add_tcase(suite, test_case);
			continue;
		}

		const char *why = judgement == SKIPPED ? result->detail : result->title;

		printf("skipped: %s is %s%s: %.*s\n", name, result->name,
		       judgement == KNOWN_FAILURE ? ", as known" : "", (int)strcspn(why, "\n"),
		       why);
		skipped++;
	}
	return skipped;
}

int main(int argc, char **argv)
{
	SRunner *runner = srunner_create(NULL);
	struct buffer selections = {0};
	int skipped = 0;

	if (argc < 2)
		fatal("usage: check-host DRIVER [OPTION]...");
	if (select_wanted(&selections)) {
		run_and_read(argv + 1, buffer_text(&selections));
		printf("Journal: %s\n", journal.file);
	}
	for (int i = 0; i < INTERFACES; i++) {
		Suite *suite = suite_create(interface_names[i]);

		skipped += add_cases(suite, interface_names[i]);
		srunner_add_suite(runner, suite);
	}
	return run_and_tally("host", runner, skipped);
}
