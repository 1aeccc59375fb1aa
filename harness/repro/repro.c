#include "harness/repro/repro.h"

#include <stdlib.h>
#include <string.h>

#include "harness/base/words.h"
#include "harness/repro/draft.h"
#include "harness/tet/marks.h"

bool repro_write(struct buffer *program, const char *title, const struct expectation *allowed,
		 size_t count, struct problem *why_not)
{
	struct script script;
	bool written = script_read(&script, allowed, count, why_not) &&
		       write_program(program, title, &script, why_not);

	free(script.moves);
	return written;
}

/* The journal writes '|' and control characters as \xNN, so the program's own "\x" is hidden. */
void repro_attach(struct buffer *result_text, const char *program)
{
	for (const char *at = program; *at; at++) {
		if (at == program || at[-1] == '\n')
			buffer_printf(result_text, MARK_PROGRAM);
		if (starts_with(at, "\\x"))
			buffer_printf(result_text, "\\x5c");
		else
			buffer_append(result_text, at, 1);
		if (!at[1] && *at != '\n')
			buffer_append(result_text, "\n", 1);
	}
}

bool repro_detach(struct buffer *program, const char *attached)
{
	for (const char *at = attached; *at; at++) {
		if (at == attached || at[-1] == '\n') {
			if (!starts_with(at, MARK_PROGRAM))
				return false;
			at += strlen(MARK_PROGRAM);
		}
		if (starts_with(at, "\\x") && strspn(at + 2, "0123456789abcdef") >= 2) {
			char byte = (char)strtol((char[]){at[2], at[3], '\0'}, NULL, 16);

			buffer_append(program, &byte, 1);
			at += 3;
		} else {
			buffer_append(program, at, 1);
		}
	}
	return true;
}
