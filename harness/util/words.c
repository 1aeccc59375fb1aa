#include "harness/util/words.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "harness/util/buffer.h"

enum { MOST_SECONDS = 24 * 60 * 60, LONGEST_WORD = 64 };

const char *skip_blanks(const char *text)
{
	return text + strspn(text, BLANKS);
}

char *trim(char *text)
{
	size_t length = strlen(text);

	while (length > 0 && strchr(BLANKS, text[length - 1]))
		text[--length] = '\0';
	return text + strspn(text, BLANKS);
}

bool starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

bool take_digits(const char **text, long most, long *number)
{
	const char *at = *text;
	long long value = 0;

	if (!is_digit(*at))
		return false;
	for (; is_digit(*at); at++) {
		if (value > most / 10 || value * 10 > most - (*at - '0'))
			return false;
		value = value * 10 + (*at - '0');
	}
	*number = (long)value;
	*text = at;
	return true;
}

bool parse_number(const char *text, long least, long most, long *number, struct problem *problem)
{
	const char *at = text;

	if (take_digits(&at, most, number) && !*at && *number >= least)
		return true;
	return complain(problem, TYPED " is not a whole number from %ld to %ld", text, least, most);
}

/* By hand, because strtod() also takes "inf", "nan" and hexadecimal. */
bool parse_seconds(const char *text, int *milliseconds, struct problem *problem)
{
	const char *at = text;
	long total = 0;
	bool good = *at == '.' || take_digits(&at, MOST_SECONDS, &total);

	total *= 1000;
	if (good && *at == '.')
		for (long worth = 100; is_digit(*++at); worth /= 10)
			total += worth * (*at - '0');
	if (!good || *at || total < 1 || total > MOST_SECONDS * 1000L)
		return complain(problem, TYPED " is not a number of seconds from 0.001 to %d", text,
				MOST_SECONDS);
	*milliseconds = (int)total;
	return true;
}

bool parse_choice(const char *text, const char *const *words, size_t count, size_t *index,
		  struct problem *problem)
{
	struct guess guess = {.typed = text};
	struct buffer list = {0};

	for (*index = 0; *index < count; ++*index)
		if (strcmp(text, words[*index]) == 0)
			return true;
	for (size_t i = 0; i < count; i++)
		buffer_printf(&list, "%s%s", i == 0 ? "" : i + 1 < count ? ", " : " or ", words[i]);
	guess_among(&guess, words, count);
	complain(problem, TYPED " is not %s%s", text, buffer_text(&list), guess_hint(&guess));
	buffer_free(&list);
	return false;
}

bool locate(struct problem *problem, const char *format, ...)
{
	struct problem cause = *problem, place;
	va_list args;

	va_start(args, format);
	vsnprintf(place.text, sizeof(place.text), format, args);
	va_end(args);
	return complain(problem, "%s: %s", place.text, cause.text);
}

static bool same_letter(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t smaller(size_t a, size_t b)
{
	return a < b ? a : b;
}

/* How many letters must be added, dropped, changed or swapped. Case is free. */
static size_t edit_distance(const char *a, const char *b)
{
	size_t rows = strnlen(a, LONGEST_WORD), columns = strnlen(b, LONGEST_WORD);
	unsigned char cost[LONGEST_WORD + 1][LONGEST_WORD + 1];

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			size_t best = i + j;

			if (i > 0 && j > 0)
				best = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
					       cost[i - 1][j - 1] +
						       (same_letter(a[i - 1], b[j - 1]) ? 0U : 1U));
			if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
			    same_letter(a[i - 2], b[j - 1]))
				best = smaller(best, cost[i - 2][j - 2] + 1U);
			cost[i][j] = (unsigned char)best;
		}
	}
	return cost[rows][columns];
}

void guess_among(struct guess *guess, const char *const *words, size_t count)
{
	size_t length = strlen(guess->typed);

	for (size_t i = 0; i < count; i++) {
		size_t distance = edit_distance(guess->typed, words[i]);

		if (length >= 3 && strncasecmp(guess->typed, words[i], length) == 0)
			distance = smaller(distance, 1); /* an abbreviation */
		if (!guess->nearest || distance < guess->distance) {
			guess->nearest = words[i];
			guess->distance = distance;
		}
	}
}

bool guess_is_close(const struct guess *guess)
{
	return guess->nearest && guess->distance <= smaller(strlen(guess->typed) / 3, 2);
}

const char *guess_hint(struct guess *guess)
{
	if (!guess_is_close(guess))
		return "";
	snprintf(guess->hint, sizeof(guess->hint), "; did you mean " TYPED "?", guess->nearest);
	return guess->hint;
}
