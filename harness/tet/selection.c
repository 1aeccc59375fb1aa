#include "harness/tet/selection.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"
#include "harness/util/words.h"

struct chooser {
	const char *interface;
	enum standard standard;
	bool *taken; /* for each assertion of the catalogue */
	struct selection *selection;
};

size_t selection_name_length(const char *text)
{
	return strcspn(text, ":{" BLANKS);
}

bool is_list_of_numbers(const char *word)
{
	return isdigit((unsigned char)*word) && !word[strspn(word, "0123456789,-")];
}

const char *interface_named(const char *name, size_t length)
{
	for (size_t i = 0; i < INTERFACES; i++) {
		const char *forms[] = {interface_names[i],
				       strrchr(test_case_of(interface_names[i]), '/') + 1,
				       test_case_of(interface_names[i])};

		for (size_t form = 0; form < COUNT_OF(forms); form++)
			if (strlen(forms[form]) == length && memcmp(forms[form], name, length) == 0)
				return interface_names[i];
	}
	return NULL;
}

static bool complain_of_name(const char *text, struct problem *problem)
{
	char *name = duplicate(text, selection_name_length(text));
	struct guess guess = {.typed = name};
	bool is_path = *name == '/';

	for (size_t i = 0; i < INTERFACES; i++) {
		const char *known = is_path ? test_case_of(interface_names[i]) : interface_names[i];

		guess_among(&guess, &known, 1);
	}
	complain(problem, TYPED " is not %s%s", *name ? name : text,
		 is_path ? "a test case of this suite" : "semget, semctl or semop",
		 guess_hint(&guess));
	free(name);
	return false;
}

/* N, M-N, -N, M- or all. */
static bool parse_range(const char *text, long *first, long *last)
{
	*first = 0;
	*last = INT_MAX;
	if (strcmp(text, "all") == 0)
		return true;

	bool has_first = take_digits(&text, INT_MAX, first);

	text = skip_blanks(text);
	if (*text != '-') {
		*last = *first;
		return has_first && !*text;
	}
	text = skip_blanks(text + 1);
	return (take_digits(&text, INT_MAX, last) || has_first) && !*text;
}

static bool choose_item(struct chooser *chooser, const char *item, struct problem *problem)
{
	struct selection *selection = chooser->selection;
	const struct assertion *outside = NULL;
	bool matched = false;
	long first, last;

	if (!*item)
		return complain(problem, "%s: a number is missing", chooser->interface);
	if (!parse_range(item, &first, &last))
		return complain(problem, "%s: " TYPED " is not a number or a range such as 3-5",
				chooser->interface, item);
	if (first > last)
		return complain(problem, "%s:%.100s runs backwards", chooser->interface, item);

	for (size_t i = 0; i < catalogue_size(); i++) {
		const struct assertion *assertion = catalogue_at(i);

		if (assertion->number < first || assertion->number > last ||
		    strcmp(assertion->interface, chooser->interface) != 0)
			continue;
		if (!standard_includes(chooser->standard, assertion->source)) {
			outside = outside ? outside : assertion;
			continue;
		}
		matched = true;
		if (chooser->taken[i])
			continue;
		chooser->taken[i] = true;
		selection->indexes = grow(selection->indexes, selection->count, sizeof(size_t));
		selection->indexes[selection->count++] = i;
	}
	if (matched)
		return true;
	if (outside)
		return complain(problem, "%s:%.100s is outside --standard %s; its source is %s",
				chooser->interface, item, standard_names[chooser->standard],
				source_name(outside->source));
	return complain(problem, "%s:%.100s matches no assertion; --list shows them",
			chooser->interface, item);
}

static bool choose_list(struct chooser *chooser, char *list, struct problem *problem)
{
	size_t length = strlen(list);

	if (length == 0)
		return choose_item(chooser, "all", problem);
	if (*list == '{' && list[length - 1] == '}')
		list[length - 1] = '\0';
	else if (*list == '{')
		return complain(problem, "%s: the list " TYPED " does not end in }",
				chooser->interface, list);
	else if (*list != ':' && !isdigit((unsigned char)*list))
		return complain(problem, "%s: expected : or { before " TYPED, chooser->interface,
				list);

	for (char *item = list + !isdigit((unsigned char)*list), *next; item; item = next) {
		next = strchr(item, ',');
		if (next)
			*next++ = '\0';
		if (!choose_item(chooser, trim(item), problem))
			return false;
	}
	return true;
}

bool parse_selection(const char *text, enum standard standard, struct selection *selection,
		     struct problem *problem)
{
	size_t name_length = selection_name_length(text);
	struct chooser chooser = {interface_named(text, name_length), standard, NULL, selection};

	*selection = (struct selection){0};
	if (!chooser.interface)
		return complain_of_name(text, problem);

	char *list = duplicate_text(text + name_length);

	chooser.taken = allocate(catalogue_size(), sizeof(bool));

	bool good = choose_list(&chooser, trim(list), problem);

	free(chooser.taken);
	free(list);
	if (!good) {
		free(selection->indexes);
		*selection = (struct selection){0};
	}
	return good;
}
