#include "harness/cli/inputs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/cli/plan.h"
#include "harness/cli/rerun.h"
#include "harness/tet/known_failures.h"
#include "harness/tet/result_codes.h"
#include "harness/util/alloc.h"
#include "harness/util/buffer.h"
#include "harness/util/escape.h"
#include "harness/util/io.h"
#include "harness/util/words.h"

extern char **environ; /* NOLINT(readability-redundant-declaration): only some headers have it */

/* What config/tet_scen holds, for the executable alone. */
static const char built_in_scenarios[] = "all semget semctl semop\n"
					 "vsx4 semget:1-99 semctl:1-99 semop:1-99\n"
					 "limits semget:101-199 semctl:101-199 semop:101-199\n"
					 "permissions semget:5 semctl:1-11,20-25,30-32 semop:19\n"
					 "blocking semctl:17,18 semop:4-7,12-15\n"
					 "undo semctl:12,14 semop:1,2,5,9\n";

static bool is_absent(const char *path)
{
	return access(path, F_OK) != 0 && errno == ENOENT;
}

/* The file that was `given`, else the checkout's, else NULL. The caller frees it. */
static char *choose_file(const char *given, const char *home, const char *name)
{
	struct buffer path = {0};

	if (given || !home)
		return given ? duplicate_text(given) : NULL;
	buffer_printf(&path, "%s/config/%s", home, name);
	if (is_absent(path.data))
		buffer_free(&path);
	return path.data;
}

/* The journal gives the path from the current folder, so that its variables can be used there. */
static void record_codes_file(struct inputs *inputs, const char *path)
{
	struct settings *settings = &inputs->configuration.settings;

	for (size_t i = 0; i < settings->variable_count; i++)
		if (strcmp(settings->variables[i].name, CODES_VARIABLE) == 0)
			settings->variables[i].value = path;
}

static char *choose_codes_file(struct inputs *inputs)
{
	const struct assignment *named = find_assignment(&inputs->configuration, CODES_VARIABLE);

	if (named && *named->value) {
		char *path = named->line && *named->value != '/'
				     ? path_beside(named->origin, named->value)
				     : duplicate_text(named->value);

		/* Many configurations spell out tcc's default, which need not exist. */
		if (strcmp(named->value, "tet_code") != 0 || !is_absent(path)) {
			record_codes_file(inputs, path);
			return path;
		}
		free(path);
	}
	return choose_file(NULL, inputs->request.home, "tet_code");
}

static bool load_codes(struct inputs *inputs, struct problem *problem)
{
	inputs->codes_path = choose_codes_file(inputs);
	default_result_codes(inputs->request.codes);
	return !inputs->codes_path || read_result_codes((struct input){.name = inputs->codes_path},
							inputs->request.codes, problem);
}

bool parse_format(const struct arguments *arguments, enum report_format *format,
		  struct problem *problem)
{
	const struct word_list *given = &arguments->values[OPT_FORMAT];
	size_t choice = FORMAT_TEXT;

	for (size_t i = 0; i < given->count; i++)
		if (!parse_choice(given->words[i], format_names, FORMATS, &choice, problem))
			return locate(problem, "--format");
	*format = (enum report_format)choice;
	return true;
}

static bool check_format(const struct arguments *arguments, const struct request *request,
			 struct problem *problem)
{
	const char *format = format_names[request->format];

	if (request->format == FORMAT_TEXT)
		return true;
	if (request->journal_file && strcmp(request->journal_file, "-") == 0)
		return complain(problem, "-j - and --format %s both need standard output", format);
	if (option_value(arguments, OPT_LIST))
		return complain(problem, "--list and --format %s cannot be used together", format);
	return true;
}

static const char *home_folder(void)
{
	const char *home = getenv("RUN_VSX_IPC_HOME");

	return home && *home ? home : NULL;
}

/* In a checkout it is the script, which brings config/ and results/ with it. */
static void name_program(const struct arguments *arguments, struct buffer *program)
{
	struct buffer path = {0};
	const char *home = home_folder();

	if (home)
		buffer_printf(&path, "%s/run-vsx-ipc", is_current_folder(home) ? "." : home);
	if (home && access(path.data, X_OK) == 0)
		append_for_shell(program, path.data);
	else
		append_for_shell(program, arguments->argv[0]);
	buffer_free(&path);
}

bool load_for_report(const struct arguments *arguments, struct inputs *inputs,
		     struct problem *problem)
{
	const struct word_list *files = &arguments->values[OPT_EXPECT];
	struct known_failures *known = &inputs->request.known;

