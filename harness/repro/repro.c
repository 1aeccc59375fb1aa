#include "harness/repro/repro.h"

#include <stdlib.h>
#include <string.h>

#include "harness/repro/draft.h"
#include "harness/tet/marks.h"
#include "harness/util/escape.h"
#include "harness/util/index.h"
#include "harness/util/words.h"

bool repro_write(struct buffer *program, const char *title, const struct expectation *allowed,
		 size_t count, struct problem *why_not)
{
	struct script script;
	bool written = script_read(&script, allowed, count, why_not) &&
		       write_program(program, title, &script, why_not);

	free(script.moves);
	return written;
}

/* A comment, so that a release that does not know it still gives a good program. */
static void write_checksum(struct buffer *line, const char *program)
{
	buffer_printf(line, MARK_CHECKSUM "%08lx */\n", (unsigned long)hash_of(program));
}

/* The journal writes '|' and control characters as \xNN, so the program's own "\x" is hidden. */
void repro_attach(struct buffer *result_text, const char *program)
{
	buffer_printf(result_text, MARK_PROGRAM);
	write_checksum(result_text, program);
	for (const char *at = program; *at; at++) {
		if (at == program || at[-1] == '\n')
			buffer_printf(result_text, MARK_PROGRAM);
		if (starts_with(at, "\\x"))
			buffer_printf(result_text, "\\x5c");
		else
			buffer_append(result_text, at, 1);
	}
}

/* Any other \xNN stands for a control character, and stays spelled out. */
static bool unmark(struct buffer *text, const char *attached)
{
	for (const char *at = attached; *at; at++) {
		if (at == attached || at[-1] == '\n') {
			if (!starts_with(at, MARK_PROGRAM))
				return false;
			at += strlen(MARK_PROGRAM);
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

bool repro_detach(struct buffer *program, const char *attached)
{
	struct buffer text = {0}, checksum = {0};
	bool whole = unmark(&text, attached);
	const char *code = buffer_text(&text);

	if (whole && starts_with(code, MARK_CHECKSUM)) {
		code += strcspn(code, "\n");
		code += *code == '\n';
		write_checksum(&checksum, code);
		whole = starts_with(text.data, checksum.data);
	} else {
		whole = whole && looks_whole(code);
	}
	if (whole)
		append_plain(program, code, "\t\n");
	buffer_free(&text);
	buffer_free(&checksum);
	return whole;
}
