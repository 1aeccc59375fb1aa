#include "harness/tet/known_failures.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "harness/tet/selection.h"
#include "harness/util/words.h"

static const char *const intermittent = "intermittent";

/* Cuts off a word after the selection. A list may hold blanks too, but no word except "all". */
static const char *cut_last_word(char *text)
{
	char *word = text + strlen(text);

	while (word > text && !strchr(BLANKS, word[-1]))
		word--;
	if (word == text || !isalpha((unsigned char)*word) || strcmp(word, "all") == 0 ||
	    strcmp(word, "all}") == 0)
		return NULL;
	word[-1] = '\0';
	return word;
}

static bool read_line(void *context, struct line *line, struct problem *problem)
{
	enum known_failure *known = context;
	char *text = without_comment(line->text);
	const char *word = cut_last_word(text);
	struct selection selection;

	if (!*text)
		return true;
	if (word && strcasecmp(word, intermittent) != 0) {
		struct guess guess = {.typed = word};

		guess_among(&guess, &intermittent, 1);
		return complain(
			problem, "unexpected " TYPED "%s", word,
			guess_is_close(&guess)
				? guess_hint(&guess)
				: ": a line holds one selection, and a comment starts with #");
	}
	if (!parse_selection(text, STANDARD_LINUX, &selection, problem))
		return false;
	for (size_t i = 0; i < selection.count; i++)
		if (known[selection.indexes[i]] != KNOWN_INTERMITTENT)
			known[selection.indexes[i]] = word ? KNOWN_INTERMITTENT : KNOWN_FAILURE;
	free(selection.indexes);
	return true;
}

bool read_known_failures(struct input input, enum known_failure *known, struct problem *problem)
{
	return read_input(input, read_line, known, problem);
}
