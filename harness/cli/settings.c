#include "harness/cli/settings.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "harness/os/defaults.h"
#include "harness/tet/config.h"
#include "harness/tet/marks.h"
#include "harness/util/alloc.h"
#include "harness/util/words.h"

#define OUR_PREFIX "VSX_"

enum { MOST_SEMVMX = 65535 };

enum variable_id {
	VAR_TARGET,
	VAR_STANDARD,
	VAR_TIMEOUT,
	VAR_JOBS,
	VAR_SHRINK_SECONDS,
	VAR_EXHAUST_LIMITS,
	VAR_SYS,
	VAR_LIMITS,
	VARIABLES = VAR_LIMITS + LIMITS
};

static const struct {
	const char *name;
	const char *initial; /* NULL: not given */
} variables[VARIABLES] = {
	[VAR_TARGET] = {"VSX_TARGET", "host"},
	[VAR_STANDARD] = {"VSX_STANDARD", DEFAULT_STANDARD},
	[VAR_TIMEOUT] = {"VSX_TIMEOUT", DEFAULT_TIMEOUT},
	[VAR_JOBS] = {"VSX_JOBS", NULL},
	[VAR_SHRINK_SECONDS] = {SHRINK_VARIABLE, "5"},
	[VAR_EXHAUST_LIMITS] = {"VSX_EXHAUST_LIMITS", "False"},
	[VAR_SYS] = {"VSX_SYS", NULL},
	[VAR_LIMITS + LIMIT_SEMMSL] = {"VSX_SEMMSL", NULL},
	[VAR_LIMITS + LIMIT_SEMMNI] = {"VSX_SEMMNI", NULL},
	[VAR_LIMITS + LIMIT_SEMMNS] = {"VSX_SEMMNS", NULL},
	[VAR_LIMITS + LIMIT_SEMOPM] = {"VSX_SEMOPM", NULL},
	[VAR_LIMITS + LIMIT_SEMVMX] = {"VSX_SEMVMX", NULL},
	[VAR_LIMITS + LIMIT_SEMAEM] = {"VSX_SEMAEM", NULL},
	[VAR_LIMITS + LIMIT_SEMUME] = {"VSX_SEMUME", NULL},
	[VAR_LIMITS + LIMIT_SEMMNU] = {"VSX_SEMMNU", NULL},
};

static const struct {
	enum option_id option;
	enum variable_id variable;
} shorthands[] = {
	{OPT_TARGET, VAR_TARGET},
	{OPT_STANDARD, VAR_STANDARD},
	{OPT_TIMEOUT, VAR_TIMEOUT},
	{OPT_JOBS, VAR_JOBS},
};

/* VARIABLES if it is not one of ours. */
static enum variable_id find_variable(const char *name)
{
	enum variable_id id = 0;

	while (id < VARIABLES && strcmp(variables[id].name, name) != 0)
		id++;
	return id;
}

/* The runner writes these itself. They turn up when a journal's variables are used again. */
static bool is_recorded_by_runner(const char *name)
{
	return strcmp(name, "VSX_NAME") == 0 || strcmp(name, JOURNAL_FORMAT_VARIABLE) == 0 ||
	       strcmp(name, EXACT_VARIABLE) == 0 || starts_with(name, "VSX_LIMIT_");
}

/* An empty value means that none was given. */
static bool apply(struct settings *settings, enum variable_id id, const char *value,
		  struct problem *problem)
{
	static const char *const targets[] = {"host", "reference"};
	size_t choice = 0;
	long number = 0;
	bool good = true;

	switch (id) {
	case VAR_TARGET:
		good = parse_choice(value, targets, COUNT_OF(targets), &choice, problem);
		settings->on_reference = choice == 1;
		break;
	case VAR_STANDARD:
		good = parse_choice(value, standard_names, STANDARDS, &choice, problem);
		settings->standard = (enum standard)choice;
		break;
	case VAR_TIMEOUT:
		good = parse_seconds(value, &settings->deadline_ms, problem);
		break;
	case VAR_JOBS:
		good = !*value || parse_number(value, 1, MOST_JOBS, &number, problem);
		settings->jobs = (int)number;
		break;
	case VAR_SHRINK_SECONDS:
		settings->shrink_ms = 0;
		good = strcmp(value, "0") == 0 ||
		       parse_seconds(value, &settings->shrink_ms, problem);
		break;
	case VAR_EXHAUST_LIMITS:
		settings->exhaust_limits = *value == 'T' || *value == 't';
		good = settings->exhaust_limits || *value == 'F' || *value == 'f' ||
		       complain(problem, TYPED " is not True or False", value);
		break;
	case VAR_SYS:
		settings->system_name = *value ? value : NULL;
		break;
	default:
		good = !*value ||
		       parse_number(value, 1,
				    id == VAR_LIMITS + LIMIT_SEMVMX ? MOST_SEMVMX : INT_MAX,
				    &number, problem);
		settings->limits[id - VAR_LIMITS] = number;
	}
	return good;
}

static bool assign(struct configuration *configuration, const char *name, const char *value,
		   const char *origin, unsigned long line, struct problem *problem)
{
	enum variable_id id = find_variable(name);
	size_t count = configuration->count;

	if (is_recorded_by_runner(name))
		return true;
	if (id < VARIABLES && !*value && variables[id].initial)
		value = variables[id].initial;

	struct assignment added = {duplicate_text(name), duplicate_text(value), line, origin,
				   count};

	configuration->assignments = grow(configuration->assignments, count, sizeof(added));
	configuration->assignments[configuration->count++] = added;
	return id == VARIABLES || apply(&configuration->settings, id, added.value, problem);
}

