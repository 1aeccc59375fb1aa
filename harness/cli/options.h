/*
 * The syntax of the command line. A new option needs a name here and a row in options.c; a new
 * command, a name here and rows in options.c and cli.c. selftest/cli/manual.test then asks for its
 * place in the man page and the completion.
 */
#pragma once

#include <stdio.h>

#include "harness/util/problem.h"

enum command {
	CMD_RUN,
	CMD_REPORT,
	CMD_DIFF,
	CMD_EXPLORE,
	CMD_REPLAY,
	CMD_REPRO,
	CMD_WITH_REFERENCE,
	COMMANDS
};

extern const char *const command_names[COMMANDS];

/* In the order of --help. */
enum option_id {
	OPT_TARGET,
	OPT_STANDARD,
	OPT_LIST,
	OPT_FORMAT,
	OPT_EXPECT,
	OPT_STRICT,
	OPT_VERBOSE,
	OPT_JOBS,
	OPT_NO_ISOLATION,
	OPT_SEED,
	OPT_SECONDS,
	OPT_FROM,
	OPT_TIMEOUT,
	OPT_JOURNAL,
	OPT_JOURNAL_FOLDER,
	OPT_CONFIG,
	OPT_VARIABLE,
	OPT_SCENARIOS,
	OPT_ONLY,
	OPT_EXCEPT,
	OPT_RERUN,
	OPT_RESUME,
	OPT_EXECUTE,
	OPT_PROGRESS,
	OPT_HELP,
	OPT_VERSION,
	OPTIONS
};

struct word_list {
	char **words; /* ended by NULL, unless there are none */
	size_t count;
};

struct arguments {
	char *const *argv;
	enum command command;
	struct word_list values[OPTIONS]; /* one for each time that the option was given */
	struct word_list operands;
	const char *old_journal; /* of -r or -m */
};

/* Call free_arguments() whether this succeeds or not. */
bool parse_arguments(int argc, char **argv, struct arguments *arguments, struct problem *problem);
void free_arguments(struct arguments *arguments);

/* The last value given, "" for an option that takes none, or NULL if it was not given. */
const char *option_value(const struct arguments *arguments, enum option_id id);
const char *option_name(enum option_id id);

void print_help(FILE *out);
