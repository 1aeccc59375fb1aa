#include "harness/cli/options.h"

#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "harness/os/defaults.h"
#include "harness/tet/selection.h"
#include "harness/util/alloc.h"
#include "harness/util/words.h"

const char *const command_names[COMMANDS] = {
	[CMD_RUN] = "a run",
	[CMD_REPORT] = "report",
	[CMD_DIFF] = "diff",
	[CMD_EXPLORE] = "explore",
	[CMD_REPLAY] = "replay",
	[CMD_REPRO] = "repro",
	[CMD_WITH_REFERENCE] = "with-reference",
};

static const struct {
	const char *operands;
	size_t least, most;
	const char *help;
} commands[COMMANDS] = {
	[CMD_RUN] = {"[SELECTION]...", 0, SIZE_MAX, "run assertions"},
	[CMD_REPORT] = {"JOURNAL...", 1, SIZE_MAX, "show journals"},
	[CMD_DIFF] = {"OLD NEW", 2, 2, "compare two journals"},
	[CMD_EXPLORE] = {"", 0, 0, "try generated calls"},
	[CMD_REPLAY] = {"FILE...", 1, SIZE_MAX, "run steps and judge them"},
	[CMD_REPRO] = {"SELECTION", 1, 1, "write a fault in C"},
	[CMD_WITH_REFERENCE] = {"COMMAND...", 1, SIZE_MAX, "run it on the reference"},
};

/* Sets of commands. */
enum {
	RUN = 1 << CMD_RUN,
	REPORT = 1 << CMD_REPORT,
	DIFF = 1 << CMD_DIFF,
	EXPLORE = 1 << CMD_EXPLORE,
	REPRO = 1 << CMD_REPRO,
	RECORDING = RUN | EXPLORE | 1 << CMD_REPLAY,
	TESTING = RECORDING | REPRO,
	CONFIGURED = TESTING | 1 << CMD_WITH_REFERENCE,
	ANY = (1 << COMMANDS) - 1,
};

static const struct {
	const char *name;
	const char *value; /* NULL if it takes none */
	unsigned commands;
	const char *help;
} options[OPTIONS] = {
	[OPT_TARGET] = {"--target", "TARGET", TESTING, "host (the default) or reference"},
	[OPT_STANDARD] = {"--standard", "NAME", TESTING,
			  "xpg4, posix2017, posix2024 or linux (default " DEFAULT_STANDARD ")"},
	[OPT_LIST] = {"--list", NULL, RUN, "name the assertions, and run none"},
	[OPT_FORMAT] = {"--format", "FORMAT", RECORDING | REPORT,
			"text (default), tap, junit, json, html, known-failures"},
	[OPT_EXPECT] = {"--expect", "FILE", RUN | EXPLORE | REPORT,
			"known failures; one that passes fails the run"},
	[OPT_STRICT] = {"--strict", NULL, RECORDING | REPORT | DIFF,
			"UNTESTED and WARNING are unexpected too"},
	[OPT_VERBOSE] = {"--verbose", NULL, TESTING | REPORT | DIFF, "show every transcript"},
	[OPT_JOBS] = {"--jobs", "N", TESTING, "assertions at once (default: one a processor)"},
	[OPT_NO_ISOLATION] = {"--no-isolation", NULL, CONFIGURED,
			      "stay in the caller's IPC namespace"},
	[OPT_SEED] = {"--seed", "N", EXPLORE, "which sequences explore generates (default: any)"},
	[OPT_SECONDS] = {"--seconds", "SECONDS", EXPLORE, "how long explore goes on (default 10)"},
	[OPT_FROM] = {"--from", "JOURNAL", REPRO,
		      "repro takes the fault from there, and runs nothing"},
	[OPT_TIMEOUT] = {"-t", "SECONDS", TESTING, "deadline without progress (default 10)"},
	[OPT_JOURNAL] = {"-j", "FILE", RECORDING, "the journal; - is standard output"},
	[OPT_JOURNAL_FOLDER] = {"-i", "FOLDER", RECORDING,
				"the journal's folder (default: the next results/NNNNe)"},
	[OPT_CONFIG] = {"-x", "FILE", CONFIGURED, "the configuration, in place of tetexec.cfg"},
	[OPT_VARIABLE] = {"-v", "NAME=VALUE", CONFIGURED, "set one configuration variable"},
	[OPT_SCENARIOS] = {"-s", "FILE", RUN, "the scenario file, in place of tet_scen"},
	[OPT_ONLY] = {"-y", "TEXT", RUN, "only test cases whose path holds TEXT"},
	[OPT_EXCEPT] = {"-n", "TEXT", RUN, "no test case whose path holds TEXT"},
	[OPT_RERUN] = {"-r", "CODES JOURNAL", RUN, "rerun those results, such as FAIL,UNRESOLVED"},
	[OPT_RESUME] = {"-m", "CODES JOURNAL", RUN, "resume from the first of those results"},
	[OPT_EXECUTE] = {"-e", NULL, TESTING, "accepted as in tcc; changes nothing"},
	[OPT_PROGRESS] = {"-p", NULL, TESTING, "accepted as in tcc; changes nothing"},
	[OPT_HELP] = {"--help", NULL, ANY, "show this text"},
	[OPT_VERSION] = {"--version", NULL, ANY, "show the version"},
};