static bool assign_from_file(void *configuration, const char *name, const char *value,
			     const struct line *line, struct problem *problem)
{
	return assign(configuration, name, value, line->file, line->number, problem) ||
	       locate(problem, "%s", name);
}

static bool assign_from_environment(struct configuration *configuration, const char *text,
				    struct problem *problem)
{
	for (enum variable_id id = 0; id < VARIABLES; id++) {
		const char *name = variables[id].name;
		size_t length = strlen(name);

		if (starts_with(text, name) && text[length] == '=' && text[length + 1])
			return assign(configuration, name, text + length + 1, "environment", 0,
				      problem) ||
			       locate(problem, "%s in the environment", name);
	}
	return true;
}

static bool assign_from_option(struct configuration *configuration, const char *text,
			       struct problem *problem)
{
	char *copy = duplicate_text(text);
	const char *name;
	char *value;
	bool good = split_assignment(copy, &name, &value, problem)
			    ? assign(configuration, name, value, "-v", 0, problem) ||
				      locate(problem, "-v %s", name)
			    : locate(problem, "-v");

	free(copy);
	return good;
}

static int by_order(const void *left, const void *right)
{
	const struct assignment *a = left, *b = right;

	return (a->order > b->order) - (a->order < b->order);
}

static int by_name_and_order(const void *left, const void *right)
{
	const struct assignment *a = left, *b = right;
	int by_name = strcmp(a->name, b->name);

	return by_name ? by_name : by_order(a, b);
}

/* Leaves the last value of each name, in the place of the first. */
static void drop_overridden(struct configuration *configuration)
{
	struct assignment *all = configuration->assignments;
	size_t kept = 0;

	qsort(all, configuration->count, sizeof(*all), by_name_and_order);
	for (size_t i = 0; i < configuration->count; i++) {
		if (i + 1 < configuration->count && strcmp(all[i].name, all[i + 1].name) == 0) {
			all[i + 1].order = all[i].order;
			free(all[i].name);
			free(all[i].value);
		} else {
			all[kept++] = all[i];
		}
	}
	configuration->count = kept;
	qsort(all, kept, sizeof(*all), by_order);
}

static void list_for_journal(struct configuration *configuration)
{
	struct settings *settings = &configuration->settings;

	settings->variables = allocate(configuration->count, sizeof(*settings->variables));
	for (size_t i = 0; i < configuration->count; i++) {
		const struct assignment *assignment = &configuration->assignments[i];
		enum variable_id id = find_variable(assignment->name);

		if (id == VARIABLES || (id != VAR_SYS && *assignment->value))
			settings->variables[settings->variable_count++] =
				(struct variable){assignment->name, assignment->value};
	}
}

bool configure(struct input file, char *const *environment, const struct arguments *arguments,
	       struct configuration *configuration, struct problem *problem)
{
	const struct word_list *given = &arguments->values[OPT_VARIABLE];

	*configuration = (struct configuration){.settings.file = file.name};
	for (enum variable_id id = 0; id < VARIABLES; id++)
		if (!assign(configuration, variables[id].name, "", "default", 0, problem))
			return false;
	if (file.name && !read_config(file, assign_from_file, configuration, problem))
		return false;
	for (; *environment; environment++)
		if (!assign_from_environment(configuration, *environment, problem))
			return false;
	for (size_t i = 0; i < given->count; i++)
		if (!assign_from_option(configuration, given->words[i], problem))
			return false;
	for (size_t i = 0; i < COUNT_OF(shorthands); i++) {
		const char *option = option_name(shorthands[i].option);

		given = &arguments->values[shorthands[i].option];
		for (size_t word = 0; word < given->count; word++)
			if (!assign(configuration, variables[shorthands[i].variable].name,
				    given->words[word], option, 0, problem))
				return locate(problem, "%s", option);
	}
	drop_overridden(configuration);
	list_for_journal(configuration);
	return true;
}

void free_configuration(struct configuration *configuration)
{
	for (size_t i = 0; i < configuration->count; i++) {
		free(configuration->assignments[i].name);
		free(configuration->assignments[i].value);
	}
	free(configuration->assignments);
	free(configuration->settings.variables);
}

const struct assignment *find_assignment(const struct configuration *configuration,
					 const char *name)
{
	for (size_t i = 0; i < configuration->count; i++)
		if (strcmp(configuration->assignments[i].name, name) == 0)
			return &configuration->assignments[i];
	return NULL;
}

/* Whether a name looks like one of ours but is not. The guess then holds the nearest. */
static bool is_unknown(struct guess *guess)
{
	if (strncasecmp(guess->typed, OUR_PREFIX, strlen(OUR_PREFIX)) != 0 ||
	    find_variable(guess->typed) < VARIABLES || is_recorded_by_runner(guess->typed))
		return false;
	for (enum variable_id id = 0; id < VARIABLES; id++)
		guess_among(guess, &variables[id].name, 1);
	return true;
}

void warn_of_unknown_names(const struct configuration *configuration, char *const *environment)
{
	for (size_t i = 0; i < configuration->count; i++) {
		const struct assignment *assignment = &configuration->assignments[i];
		struct guess guess = {.typed = assignment->name};
		struct problem warning;

		if (!is_unknown(&guess))
			continue;
		complain(&warning, "unknown variable %.100s; the nearest known one is %s",
			 guess.typed, guess.nearest);
		if (assignment->line)
			warn_user("%s:%lu: %s", assignment->origin, assignment->line, warning.text);
		else
			warn_user("%s: %s", assignment->origin, warning.text);
	}
	for (; *environment; environment++) {
		char *name = duplicate(*environment, strcspn(*environment, "="));
		struct guess guess = {.typed = name};

		if (is_unknown(&guess) && guess_is_close(&guess))
			warn_user("%s in the environment is ignored%s", name, guess_hint(&guess));
		free(name);
	}
}
