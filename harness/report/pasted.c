#include "harness/report/pasted.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "harness/ipc/facilities.h"
#include "harness/report/formats.h"
#include "harness/util/alloc.h"
#include "harness/util/words.h"

#define DIGITS "0123456789"
#define NO_BREAK_SPACE "\xc2\xa0"

struct reader {
	struct pasted *pasted;
	struct pasted_steps part;
	bool in_program; /* the C that the HTML page has under the steps */
};

/* A terminal's log keeps them. */
static void blank_out_colours(char *text)
{
	while ((text = strstr(text, "\033["))) {
		size_t length = 2 + strspn(text + 2, DIGITS ";");

		if (text[length] == 'm')
			memset(text, ' ', length + 1);
		text += length;
	}
}

/* Mail quotes its lines, and web pages keep their columns with spaces that do not break. */
static char *unquoted(char *text)
{
	blank_out_colours(text);
	for (char *space = text; (space = strstr(space, NO_BREAK_SPACE));)
		space[0] = space[1] = ' ';
	return trim(text + strspn(text, ">" BLANKS));
}

static bool take_word(const char **text, const char *word)
{
	size_t length = strlen(word);

	if (!starts_with(*text, word) || !isblank((unsigned char)(*text)[length]))
		return false;
	*text = skip_blanks(*text + length);
	return true;
}

/* "3. FAIL  semop:9  TITLE" */
static bool is_heading(const char *text)
{
	if (isdigit((unsigned char)*text)) {
		text += strspn(text, DIGITS);
		take_word(&text, ".");
	}
	take_word(&text, "known");
	for (enum verdict verdict = 0; verdict < VERDICTS; verdict++)
		if (take_word(&text, verdict_name(verdict)))
			return text[strcspn(text, ":" BLANKS)] == ':';
	return false;
}

/* "2 faults, 1 warning" */
static bool is_count(const char *text)
{
	size_t digits = strspn(text, DIGITS);

	text += digits;
	return digits > 0 && (starts_with(text, " fault") || starts_with(text, " failure") ||
			      starts_with(text, " warning") || starts_with(text, " known f"));
}

/* As in "NetBSD semctl(2), ERRORS". */
static bool cites_a_manual(const char *text)
{
	text += strcspn(text, "(");
	return *text && isdigit((unsigned char)text[1]) && starts_with(text + 2, "), ");
}

/* Only a line that is no step is asked, and none of these is a likely slip in one. */
static bool is_beside_steps(const char *text)
{
	static const char *const starts[] = {
		"POSIX.1-",
		"VSX4 ",
		OTHERS_LEAD " ",
		WARNINGS_LEAD " ",
		UNLISTED_LEAD " ",
		PROGRAM_LEAD " ",
		STEPS_CAPTION,
		TRANSCRIPT_CAPTION,
		"Copy",
		"a control failed,",
		"a step of the set-up failed,",
		"```",
	};

	for (size_t i = 0; i < COUNT_OF(starts); i++)
		if (starts_with(text, starts[i]))
			return true;
	return is_count(text) || cites_a_manual(text) ||
	       (take_word(&text, BLOCKS_LEAD) && isdigit((unsigned char)*text));
}

static void end_part(struct reader *reader)
{
	struct pasted *pasted = reader->pasted;

	if (facility_of(&reader->part.steps)) {
		pasted->all = grow(pasted->all, pasted->count, sizeof(*pasted->all));
		pasted->all[pasted->count++] = reader->part;
	} else {
		free_steps(&reader->part.steps);
	}
	reader->part.steps = (struct steps){0};
	reader->in_program = false;
}

static bool read_line(void *context, struct line *line, struct problem *problem)
{
	struct reader *reader = context;

	if (line->number == 1 && starts_with(line->text, "0|"))
		return complain_at(line, problem,
				   "this is a journal; paste a fault from its report into a file");
	line->text = unquoted(line->text);
	if (is_heading(line->text)) {
		end_part(reader);
		reader->part.heading = line->number;
		return true;
	}
	reader->in_program |= reader->part.heading && starts_with(line->text, PROGRAM_CAPTION);
	if (reader->in_program)
		return true;

	struct step_reader steps = {facilities, reader->part.steps};
	bool good = read_step(&steps, line, problem) || is_beside_steps(line->text);

	reader->part.steps = steps.steps;
	return good;
}

bool read_pasted(const char *path, struct pasted *pasted, struct problem *problem)
{
	struct reader reader = {pasted, .part.file = path};
	size_t before = pasted->count;
	bool good = lines_of_file_or_input(path, STEP_FILE_LIMITS, read_line, &reader, problem);

	end_part(&reader);
	if (pasted->count == before + 1)
		pasted->all[before].heading = 0; /* the file's name is enough */
	return good &&
	       (pasted->count > before || complain(problem, "%s: there is no call in it", path));
}

void free_pasted(struct pasted *pasted)
{
	for (size_t i = 0; i < pasted->count; i++)
		free_steps(&pasted->all[i].steps);
	free(pasted->all);
}
