#include "harness/step/syntax_error.h"

#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"
#include "harness/util/words.h"

#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

static const char *placeholder(enum kind kind)
{
	static const char *const names[KINDS] = {
		[KIND_ID] = "ID",	[KIND_KEY] = "KEY",	 [KIND_SIZE] = "SIZE",
		[KIND_INDEX] = "INDEX", [KIND_AMOUNT] = "VALUE", [KIND_CHANGE] = "CHANGE",
		[KIND_UID] = "UID",	[KIND_GID] = "GID",	 [KIND_FLAGS] = "FLAGS",
		[KIND_MODE] = "MODE",
	};

	return names[kind] ? names[kind] : "N";
}

static void print_usage_of_list(struct buffer *text, const struct shape *shape)
{
	size_t column = 0;

	for (const char *at = shape->text ? shape->text : "\"TEXT\""; *at; at++)
		if (*at == '%')
			buffer_printf(text, "%s", placeholder(shape->columns[column++].kind));
		else
			buffer_append(text, at, 1);
	buffer_printf(text, "%s", shape->text ? ", ..." : "");
}

static void print_usage(struct buffer *text, const struct form *form)
{
	const enum kind *kind = form->kinds;

	for (const char *at = form->text; *at; kind += *at++ == '%')
		if (*at != '%')
			buffer_append(text, at, 1);
		else if (*kind == KIND_LIST)
			print_usage_of_list(text, form->shape);
		else
			buffer_printf(text, "%s", placeholder(*kind));
}

/* By its function and, if it has one, its command, which is its one word in capitals. */
static bool seems_meant(const char *line, const struct form *form)
{
	const char *command = form->text + strcspn(form->text, CAPITALS);
	char *function = duplicate(form->text, strcspn(form->text, "(") + 1);
	char *word = duplicate(command, strspn(command, CAPITALS "_"));
	bool meant = form->command != ANY_COMMAND && strstr(line, function) && strstr(line, word);

	free(function);
	free(word);
	return meant;
}

bool complain_of_syntax(const struct step_reader *reader, const struct scanner *scanner,
			const struct line *line, struct problem *problem)
{
	const char *opening = strchr(line->text, '('), *closing = strchr(line->text, ')');
	bool in_call = opening && scanner->furthest > opening &&
		       (!closing || scanner->furthest <= closing);
	struct buffer hint = {0};

	for (const struct facility *const *facility = reader->facilities; *facility; facility++) {
		for (const struct form *form = (*facility)->forms; form->text; form++) {
			if (!in_call || !seems_meant(line->text, form))
				continue;
			buffer_clear(&hint);
			buffer_printf(&hint, "; the form is ");
			print_usage(&hint, form);
		}
	}
	if (*scanner->furthest)
		complain_at(line, problem, "expected %s at " TYPED "%s", scanner->wanted,
			    scanner->furthest, buffer_text(&hint));
	else
		complain_at(line, problem, "expected %s at the end of the line%s", scanner->wanted,
			    buffer_text(&hint));
	buffer_free(&hint);
	return false;
}
