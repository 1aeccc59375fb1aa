#include "harness/tet/scenario.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/util/alloc.h"
#include "harness/util/words.h"

struct parser {
	struct scenario_file *file;
	struct scenario *current;
	bool included; /* then there are no names, and so no need to indent */
	unsigned long line;
	size_t open_repeats[DEEPEST_SCENARIO];
	size_t depth;
};

static struct scenario_item *add_item(struct parser *parser, enum item_kind kind, const char *text)
{
	struct scenario *scenario = parser->current;

	scenario->items = grow(scenario->items, scenario->count, sizeof(*scenario->items));
	scenario->items[scenario->count] = (struct scenario_item){
		.kind = kind, .line = parser->line, .text = duplicate_text(text)};
	return &scenario->items[scenario->count++];
}

static bool open_repeat(struct parser *parser, const char *times, struct problem *problem)
{
	if (parser->depth == DEEPEST_SCENARIO)
		return complain(problem, "nested more than %d deep", DEEPEST_SCENARIO);
	parser->open_repeats[parser->depth++] = parser->current->count;
	return parse_number(times, 1, MOST_SCENARIO_ITEMS,
			    &add_item(parser, ITEM_REPEAT, "")->times, problem) ||
	       locate(problem, "the count of a repeat");
}

static bool close_repeat(struct parser *parser, struct problem *problem)
{
	if (parser->depth == 0)
		return complain(problem, "there is no :repeat,N: for this :endrepeat:");

	size_t start = parser->open_repeats[--parser->depth];

	parser->current->items[start].items = parser->current->count - start - 1;
	return true;
}

static bool add_reference(struct parser *parser, const char *word, struct problem *problem)
{
	bool marked = *word == '^' || *word == '@';

	if (marked && !word[1])
		return complain(problem, "there is no name after the %c", *word);
	add_item(parser, *word == '^' ? ITEM_SCENARIO : ITEM_TEST_CASE, marked ? word + 1 : word);
	return true;
}

/* In TET, a path that is joined to a directive names a file, unless it has an @ in front. */
static bool add_repeated(struct parser *parser, const char *word, struct problem *problem)
{
	if (*word != '/' || interface_named(word, selection_name_length(word)))
		return add_reference(parser, word, problem);
	add_item(parser, ITEM_INCLUDE, word);
	return true;
}

static bool add_directive(struct parser *parser, char *name, struct problem *problem)
{
	static const char *const directives[] = {"include", "repeat", "endrepeat"};
	enum { INCLUDE, REPEAT, END_REPEAT };
	char *joined = strchr(name, ':'), *argument;
	size_t directive;

	if (!joined)
		return complain(problem, "the directive " TYPED " has no closing colon", name);
	*joined++ = '\0';
	argument = strchr(name, ',');
	if (argument)
		*argument++ = '\0';
	if (!parse_choice(name, directives, COUNT_OF(directives), &directive, problem))
		return locate(problem, "unsupported directive");

	if (directive == REPEAT)
		return open_repeat(parser, argument ? argument : "1", problem) &&
		       (!*joined ||
			(add_repeated(parser, joined, problem) && close_repeat(parser, problem)));
	if (directive == END_REPEAT)
		return argument || *joined ? complain(problem, "expected :endrepeat: alone")
					   : close_repeat(parser, problem);
	if (argument || !*joined)
		return complain(problem, "expected :include:/FILE, with no blank");
	add_item(parser, ITEM_INCLUDE, joined);
	return true;
}

/* A word ends at a blank, but not at one in or before a list of numbers. */
static char *end_of_word(char *text)
{
	bool in_braces = false;

	for (char last = '\0'; *text; text++) {
		if (!strchr(BLANKS, *text)) {
			last = *text;
			in_braces = last == '{' || (in_braces && last != '}');
		} else if (!in_braces && last != ',' && *skip_blanks(text) != '{') {
			break;
		} else {
			text += strspn(text, BLANKS) - 1;
		}
	}
	return text;
}

static bool add_entries(struct parser *parser, char *text, struct problem *problem)
{
	while (*(text += strspn(text, BLANKS))) {
		char *word = text, *end = *word == '"' ? strchr(word + 1, '"') : end_of_word(word);

		if (!end)
			return complain(problem, "the remark has no closing quote");
		text = *end ? end + 1 : end;
		*end = '\0';
		if (*word == '"')
			add_item(parser, ITEM_REMARK, word + 1);
		else if (*word == ':' ? !add_directive(parser, word + 1, problem)
				      : !add_reference(parser, word, problem))
			return false;
	}
	return true;
}

static unsigned long line_of_open_repeat(const struct parser *parser)
{
	return parser->current->items[parser->open_repeats[parser->depth - 1]].line;
}

static bool start_scenario(struct parser *parser, char **text, struct problem *problem)
{
	struct scenario_file *file = parser->file;
	size_t length = strcspn(*text, BLANKS);

	if ((!isalnum((unsigned char)**text) && **text != '_') || strcspn(*text, ":{") < length)
		return complain(problem, TYPED " is not a scenario's name, so indent it with a tab",
				*text);
	if (parser->depth > 0)
		return complain(problem, "the :repeat: of line %lu has no :endrepeat:",
				line_of_open_repeat(parser));
	file->scenarios = grow(file->scenarios, file->count, sizeof(*file->scenarios));
	parser->current = &file->scenarios[file->count++];
	*parser->current = (struct scenario){
		.name = duplicate(*text, length), .file = file->name, .line = parser->line};
	*text += length;
	return true;
}