static const enum option_id conflicts[][2] = {
	{OPT_RERUN, OPT_RESUME},
	{OPT_JOURNAL, OPT_JOURNAL_FOLDER},
	{OPT_LIST, OPT_JOURNAL},
	{OPT_LIST, OPT_JOURNAL_FOLDER},
};

const char *option_name(enum option_id id)
{
	return options[id].name;
}

const char *option_value(const struct arguments *arguments, enum option_id id)
{
	const struct word_list *values = &arguments->values[id];

	return values->count ? values->words[values->count - 1] : NULL;
}

static void add_word(struct word_list *list, char *word)
{
	list->words = reallocate(list->words, list->count + 2, sizeof(word));
	list->words[list->count++] = word;
	list->words[list->count] = NULL;
}

/* The option whose name is `dashes` dashes and then these letters, or OPTIONS. */
static enum option_id find_option(size_t dashes, const char *letters, size_t length)
{
	enum option_id id = 0;

	for (; id < OPTIONS; id++) {
		const char *name = options[id].name;

		if (strspn(name, "-") == dashes && strlen(name) == dashes + length &&
		    memcmp(name + dashes, letters, length) == 0)
			break;
	}
	return id;
}

static bool looks_like_option(const char *word)
{
	return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]);
}

/* Takes the option's value from what is `joined` to it, or else from the next of the `rest`. */
static bool take_value(struct arguments *arguments, enum option_id id, char *joined, char ***rest,
		       struct problem *problem)
{
	char *value = joined;

	if (!value && **rest && !looks_like_option(**rest))
		value = *(*rest)++;
	if (!value || !*value)
		return complain(problem, "%s needs a value: %s %s", options[id].name,
				options[id].name, options[id].value);
	add_word(&arguments->values[id], value);
	return true;
}

static bool complain_of_long_option(const char *word, size_t length, struct problem *problem)
{
	char *name = duplicate(word, length);
	struct guess guess = {.typed = name};

	for (enum option_id id = 0; id < OPTIONS; id++)
		if (starts_with(options[id].name, "--"))
			guess_among(&guess, &options[id].name, 1);
	complain(problem, "unknown option " TYPED "%s", name,
		 guess_is_close(&guess) ? guess_hint(&guess) : "; --help lists them");
	free(name);
	return false;
}

static bool take_long_option(struct arguments *arguments, char *word, char ***rest,
			     struct problem *problem)
{
	size_t length = strcspn(word, "=");
	enum option_id id = find_option(2, word + 2, length - 2);

	if (id == OPTIONS)
		return complain_of_long_option(word, length, problem);
	if (options[id].value)
		return take_value(arguments, id, word[length] ? word + length + 1 : NULL, rest,
				  problem);
	if (word[length])
		return complain(problem, "%s takes no value", options[id].name);
	add_word(&arguments->values[id], "");
	return true;
}

static bool take_short_options(struct arguments *arguments, char *word, char ***rest,
			       struct problem *problem)
{
	/* Taken by the letter, "-jobs 2" would write a journal named "obs". */
	enum option_id id = find_option(2, word + 1, strcspn(word + 1, "="));

	if (id != OPTIONS)
		return complain(problem, "unknown option " TYPED "; did you mean '%s'?", word,
				options[id].name);
	for (char *letter = word + 1; *letter; letter++) {
		id = find_option(1, letter, 1);
		if (id == OPTIONS)
			return complain(problem, "unknown option " TYPED "; --help lists them",
					word);
		if (options[id].value)
			return take_value(arguments, id, letter[1] ? letter + 1 : NULL, rest,
					  problem);
		add_word(&arguments->values[id], "");
	}
	return true;
}

static bool awaits_old_journal(const struct arguments *arguments)
{
	return !arguments->old_journal &&
	       (option_value(arguments, OPT_RERUN) || option_value(arguments, OPT_RESUME));
}

