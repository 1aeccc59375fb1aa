#include "harness/step/scanner.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ipc.h>

#include "harness/step/identities.h"
#include "harness/util/index.h"
#include "harness/util/words.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
#define DIGITS "0123456789"

bool scan_failed(struct scanner *scanner, const char *format, ...)
{
	const char *at = skip_blanks(scanner->at);
	va_list args;

	if (scanner->furthest && at < scanner->furthest)
		return false;
	scanner->furthest = at;
	va_start(args, format);
	vsnprintf(scanner->wanted, sizeof(scanner->wanted), format, args);
	va_end(args);
	return false;
}

bool at_line_end(struct scanner *scanner)
{
	const char *at = skip_blanks(scanner->at);

	at = skip_blanks(at + (*at == ';')); /* which comes of writing C */
	return !*at || *at == '#';
}

/* Of a word, or else of one sign. */
static size_t token_length(const char *text)
{
	size_t length = strspn(text, LETTERS DIGITS);

	return length ? length : *text != '\0';
}

bool scan_text(struct scanner *scanner, const char *text)
{
	const char *start = scanner->at;

	while (*(text = skip_blanks(text)) && *text != '%') {
		const char *at = skip_blanks(scanner->at);
		size_t length = token_length(text);

		if (token_length(at) != length || strncmp(at, text, length) != 0) {
			scan_failed(scanner, "'%.*s'", (int)length, text);
			scanner->at = start;
			return false;
		}
		scanner->at = at + length;
		text += length;
	}
	return true;
}

bool scan_name(struct scanner *scanner, const char **name)
{
	const char *at = skip_blanks(scanner->at);
	size_t length = strspn(at, LETTERS) ? strspn(at, LETTERS DIGITS ".") : 0;
	char copy[LONGEST_NAME + 1];

	while (length > 0 && at[length - 1] == '.')
		length--;
	if (length == 0)
		return scan_failed(scanner, "a name");
	if (length > LONGEST_NAME)
		return scan_failed(scanner, "a name of at most %d characters", LONGEST_NAME);
	snprintf(copy, sizeof(copy), "%.*s", (int)length, at);
	*name = intern(copy);
	scanner->at = at + length;
	return true;
}

bool scan_constant(struct scanner *scanner, const struct constant *constants, int *number)
{
	for (; constants && constants->name; constants++) {
		if (scan_text(scanner, constants->name)) {
			*number = constants->number;
			return true;
		}
	}
	return false;
}

const char *nearest_constant(const struct scanner *scanner, const struct constant *constants)
{
	struct scanner rest = {.at = scanner->at};
	struct guess guess = {0};

	if (!scan_name(&rest, &guess.typed))
		return constants->name;
	for (const struct constant *constant = constants; constant->name; constant++)
		guess_among(&guess, &constant->name, 1);
	return guess_is_close(&guess) ? guess.nearest : constants->name;
}

static bool at_number(const struct scanner *scanner)
{
	const char *at = skip_blanks(scanner->at);

	return strspn(at + (*at == '+' || *at == '-'), DIGITS) > 0;
}

bool scan_number(struct scanner *scanner, long long least, long long most, long long *number)
{
	char *end;

	if (!at_number(scanner))
		return scan_failed(scanner, "a number");
	errno = 0;
	*number = strtoll(scanner->at, &end, 0);
	if (strspn(end, DIGITS))
		return scan_failed(scanner, "a number that is octal, since it starts with 0");
	if (errno || *number < least || *number > most)
		return scan_failed(scanner, "a number from %lld to %lld", least, most);
	scanner->at = end;
	return true;
}

/* 32 bits, whether they are written with a sign or without. */
static bool scan_bits(struct scanner *scanner, int *bits)
{
	long long number = 0;

	if (!scan_number(scanner, INT_MIN, UINT_MAX, &number))
		return false;
	*bits = (int)(unsigned)number;
	return true;
}

static bool scan_flags(struct scanner *scanner, const struct form *form, struct part part)
{
	int flags = 0, flag = 0;

	do {
		if (at_number(scanner)) {
			if (!scan_bits(scanner, &flag))
				return false;
		} else if (!scan_constant(scanner, form->flags, &flag)) {
			return scan_failed(scanner, "a number or a flag such as %s",
					   nearest_constant(scanner, form->flags));
		}
		flags |= flag;
	} while (scan_text(scanner, "+") || scan_text(scanner, "|"));
	*part.value = plain(flags);
	return (flags >= part.least && flags <= part.most) ||
	       scan_failed(scanner, "flags of at most %#llx before this", part.most);
}

static const char *symbol_wanted(enum kind kind, const char *name)
{
	bool is_limit = false;

	for (enum ipc_limit limit = 0; limit < LIMITS; limit++)
		is_limit |= same_name(name, ipc_limit_name(limit));
	if (may_be_limit(kind))
		return is_limit ? NULL : "a number or a limit";
	if (kind == KIND_UID || kind == KIND_GID)
		return name && identity_named(name) ? NULL
						    : "a number or an identity such as owner";
	if (kind == KIND_TIME)
		return same_name(name, "now") ? NULL : "a number or 'now'";
	if (kind > KIND_TIME)
		return "a number";
	if (kind == KIND_KEY && name && strncasecmp(name, "IPC_", 4) == 0)
		return "IPC_PRIVATE, a number or a name such as key";
	return name ? NULL : "a number or a name";
}