static bool read_line(void *context, struct line *line, struct problem *problem)
{
	struct parser *parser = context;
	char *text = without_comment(line->text);

	parser->line = line->number;
	parser->file->bytes += line->length + 1;
	if (parser->included && parser->file->bytes > INPUT_FILE_BYTES)
		return complain(problem, "the scenario's files are over %d bytes together",
				INPUT_FILE_BYTES);
	if (!*text)
		return true;
	if (!parser->included && text == line->text && !start_scenario(parser, &text, problem))
		return false;
	if (!parser->current)
		return complain(problem, "a scenario's name, not indented, must come first");
	return add_entries(parser, text, problem);
}

static bool parse(struct input input, struct parser *parser, struct problem *problem)
{
	if (!read_input(input, read_line, parser, problem))
		return false;
	return parser->depth == 0 ||
	       complain(problem, "%s:%lu: this :repeat: has no :endrepeat:", input.name,
			line_of_open_repeat(parser));
}

static int by_name(const void *left, const void *right)
{
	const struct scenario *a = left, *b = right;

	return strcmp(a->name, b->name);
}

static int by_name_and_line(const void *left, const void *right)
{
	const struct scenario *a = left, *b = right;
	int order = by_name(a, b);

	return order ? order : (a->line > b->line) - (a->line < b->line);
}

bool read_scenarios(struct input input, struct scenario_file *file, struct problem *problem)
{
	struct parser parser = {.file = file};

	*file = (struct scenario_file){.name = duplicate_text(input.name), .on_disk = !input.bytes};
	if (!parse(input, &parser, problem))
		return false;
	if (file->count == 0)
		return complain(problem, "%s: there is no scenario in it", file->name);
	for (const struct scenario *s = file->scenarios; s < file->scenarios + file->count; s++)
		if (s->count == 0 && interface_named(s->name, strlen(s->name)))
			return complain(problem, "%s:%lu: indent '%s', or it is an empty scenario",
					file->name, s->line, s->name);
	qsort(file->scenarios, file->count, sizeof(*file->scenarios), by_name_and_line);
	for (const struct scenario *s = file->scenarios + 1; s < file->scenarios + file->count; s++)
		if (by_name(s - 1, s) == 0)
			return complain(problem, "%s:%lu: line %lu already has a scenario " TYPED,
					file->name, s->line, s[-1].line, s->name);
	return true;
}

static int name_against_scenario(const void *name, const void *scenario)
{
	return strcmp(name, ((const struct scenario *)scenario)->name);
}

struct scenario *find_scenario(const struct scenario_file *file, const char *name)
{
	return bsearch(name, file->scenarios, file->count, sizeof(*file->scenarios),
		       name_against_scenario);
}

/* TET's paths start at the top of the suite, which here is the scenario file's folder. */
static char *path_of_include(const struct scenario_file *file, const char *path)
{
	char *beside = path_beside(file->name, path);

	if (*path != '/' || access(beside, F_OK) == 0 || access(path, F_OK) != 0)
		return beside;
	free(beside);
	return duplicate_text(path);
}

static bool is_same_file(const char *one, const char *other)
{
	struct stat a, b;

	return stat(one, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
	       a.st_ino == b.st_ino;
}

struct scenario *include_scenario(struct scenario_file *file, const char *path,
				  struct problem *problem)
{
	struct parser parser = {.file = file, .included = true};

	for (size_t i = 0; i < file->included_count; i++)
		if (strcmp(file->included[i].name, path) == 0)
			return &file->included[i];
	if (!file->on_disk) {
		complain(problem, "only a file can include another");
		return NULL;
	}
	if (file->included_count == MOST_INCLUDED_FILES) {
		complain(problem, "more than %d files are included", MOST_INCLUDED_FILES);
		return NULL;
	}
	if (!file->included) /* all at once, because items point into it */
		file->included = allocate(MOST_INCLUDED_FILES, sizeof(*file->included));
	parser.current = &file->included[file->included_count++];
	*parser.current = (struct scenario){.name = duplicate_text(path),
					    .file = path_of_include(file, path)};
	if (is_same_file(parser.current->file, file->name)) {
		complain(problem, TYPED " includes itself", path);
		return NULL;
	}
	return parse((struct input){.name = parser.current->file}, &parser, problem)
		       ? parser.current
		       : NULL;
}

static void free_list(struct scenario *scenarios, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		for (size_t item = 0; item < scenarios[i].count; item++) {
			free(scenarios[i].items[item].text);
			free(scenarios[i].items[item].selection.indexes);
		}
		free(scenarios[i].items);
		free(scenarios[i].name);
	}
	free(scenarios);
}

void free_scenarios(struct scenario_file *file)
{
	for (size_t i = 0; i < file->included_count; i++)
		free(file->included[i].file);
	free_list(file->included, file->included_count);
	free_list(file->scenarios, file->count);
	free(file->name);
	*file = (struct scenario_file){0};
}
