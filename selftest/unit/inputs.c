#include "selftest/unit/inputs.h"

#include <stdio.h>
#include <string.h>

struct input text_input(const char *text)
{
	return (struct input){"f", text, strlen(text)};
}

const char *plan_as_text(const struct plan *plan)
{
	static struct buffer text;

	buffer_clear(&text);
	for (size_t i = 0; i < plan->count; i++) {
		const struct plan_entry *entry = &plan->entries[i];

		if (i > 0 && (entry->opens_case || !entry->assertion))
			buffer_printf(&text, "; ");
		if (!entry->assertion)
			buffer_printf(&text, "[%s]", entry->remark);
		else
			buffer_printf(&text, "%s %d",
				      entry->opens_case ? entry->assertion->interface : "",
				      entry->assertion->number);
	}
	return buffer_text(&text);
}

char **split_words(const char *text, size_t *count)
{
	static char copy[1024], *words[sizeof(copy) / 2 + 1];

	ck_assert_uint_lt(strlen(text), sizeof(copy));
	snprintf(copy, sizeof(copy), "%s", text);
	*count = 0;
	for (char *word = strtok(copy, " "); word; word = strtok(NULL, " "))
		words[(*count)++] = word;
	words[*count] = NULL;
	return words;
}
