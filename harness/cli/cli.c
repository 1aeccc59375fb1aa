#include "harness/cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "harness/cli/inputs.h"
#include "harness/report/program_from.h"
#include "harness/runner/explore.h"
#include "harness/runner/replay.h"
#include "harness/runner/repro.h"
#include "harness/runner/run.h"
#include "harness/runner/with_reference.h"
#include "harness/util/words.h"

enum { REFUSED = -1 };

/* Returns the exit status, or REFUSED with the problem filled in. */
typedef int command_function(const struct arguments *arguments, struct inputs *inputs,
			     struct problem *problem);

static int finish_output(struct problem *problem)
{
	if (fflush(stdout) == 0 && !ferror(stdout))
		return EXIT_AS_EXPECTED;
	complain(problem, "standard output: %s", strerror(errno));
	return REFUSED;
}

/* A run plugs a closed descriptor, so later on nothing would show that its output is lost. */
static bool has_output(struct problem *problem)
{
	return fcntl(STDOUT_FILENO, F_GETFD) >= 0 || complain(problem, "standard output is closed");
}

/* The text report alone is no loss: the journal and the exit status say it all. */
static bool has_output_if_needed(const struct request *request, struct problem *problem)
{
	bool for_journal = request->journal_file && strcmp(request->journal_file, "-") == 0;

	return (!for_journal && request->format == FORMAT_TEXT) || has_output(problem);
}

static void list_plan(const struct plan *plan)
{
	for (size_t i = 0; i < plan->count; i++) {
		const struct assertion *assertion = plan->entries[i].assertion;

		if (assertion)
			printf("%-10s  %-10s  %s\n", id_of_assertion(assertion).text,
			       source_name(assertion->source), assertion->title);
	}
}

static int do_run(const struct arguments *arguments, struct inputs *inputs, struct problem *problem)
{
	if (!load_request(arguments, inputs, problem) ||
	    !has_output_if_needed(&inputs->request, problem) ||
	    !load_plan(arguments, inputs, problem))
		return REFUSED;
	if (inputs->request.plan.count == 0)
		return EXIT_AS_EXPECTED;
	if (!option_value(arguments, OPT_LIST))
		return (int)run_assertions(&inputs->request);
	list_plan(&inputs->request.plan);
	return finish_output(problem);
}

static int do_report_or_diff(const struct arguments *arguments, struct inputs *inputs,
			     struct problem *problem)
{
	char *const *journals = arguments->operands.words;
	struct report_options options = {
		.strict = option_value(arguments, OPT_STRICT) != NULL,
		.verbose = option_value(arguments, OPT_VERBOSE) != NULL,
		.colour = wants_colour(stdout),
	};

	if (!parse_format(arguments, &options.format, problem) ||
	    !load_for_report(arguments, inputs, problem))
		return REFUSED;
	options.program = inputs->request.program;
	options.known = option_value(arguments, OPT_EXPECT) ? &inputs->request.known : NULL;
	if (arguments->command == CMD_DIFF)
		return (int)report_diff(journals[0], journals[1], &options, stdout);
	return (int)report_files(journals, arguments->operands.count, &options, stdout);
}

static int do_with_reference(const struct arguments *arguments, struct inputs *inputs,
			     struct problem *problem)
{
	if (!load_request(arguments, inputs, problem))
		return REFUSED;
	return run_with_reference(&inputs->request, arguments->operands.words);
}

static int explore_with(const struct arguments *arguments, const struct request *request, long seed,
			int milliseconds)
{
	if (option_value(arguments, OPT_EXPECT) && request->known.fault_count == 0)
		warn_user("%s has no '" EXPLORE_LINE "' line, so no finding is known; "
			  "'report --format known-failures JOURNAL' writes them from a journal "
			  "of explore",
			  option_value(arguments, OPT_EXPECT));
	return (int)explore(request, (uint32_t)seed, milliseconds);
}

static int do_explore(const struct arguments *arguments, struct inputs *inputs,
		      struct problem *problem)
{
	const char *seed_text = option_value(arguments, OPT_SEED);
	const char *seconds = option_value(arguments, OPT_SECONDS);
	long seed = (long)any_seed();
	int milliseconds = USUAL_EXPLORING_MS;

	if (seed_text && !parse_number(seed_text, 0, LARGEST_SEED, &seed, problem))
		locate(problem, "--seed");
	else if (seconds && !parse_seconds(seconds, &milliseconds, problem))
		locate(problem, "--seconds");
	else if (load_request(arguments, inputs, problem) &&
		 has_output_if_needed(&inputs->request, problem))
		return explore_with(arguments, &inputs->request, seed, milliseconds);
	return REFUSED;
}

static int do_replay(const struct arguments *arguments, struct inputs *inputs,
		     struct problem *problem)
{
	const struct word_list *files = &arguments->operands;
	enum exit_status status;

	if (!load_request(arguments, inputs, problem) ||
	    !has_output_if_needed(&inputs->request, problem) ||
	    !replay_files(&inputs->request, files->words, files->count, &status, problem))
		return REFUSED;
	return (int)status;
}

static int do_repro(const struct arguments *arguments, struct inputs *inputs,
		    struct problem *problem)
{
	const char *journal = option_value(arguments, OPT_FROM);
	const struct word_list *words = &arguments->operands;

	if (!has_output(problem))
		return REFUSED;
	if (journal)
		return print_program_from(journal, words->words, words->count, problem)
			       ? finish_output(problem)
			       : REFUSED;
	if (!load_request(arguments, inputs, problem) || !load_plan(arguments, inputs, problem))
		return REFUSED;
	return repro_from_run(&inputs->request) ? finish_output(problem) : EXIT_UNEXPECTED;
}

static command_function *const functions[COMMANDS] = {
	[CMD_RUN] = do_run,
	[CMD_REPORT] = do_report_or_diff,
	[CMD_DIFF] = do_report_or_diff,
	[CMD_EXPLORE] = do_explore,
	[CMD_REPLAY] = do_replay,
	[CMD_REPRO] = do_repro,
	[CMD_WITH_REFERENCE] = do_with_reference,
};

static int dispatch(const struct arguments *arguments, struct inputs *inputs,
		    struct problem *problem)
{
	if (option_value(arguments, OPT_HELP)) {
		print_help(stdout);
		return finish_output(problem);
	}
	if (option_value(arguments, OPT_VERSION)) {
		puts("run-vsx-ipc (" PACKAGE_NAME ") " PACKAGE_VERSION);
		return finish_output(problem);
	}
	return functions[arguments->command](arguments, inputs, problem);
}

int cli_main(int argc, char **argv)
{
	struct arguments arguments;
	struct inputs inputs = {0};
	struct problem problem;
	int status = REFUSED;

	if (parse_arguments(argc, argv, &arguments, &problem))
		status = dispatch(&arguments, &inputs, &problem);
	free_inputs(&inputs);
	free_arguments(&arguments);
	if (status == REFUSED)
		fatal("%s", problem.text);
	return status;
}
