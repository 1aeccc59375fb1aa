#include "harness/tet/input.h"

#include <string.h>

#include "harness/util/buffer.h"
#include "harness/util/words.h"

struct reader {
	line_visitor *visit;
	void *context;
};

static bool visit_and_locate(void *context, struct line *line, struct problem *problem)
{
	const struct reader *reader = context;

	return reader->visit(reader->context, line, problem) ||
	       locate(problem, "%s:%lu", line->file, line->number);
}

bool read_input(struct input input, line_visitor *visit, void *context, struct problem *problem)
{
	const struct line_limits limits = {INPUT_FILE_BYTES, INPUT_LINE_BYTES};
	struct reader reader = {visit, context};

	if (!input.bytes)
		return lines_of_file(input.name, limits, visit_and_locate, &reader, problem);
	return lines_of_memory(input.name, input.bytes, input.size, limits, visit_and_locate,
			       &reader, problem);
}

char *without_comment(char *text)
{
	bool quoted = false;
	char *at = text;

	for (; *at && (quoted || *at != '#'); at++)
		if (*at == '"')
			quoted = !quoted;
	*at = '\0';
	return trim(text);
}

char *path_beside(const char *file, const char *name)
{
	const char *slash = strrchr(file, '/');
	struct buffer path = {0};

	buffer_append(&path, file, slash ? (size_t)(slash + 1 - file) : 0);
	buffer_printf(&path, "%s", name + strspn(name, "/"));
	return path.data;
}
