/*
 * check-defects DEFECTIVE-DRIVER: shows that every assertion can fail, and fails only what it
 * should.
 */
#include <sys/wait.h>

#include "harness/actor/system.h"
#include "harness/os/process.h"
#include "harness/tet/selection.h"
#include "harness/util/alloc.h"
#include "harness/util/buffer.h"
#include "selftest/defects/planted.h"
#include "selftest/launch.h"
#include "selftest/tally.h"

#define SUITE "selfcheck"
#define COVERAGE "coverage"

/*
 * Many defects are hangs, so the deadline is short. Whatever goes amiss is tried again with more.
 */
#define QUICK_SECONDS "0.8"
#define PATIENT_SECONDS "10"

/* explore stops when its work is done, which is long before this. */
#define EXPLORING_SECONDS "100"

struct trial {
	const struct defect *defect;
	const struct assertion *
		*catchers; /* of a defect; those that cannot run here are left out */
	size_t catcher_count;
	size_t warner_count; /* a variant has those that warn of it, and then those that fail it */
	bool wanted;
	struct launch launch, exploration;
	struct buffer complaint; /* empty if all is as it should be */
};

static const char *driver;
static struct trial *trials;
static size_t trial_count;

static bool is_header_check(const struct assertion *assertion)
{
	return strncmp(assertion->title, "Header:", 7) == 0;
}

static void read_catchers(struct trial *trial, const char *selections)
{
	char *words = duplicate_text(selections), *rest;
	struct selection selection;
	struct problem problem;

	for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
		if (!parse_selection(word, STANDARD_LINUX, &selection, &problem))
			fatal("defect %s: %s", trial->defect->name, problem.text);
		for (size_t i = 0; i < selection.count; i++) {
			trial->catchers = grow(trial->catchers, trial->catcher_count,
					       sizeof(const struct assertion *));
			trial->catchers[trial->catcher_count++] =
				catalogue_at(selection.indexes[i]);
		}
		free(selection.indexes);
	}
	free(words);
}

static void name_catchers(struct buffer *words, const struct trial *trial)
{
	for (size_t i = 0; i < trial->catcher_count; i++)
		buffer_printf(words, " %s", name_of(trial->catchers[i]));
}

/*
 * A defect wrapped round the host shows nothing with an assertion that the bare host does not pass.
 */
static int drop_what_the_host_cannot_show(void)
{
	struct buffer words = {0};
	int skipped = 0;

	for (size_t i = 0; i < trial_count; i++)
		if (trials[i].wanted && trials[i].defect->on_host)
			name_catchers(&words, &trials[i]);
	if (words.length == 0)
		return 0;

	struct launch launch = launch_driver(
		driver, NULL, (const char *[]){"-j", "-", "--standard", "linux", NULL}, words.data);

	reap(launch.pid);

	struct journal bare = journal_of(&launch);

	for (struct trial *trial = trials; trial < trials + trial_count; trial++) {
		size_t kept = 0;

		if (!trial->wanted || !trial->defect->on_host || trial->catcher_count == 0)
			continue;
		for (size_t i = 0; i < trial->catcher_count; i++) {
			const struct journal_result *result = result_for(&bare, trial->catchers[i]);

			if (result && result->verdict == PASS)
				trial->catchers[kept++] = trial->catchers[i];
			else
				printf("skipped: %s against %s, since it is %s on this host\n",
				       name_of(trial->catchers[i]), trial->defect->name,
				       result ? result->name : "missing");
		}
		trial->catcher_count = kept;
		trial->wanted = kept > 0;
		skipped += kept == 0;
	}
	journal_free(&bare);
	buffer_free(&words);
	return skipped;
}

static void start(struct trial *trial, const char *seconds)
{
	const struct defect *defect = trial->defect;
	struct buffer words = {0};

	buffer_clear(&trial->complaint);
	buffer_printf(&words, "--standard %s --target %s -t %s -v VSX_SHRINK_SECONDS=0 ",
		      defect->conforms ? "posix2024" : "linux",
		      defect->on_host ? "host" : "reference",
		      defect->conforms ? PATIENT_SECONDS : seconds);
	if (defect->conforms)
		buffer_printf(&words, "%s", defect->arguments);
	else
		name_catchers(&words, trial);
	trial->launch =
		launch_driver(driver, defect->name, (const char *[]){"-j", "-", NULL}, words.data);
	buffer_free(&words);
}

