#include "harness/tet/config.h"

#include <ctype.h>
#include <string.h>

#include "harness/base/words.h"

#define JOURNAL_PREFIX "30||"

struct reader {
	assignment_visitor *visit;
	void *context;
};

bool split_assignment(char *text, const char **name, const char **value, struct problem *problem)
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

static bool read_line(void *context, struct line *line, struct problem *problem)
{
	const struct reader *reader = context;
	const char *name = "", *value = "";

	line->text[strcspn(line->text, "#")] = '\0'; /* quotes mean nothing in this file */

	char *text = trim(line->text);

	if (starts_with(text, JOURNAL_PREFIX))
		text += strlen(JOURNAL_PREFIX);
	return !*text || (split_assignment(text, &name, &value, problem) &&
			  reader->visit(reader->context, name, value, line, problem));
}

bool read_config(struct input input, assignment_visitor *visit, void *context,
		 struct problem *problem)
{
	struct reader reader = {visit, context};

	return read_input(input, read_line, &reader, problem);
}