	name_program(arguments, &inputs->program);
	inputs->request.program = inputs->program.data;
	known->takes_other_suites = arguments->command == CMD_REPORT;
	for (size_t i = 0; i < files->count; i++)
		if (!read_known_failures((struct input){.name = files->words[i]}, known, problem))
			return false;
	return true;
}

bool load_request(const struct arguments *arguments, struct inputs *inputs, struct problem *problem)
{
	struct request *request = &inputs->request;

	*request = (struct request){
		.argv = arguments->argv,
		.home = home_folder(),
		.journal_file = option_value(arguments, OPT_JOURNAL),
		.journal_folder = option_value(arguments, OPT_JOURNAL_FOLDER),
		.strict = option_value(arguments, OPT_STRICT) != NULL,
		.verbose = option_value(arguments, OPT_VERBOSE) != NULL,
		.no_isolation = option_value(arguments, OPT_NO_ISOLATION) != NULL,
	};
	inputs->configuration_path =
		choose_file(option_value(arguments, OPT_CONFIG), request->home, "tetexec.cfg");
	if (!parse_format(arguments, &request->format, problem) ||
	    !check_format(arguments, request, problem) ||
	    !configure((struct input){.name = inputs->configuration_path}, environ, arguments,
		       &inputs->configuration, problem) ||
	    !load_codes(inputs, problem) || !load_for_report(arguments, inputs, problem))
		return false;
	request->settings = inputs->configuration.settings;
	warn_of_unknown_names(&inputs->configuration, environ);
	return true;
}

static bool load_scenarios(const char *given, struct inputs *inputs, struct problem *problem)
{
	struct input built_in = {"built-in tet_scen", built_in_scenarios,
				 strlen(built_in_scenarios)};
	char *path = choose_file(given, inputs->request.home, "tet_scen");
	bool good = read_scenarios(path ? (struct input){.name = path} : built_in,
				   &inputs->scenarios, problem);

	free(path);
	return good;
}

static void warn_of_other_target(const struct journal *old, const struct settings *settings)
{
	const char *then = journal_variable(old, "VSX_TARGET");
	const char *now = settings->on_reference ? "reference" : "host";

	if (then && strcmp(then, now) != 0)
		warn_user("%s tested the target " TYPED ", but this run tests '%s'", old->file,
			  then, now);
}

static bool follow_old_journal(const struct arguments *arguments, struct request *request,
			       struct problem *problem)
{
	enum option_id option = option_value(arguments, OPT_RERUN) ? OPT_RERUN : OPT_RESUME;
	const char *names = option_value(arguments, option);
	struct journal old;
	unsigned wanted;

	if (!parse_result_names(names, &wanted, problem))
		return locate(problem, "%s", option_name(option));
	if (!journal_read_file(arguments->old_journal, &old, problem))
		return false;
	journal_warn(&old);

	bool resuming = option == OPT_RESUME;
	size_t kept = (resuming ? keep_for_resume : keep_for_rerun)(&request->plan, &old, wanted);
	bool good = account_for_the_rest(&request->plan, &old, wanted, resuming, problem);

	if (good && !resuming && old.flaw)
		warn_user("%s: %s; -m would also run the rest", old.file, old.flaw);
	if (kept) {
		warn_of_other_target(&old, &request->settings);
	} else if (good) {
		warn_user("nothing to run: no selected assertion is %s in %s", names, old.file);
		request->plan.count = 0;
	}
	journal_free(&old);
	return good;
}

bool load_plan(const struct arguments *arguments, struct inputs *inputs, struct problem *problem)
{
	struct plan *plan = &inputs->request.plan;
	const struct plan_filter filter = {inputs->request.settings.standard,
					   arguments->values[OPT_ONLY],
					   arguments->values[OPT_EXCEPT]};

	return load_scenarios(option_value(arguments, OPT_SCENARIOS), inputs, problem) &&
	       make_plan(arguments->operands, &inputs->scenarios, &filter, plan, problem) &&
	       (!arguments->old_journal ||
		follow_old_journal(arguments, &inputs->request, problem));
}

void free_inputs(struct inputs *inputs)
{
	free(inputs->request.plan.entries);
	free_known_failures(&inputs->request.known);
	buffer_free(&inputs->program);
	free_scenarios(&inputs->scenarios);
	free_configuration(&inputs->configuration);
	free(inputs->configuration_path);
	free(inputs->codes_path);
}