static bool scan_symbol(struct scanner *scanner, enum kind kind, struct value *value)
{
	const char *start = scanner->at;
	long long offset = 0;

	*value = plain(0);
	if (may_be_limit(kind) && !(value->negated = scan_text(scanner, "-")))
		scan_text(scanner, "+");

	const char *name_start = scanner->at;

	scan_name(scanner, &value->symbol);
	if (symbol_wanted(kind, value->symbol)) {
		scanner->at = name_start;
		scan_failed(scanner, "%s", symbol_wanted(kind, value->symbol));
		scanner->at = start;
		return false;
	}
	if (kind == KIND_ID || kind == KIND_KEY)
		return !scan_text(scanner, "^") || scan_bits(scanner, &value->offset);

	bool minus = scan_text(scanner, "-");

	if ((minus || scan_text(scanner, "+")) && !scan_number(scanner, 0, INT_MAX, &offset))
		return false;
	value->offset = (int)(minus ? -offset : offset);
	return true;
}

bool scan_value(struct scanner *scanner, const struct form *form, struct part part)
{
	int key = 0;

	*part.value = plain(part.kind == KIND_KEY ? IPC_PRIVATE : 0);
	if (part.kind == KIND_FLAGS)
		return scan_flags(scanner, form, part);
	if (part.kind == KIND_KEY && scan_text(scanner, "IPC_PRIVATE"))
		return true;
	if (part.kind == KIND_KEY && at_number(scanner)) {
		bool scanned = scan_bits(scanner, &key);

		*part.value = plain(key);
		return scanned;
	}
	if (at_number(scanner))
		return scan_number(scanner, part.least, part.most, &part.value->number);
	return scan_symbol(scanner, part.kind, part.value);
}

bool scan_string(struct scanner *scanner, struct buffer *bytes)
{
	if (!scan_text(scanner, "\""))
		return false;
	for (const char *at = scanner->at; *at != '"'; scanner->at = ++at) {
		unsigned char byte = (unsigned char)*at;

		if (!byte)
			return scan_failed(scanner, "a closing '\"'");
		if (byte == '\\' &&
		    (strspn(at + 1, "01234567") < 3 || at[1] > '3' || starts_with(at, "\\000")))
			return scan_failed(scanner, "a byte from \\001 to \\377");
		if (byte == '\\') {
			byte = (unsigned char)((at[1] - '0') * 64 + (at[2] - '0') * 8 + at[3] -
					       '0');
			at += 3;
		}
		buffer_append(bytes, &byte, 1);
	}
	scanner->at++;
	return true;
}

static bool scan_bytes(struct scanner *scanner, struct list *list)
{
	struct buffer bytes = {0};
	bool scanned = scan_string(scanner, &bytes);

	*list = list_of_bytes(bytes.data, bytes.length);
	buffer_free(&bytes);
	return scanned;
}

static bool scan_item(struct scanner *scanner, const struct form *form, struct item *item)
{
	const struct list alone = {item, 1, 1};
	const char *text = form->shape->text;
	struct part part;

	for (size_t i = 0; scan_text(scanner, text); i++) {
		if (!(text = strchr(text, '%')))
			return true;
		text++;
		part_of_list(form->shape, &alone, i, &part);
		if (!scan_value(scanner, form, part))
			break;
	}
	return false;
}

/* A run without a length is what is left of a result that was too long to print. */
static void scan_run(struct scanner *scanner, const struct form *form, struct item *item)
{
	const char *start = scanner->at;
	struct value up_to;

	if (!scan_text(scanner, ", " RUN_TEXT))
		return;
	if (scan_value(scanner, form,
		       (struct part){form->shape->length, &up_to, 1, LONGEST_LIST}) &&
	    scan_text(scanner, strchr(RUN_TEXT, '%') + 1))
		item->up_to = up_to;
	else if (!(form->effects & GIVES_LIST) || *skip_blanks(scanner->at) != '}')
		scanner->at = start;
}

bool scan_list(struct scanner *scanner, const struct form *form, struct list *list)
{
	const char *end = scanner->at;

	if (!form->shape->text)
		return scan_bytes(scanner, list);
	if (scan_text(scanner, EMPTY_LIST_WORD))
		return true;
	do {
		struct item item = {0};

		if (!scan_item(scanner, form, &item))
			break;
		if (list->length == LONGEST_LIST)
			return scan_failed(scanner, "a list of at most %d items", LONGEST_LIST);
		scan_run(scanner, form, &item);
		list_add(list, item);
		end = scanner->at;
	} while (scan_text(scanner, ","));
	scanner->at = end;
	return list->count > 0;
}
