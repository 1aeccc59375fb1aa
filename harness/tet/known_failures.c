#include "harness/tet/known_failures.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "harness/diagnose/fault_text.h"
#include "harness/tet/selection.h"
#include "harness/util/alloc.h"
#include "harness/util/words.h"

static const char *const intermittent = INTERMITTENT_WORD;

/*
 * Cuts off a word after the selection. A list may hold blanks too, but no word except "all"; and so
 * may another suite's path, before its colon.
 */
static const char *cut_last_word(char *text)
{
	char *word = text + strlen(text);

	while (word > text && !strchr(BLANKS, word[-1]))
		word--;
	if (word == text || !isalpha((unsigned char)*word) || strcmp(word, "all") == 0 ||
	    strcmp(word, "all}") == 0 ||
	    (*text == '/' && !memchr(text, ':', (size_t)(word - text)) && strchr(word, ':')))
		return NULL;
	word[-1] = '\0';
	return word;
}

static void add_id(struct known_failures *known, const char *id, enum known_failure listing)
{
	size_t count = known->ids.count, index = index_of(&known->ids, id);

	if (index == count)
		known->listings = grow(known->listings, count, sizeof(listing));
	if (index == count || listing == KNOWN_INTERMITTENT)
		known->listings[index] = listing;
}

static bool add_selection(struct known_failures *known, const char *text,
			  enum known_failure listing, struct problem *problem)
{
	struct selection selection;

	if (!parse_selection(text, STANDARD_LINUX, &selection, problem))
		return false;
	for (size_t i = 0; i < selection.count; i++)
		add_id(known, id_of_assertion(catalogue_at(selection.indexes[i])).text, listing);
	free(selection.indexes);
	return true;
}

static bool add_fault(struct known_failures *known, const char *description,
		      struct problem *problem)
{
	const char *rest = description;
	struct fault fault;

	if (!scan_fault(&rest, &fault) || *rest)
		return complain(problem,
				EXPLORE_LINE
				" takes a title that explore gives to a fault, and none "
				"%s" TYPED,
				rest == description ? "starts with "
				: *rest		    ? "has "
						    : "ends like ",
				*rest ? rest : description);
	known->faults = grow(known->faults, known->fault_count, sizeof(fault));
	known->faults[known->fault_count++] = fault;
	return true;
}

static bool is_of_another_suite(const char *text)
{
	return *text == '/' && strchr(text, ':') && !interface_named(text, strcspn(text, ":"));
}

static bool read_line(void *context, struct line *line, struct problem *problem)
{
	struct known_failures *known = context;
	char *text = without_comment(line->text);

	if (starts_with(text, EXPLORE_LINE))
		return add_fault(known, skip_blanks(text + strlen(EXPLORE_LINE)), problem);

	const char *word = cut_last_word(text);
	enum known_failure listing = word ? KNOWN_INTERMITTENT : KNOWN_TO_FAIL;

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
	if (!known->takes_other_suites || !is_of_another_suite(text))
		return add_selection(known, text, listing, problem);
	add_id(known, trim(text), listing);
	return true;
}

bool read_known_failures(struct input input, struct known_failures *known, struct problem *problem)
{
	return read_input(input, read_line, known, problem);
}

void free_known_failures(struct known_failures *known)
{
	index_free(&known->ids);
	free(known->listings);
	free(known->faults);
	*known = (struct known_failures){0};
}

static enum known_failure listing_of_id(const struct known_failures *known, const char *id)
{
	size_t index = index_find(&known->ids, id);

	return index < known->ids.count ? known->listings[index] : NOT_KNOWN;
}

enum known_failure listing_of_assertion(const struct known_failures *known,
					const struct assertion *assertion)
{
	return listing_of_id(known, id_of_assertion(assertion).text);
}

enum known_failure listing_of_fault(const struct known_failures *known, struct fault fault)
{
	for (size_t i = 0; i < known->fault_count; i++)
		if (would_hide(known->faults[i], fault))
			return KNOWN_TO_FAIL;
	return NOT_KNOWN;
}

enum known_failure listing_of_result(const struct known_failures *known,
				     const struct journal_result *result)
{
	const char *title = result->title;
	struct buffer id = {0};
	struct fault fault;

	if (is_of_explore(result->path))
		return scan_fault(&title, &fault) ? listing_of_fault(known, fault) : NOT_KNOWN;
	print_id(&id, result);

	enum known_failure listing = listing_of_id(known, id.data);

	buffer_free(&id);
	return listing;
}