static void set_number(const char *variable, int number)
{
	char text[16];

	snprintf(text, sizeof(text), "%d", number);
	setenv(variable, text, 1);
}

/* explore must be exactly as severe as the assertions. */
static enum verdict worst_verdict_for(const struct defect *variant)
{
	return *variant->failed_by ? FAIL : *variant->warned_by ? WARNING : PASS;
}

static void start_exploring(struct trial *trial)
{
	const struct defect *variant = trial->defect;

	set_number("SEQUENCES", variant->sequences);
	set_number("FINDINGS", worst_verdict_for(variant) != PASS);
	trial->exploration =
		launch_driver(driver, variant->name,
			      (const char *[]){"explore", "-j", "-", "--seed", "1", "--seconds",
					       EXPLORING_SECONDS, "--standard", "posix2024",
					       "--target", "reference", NULL},
			      variant->arguments);
}

static void assess_exploration(struct trial *trial)
{
	struct journal journal = journal_of(&trial->exploration);
	enum verdict wanted = worst_verdict_for(trial->defect);
	bool seen = false;

	if (journal.flaw)
		buffer_printf(&trial->complaint, "\nexplore's journal is %s", journal.flaw);
	for (size_t i = 0; i < journal.result_count; i++) {
		const struct journal_result *result = &journal.results[i];

		seen |= result->verdict == wanted;
		if (result->verdict != wanted && result->verdict != PASS)
			buffer_printf(&trial->complaint, "\nexplore gives %s\n%.600s", result->name,
				      result->detail);
	}
	if (!seen)
		buffer_printf(&trial->complaint, "\nexplore gives no %s",
			      wanted == FAIL	  ? "FAIL"
			      : wanted == WARNING ? "WARNING"
						  : "PASS");
	journal_free(&journal);
}

static void complain_of(struct trial *trial, const struct assertion *assertion,
			const struct journal_result *result)
{
	buffer_printf(&trial->complaint, "\n%s is %s\n%.600s", name_of(assertion),
		      result ? result->name : "missing", result ? result->detail : "");
}

/* ftok and the headers belong to the host, whatever the target, and the host's check has them. */
static bool is_about_the_reference(const struct assertion *assertion)
{
	return !(assertion->needs & NEEDS_HOST);
}

static bool is_caught(const struct trial *trial, size_t catcher, enum verdict verdict)
{
	if (!trial->defect->conforms)
		return verdict == FAIL || verdict == WARNING;
	return verdict == (catcher < trial->warner_count ? WARNING : FAIL);
}

static bool is_catcher(const struct trial *trial, const struct assertion *assertion)
{
	for (size_t i = 0; i < trial->catcher_count; i++)
		if (trial->catchers[i] == assertion)
			return true;
	return false;
}

static void assess(struct trial *trial)
{
	struct journal journal = journal_of(&trial->launch);
	bool is_plain = strcmp(trial->defect->name, "plain") == 0;

	if (journal.flaw)
		buffer_printf(&trial->complaint, "\nthe journal is %s", journal.flaw);
	for (size_t i = 0; i < trial->catcher_count; i++) {
		const struct journal_result *result = result_for(&journal, trial->catchers[i]);

		if (!result || !is_caught(trial, i, result->verdict))
			complain_of(trial, trial->catchers[i], result);
	}
	for (size_t i = 0; trial->defect->conforms && i < journal.result_count; i++) {
		const struct journal_result *result = &journal.results[i];
		const struct assertion *assertion =
			catalogue_find(test_case_name(result->path), result->ic);
		bool skipped = result->verdict == UNSUPPORTED || result->verdict == UNTESTED;
		bool concerns_it = is_about_the_reference(assertion) ||
				   (trial->defect->on_host && !is_header_check(assertion));

		if (concerns_it && !is_catcher(trial, assertion) && result->verdict != PASS &&
		    (is_plain || !skipped))
			complain_of(trial, assertion, result);
	}
	journal_free(&journal);
}

static void await_one(void)
{
	pid_t ended = wait(NULL);

	for (size_t i = 0; i < trial_count; i++) {
		if (trials[i].launch.pid == ended) {
			trials[i].launch.pid = 0;
			assess(&trials[i]);
		}
		if (trials[i].exploration.pid == ended) {
			trials[i].exploration.pid = 0;
			assess_exploration(&trials[i]);
		}
	}
}

