#include "harness/tet/attachment.h"

#include <string.h>

#include "harness/tet/marks.h"
#include "harness/util/escape.h"
#include "harness/util/index.h"
#include "harness/util/words.h"

static void write_checksum(struct buffer *line, const char *text)
{
	buffer_printf(line, MARK_CHECKSUM "%08lx */\n", (unsigned long)hash_of(text));
}

/* The journal writes '|' and control characters as \xNN, so the text's own "\x" is hidden. */
void attach_steps(struct buffer *result_text, const char *steps)
{
	buffer_printf(result_text, MARK_STEP);
	write_checksum(result_text, steps);
	for (const char *at = steps; *at; at++) {
		if (at == steps || at[-1] == '\n')
			buffer_printf(result_text, MARK_STEP);
		if (starts_with(at, "\\x"))
			buffer_printf(result_text, "\\x5c");
		else
			buffer_append(result_text, at, 1);
	}
}

/* Any other \xNN stands for a control character, and stays spelled out. */
static bool unmark(struct buffer *text, const char *attachment, const char *mark)
{
	for (const char *at = attachment; *at; at++) {
		if (at == attachment || at[-1] == '\n') {
			if (!starts_with(at, mark))
				return false;
			at += strlen(mark);
		}
		if (starts_with(at, "\\x7c") || starts_with(at, "\\x5c")) {
			buffer_append(text, at[2] == '7' ? "|" : "\\", 1);
			at += 3;
		} else {
			buffer_append(text, at, 1);
		}
	}
	return true;
}

/* For journals with no checksum. Every program starts with a comment and ends with main(). */
static bool looks_whole(const char *program)
{
	const char *last = strstr(program, "\nint main(");
	const char *end = last ? strstr(last, "\n}\n") : NULL;

	return starts_with(program, "/*\n") && end && !end[strlen("\n}\n")];
}

bool detach(struct buffer *text, const char *attachment)
{
	struct buffer lines = {0}, checksum = {0};
	bool whole = unmark(&lines, attachment,
			    starts_with(attachment, MARK_STEP) ? MARK_STEP : MARK_PROGRAM);
	const char *rest = buffer_text(&lines);

	if (whole && starts_with(rest, MARK_CHECKSUM)) {
		rest += strcspn(rest, "\n");
		rest += *rest == '\n';
		write_checksum(&checksum, rest);
		whole = starts_with(lines.data, checksum.data);
	} else {
		whole = whole && looks_whole(rest);
	}
	if (whole)
		append_plain(text, rest, "\t\n");
	buffer_free(&lines);
	buffer_free(&checksum);
	return whole;
}