static void take_operand(struct arguments *arguments, char *word, bool may_be_command)
{
	if (awaits_old_journal(arguments)) {
		arguments->old_journal = word;
		return;
	}
	if (may_be_command && arguments->command == CMD_RUN && arguments->operands.count == 0) {
		for (enum command command = CMD_RUN + 1; command < COMMANDS; command++) {
			if (strcmp(word, command_names[command]) == 0) {
				arguments->command = command;
				return;
			}
		}
	}
	add_word(&arguments->operands, word);
}

static bool complain_of_misplaced(const struct arguments *arguments, enum option_id id,
				  struct problem *problem)
{
	struct guess guess = {.typed = ""};

	if (arguments->command == CMD_RUN && arguments->operands.count > 0) {
		guess.typed = arguments->operands.words[0];
		guess_among(&guess, command_names + 1, COMMANDS - 1);
	}
	return complain(problem, "%s is not an option of %s%s", options[id].name,
			command_names[arguments->command], guess_hint(&guess));
}

static bool check_arguments(const struct arguments *arguments, struct problem *problem)
{
	enum command command = arguments->command;
	size_t operands = arguments->operands.count;

	for (enum option_id id = 0; id < OPTIONS; id++)
		if (option_value(arguments, id) && !(options[id].commands & 1U << command))
			return complain_of_misplaced(arguments, id, problem);
	for (size_t i = 0; i < COUNT_OF(conflicts); i++)
		if (option_value(arguments, conflicts[i][0]) &&
		    option_value(arguments, conflicts[i][1]))
			return complain(problem, "%s and %s cannot be used together",
					options[conflicts[i][0]].name,
					options[conflicts[i][1]].name);
	for (enum option_id id = OPT_RERUN; id <= OPT_RESUME; id++)
		if (arguments->values[id].count > 1 ||
		    (option_value(arguments, id) && !arguments->old_journal))
			return complain(problem,
					"%s takes one list of results and one journal: "
					"%s FAIL,UNRESOLVED JOURNAL",
					options[id].name, options[id].name);
	if (command == CMD_REPRO && operands == 2 &&
	    is_list_of_numbers(arguments->operands.words[1]))
		operands--;
	if (operands > commands[command].most)
		return complain(problem, TYPED " is one argument too many for %s",
				arguments->operands.words[commands[command].most],
				command_names[command]);
	if (operands < commands[command].least && !option_value(arguments, OPT_FROM))
		return complain(problem, "too few arguments: %s %s", command_names[command],
				commands[command].operands);
	return true;
}

bool parse_arguments(int argc, char **argv, struct arguments *arguments, struct problem *problem)
{
	bool options_ended = false;

	*arguments = (struct arguments){.argv = argv};
	for (char **rest = argc > 0 ? argv + 1 : argv; *rest;) {
		char *word = *rest++;

		if (options_ended || word[0] != '-' || !word[1]) {
			take_operand(arguments, word, !options_ended);
			if (arguments->command == CMD_WITH_REFERENCE && arguments->operands.count)
				options_ended = true;
		} else if (strcmp(word, "--") == 0) {
			options_ended = true;
		} else if (word[1] == '-' ? !take_long_option(arguments, word, &rest, problem)
					  : !take_short_options(arguments, word, &rest, problem)) {
			return false;
		}
		if (option_value(arguments, OPT_HELP) || option_value(arguments, OPT_VERSION))
			return true;
	}
	return check_arguments(arguments, problem);
}

void free_arguments(struct arguments *arguments)
{
	for (enum option_id id = 0; id < OPTIONS; id++)
		free(arguments->values[id].words);
	free(arguments->operands.words);
}

static void print_row(FILE *out, int written, int column, const char *help)
{
	fprintf(out, "%*s%s\n", column - written, "", help);
}

void print_help(FILE *out)
{
	fputs("Test whether this system's semget, semctl and semop conform.\n\nUsage:\n", out);
	for (enum command i = 0; i < COMMANDS; i++)
		print_row(out,
			  fprintf(out, "  run-vsx-ipc %s%s[OPTION]... %s",
				  i ? command_names[i] : "", i ? " " : "", commands[i].operands),
			  53, commands[i].help);
	fputs("\nA selection is semop, semop:5, semctl:1-11,30, semop{1,3-5} or a scenario.\n"
	      "A JOURNAL is a file, a run's folder, results for the latest run, or - for\n"
	      "standard input. replay takes a fault pasted from a report, or typed steps.\n"
	      "\nOptions:\n",
	      out);
	for (enum option_id id = 0; id < OPTIONS; id++)
		print_row(out,
			  fprintf(out, "  %s %s", options[id].name,
				  options[id].value ? options[id].value : ""),
			  22, options[id].help);
	fputs("\nExit status: 0 nothing unexpected; 1 an unexpected result; 2 the run could not\n"
	      "be made. The manual is run-vsx-ipc(1).\n",
	      out);
}