static void make_room(int *running)
{
	if (*running == 2 * processor_count() + 2)
		await_one();
	else
		++*running;
}

static void run_trials(const char *seconds, bool only_again)
{
	int running = 0;

	for (struct trial *trial = trials; trial < trials + trial_count; trial++) {
		/* A variant that was accused once has been accused. */
		if (!trial->wanted ||
		    (only_again && (trial->complaint.length == 0 || trial->defect->conforms)))
			continue;
		make_room(&running);
		start(trial, seconds);
		if (trial->defect->sequences > 0) {
			make_room(&running);
			start_exploring(trial);
		}
	}
	while (running-- > 0)
		await_one();
}

/* Which defects an assertion caught, or with `listed_only`, which it is meant to. */
static struct buffer defects_of(const struct assertion *assertion, bool listed_only)
{
	struct buffer names = {0};

	for (const struct trial *trial = trials; trial < trials + trial_count; trial++)
		for (size_t i = 0; i < trial->catcher_count; i++)
			if (trial->catchers[i] == assertion && !trial->defect->conforms &&
			    (listed_only || (trial->wanted && trial->complaint.length == 0)))
				buffer_printf(&names, " %s", trial->defect->name);
	return names;
}

static struct buffer without_a_defect;

START_TEST(every_assertion_has_a_defect)
{
	ck_assert_msg(without_a_defect.length == 0,
		      "no defect in selftest/defects/planted is caught by:%s",
		      without_a_defect.data);
}
END_TEST

START_TEST(verdicts_are_right)
{
	const struct trial *trial = &trials[_i];

	ck_assert_msg(trial->complaint.length == 0, "%s: %s%.1800s", trial->defect->name,
		      trial->defect->description, trial->complaint.data);
}
END_TEST

static void read_trials(void)
{
	while (defects[trial_count].name)
		trial_count++;
	trials = allocate(trial_count, sizeof(*trials));
	for (size_t i = 0; i < trial_count; i++) {
		trials[i].defect = &defects[i];
		trials[i].wanted = is_wanted(SUITE, defects[i].name);
		read_catchers(&trials[i], defects[i].warned_by);
		trials[i].warner_count = trials[i].catcher_count;
		read_catchers(&trials[i],
			      defects[i].conforms ? defects[i].failed_by : defects[i].arguments);
		if (!defects[i].conforms && trials[i].catcher_count == 0)
			fatal("defect %s: no assertion is listed as catching it", defects[i].name);
	}
	for (size_t i = 0; i < catalogue_size(); i++)
		if (!is_header_check(catalogue_at(i)) &&
		    defects_of(catalogue_at(i), true).length == 0)
			buffer_printf(&without_a_defect, " %s", name_of(catalogue_at(i)));
}

static void print_findings(void)
{
	for (size_t i = 0; i < catalogue_size(); i++) {
		struct buffer names = defects_of(catalogue_at(i), false);

		if (names.length > 0)
			printf("%-10s catches%s\n", name_of(catalogue_at(i)), names.data);
		buffer_free(&names);
	}
	for (const struct trial *trial = trials; trial < trials + trial_count; trial++)
		if (trial->wanted && trial->defect->conforms && trial->complaint.length == 0)
			printf("%s: %s\n",
			       trial->catcher_count ? "judged as listed" : "not accused",
			       trial->defect->description);
}

int main(int argc, char **argv)
{
	Suite *suite = suite_create(SUITE);
	TCase *coverage = tcase_create(COVERAGE);

	if (argc != 2)
		fatal("usage: check-defects DEFECTIVE-DRIVER");
	driver = argv[1];
	read_trials();

	int skipped = drop_what_the_host_cannot_show();

	run_trials(QUICK_SECONDS, false);
	run_trials(PATIENT_SECONDS, true);
	print_findings();

	tcase_add_test(coverage, every_assertion_has_a_defect);
	suite_add_tcase(suite, coverage);
	for (int i = 0; i < (int)trial_count; i++) {
		if (!trials[i].wanted)
			continue;

		TCase *test_case = tcase_create(defects[i].name);

		tcase_add_loop_test(test_case, verdicts_are_right, i, i + 1);
		suite_add_tcase(suite, test_case);
	}
	return run_and_tally(SUITE, srunner_create(suite), skipped);
}
