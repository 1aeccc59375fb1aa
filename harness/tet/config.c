#include "harness/tet/config.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "harness/tet/journal_fields.h"
#include "harness/tet/marks.h"
#include "harness/util/alloc.h"
#include "harness/util/words.h"

#define JOURNAL_PREFIX "30||"

/* A line, with the rest of it if a journal has wrapped it. */
struct whole_line {
	struct buffer text;
	unsigned long number;
	bool from_journal;
};

struct whole_lines {
	struct whole_line *lines;
	size_t count;
};

bool split_assignment(char *text, const char **name, char **value, struct problem *problem)
{
	char *equals = strchr(text, '=');

	if (!equals)
		return complain(problem, "expected NAME=VALUE, not " TYPED, text);
	*equals = '\0';
	*name = trim(text);
	*value = trim(equals + 1);
	if (!**name)
		return complain(problem, "there is no name before the =");
	for (const char *c = *name; *c; c++)
		if (!isalnum((unsigned char)*c) && !strchr("_.-", *c))
			return complain(problem,
					TYPED " is not a name: use letters, digits, _, . and -",
					*name);
	return true;
}

static bool gather_line(void *context, struct line *line, struct problem *problem)
{
	struct whole_lines *all = context;
	char *text = line->text + strspn(line->text, BLANKS);
	bool from_journal = take_prefix(&text, JOURNAL_PREFIX);

	(void)problem;
	if (!from_journal || !all->count || !all->lines[all->count - 1].from_journal ||
	    !take_prefix(&text, MARK_CONTINUED)) {
		all->lines = grow(all->lines, all->count, sizeof(*all->lines));
		all->lines[all->count++] =
			(struct whole_line){.number = line->number, .from_journal = from_journal};
	}
	buffer_append(&all->lines[all->count - 1].text, text, strlen(text));
	return true;
}

static bool assigns_to(const char *text, const char *name)
{
	return name && starts_with(text, name) && text[strlen(name)] == '=';
}

static bool visit_lines(const struct whole_lines *all, const char *file, assignment_visitor *visit,
			void *context, struct problem *problem)
{
	const char *exact_name = NULL;

	for (size_t i = 0; i < all->count; i++) {
		struct line line = {.file = file, .number = all->lines[i].number};
		char *text = all->lines[i].text.data, *value = text;
		bool exact = assigns_to(text, exact_name);
		const char *name = "";

		if (!exact)
			text[strcspn(text, "#")] = '\0'; /* quotes mean nothing in this file */
		if (!*trim(text))
			continue;
		if (!split_assignment(text, &name, &value, problem))
			return locate(problem, "%s:%lu", file, line.number);
		if (exact)
			undo_escapes(value);
		exact_name = strcmp(name, EXACT_VARIABLE) == 0 ? value : NULL;
		if (!exact_name && !visit(context, name, value, &line, problem))
			return locate(problem, "%s:%lu", file, line.number);
	}
	return true;
}

bool read_config(struct input input, assignment_visitor *visit, void *context,
		 struct problem *problem)
{
	struct whole_lines all = {0};
	bool good = read_input(input, gather_line, &all, problem) &&
		    visit_lines(&all, input.name, visit, context, problem);

	for (size_t i = 0; i < all.count; i++)
		buffer_free(&all.lines[i].text);
	free(all.lines);
	return good;
}
