/* Taking apart what a person typed, and guessing what they meant. */
#pragma once

#include "harness/util/problem.h"

#define BLANKS " \t"
#define TYPED "'%.100s'" /* quotes the user's text, and leaves room for the cause after it */

const char *skip_blanks(const char *text);
char *trim(char *text);
bool starts_with(const char *text, const char *prefix);

/* Reads decimal digits and moves past them. Fails if there are none, or they pass `most`. */
bool take_digits(const char **text, long most, long *number);

/* These judge a whole value. Their complaint does not say where it stood: see locate(). */
bool parse_number(const char *text, long least, long most, long *number, struct problem *problem);
bool parse_seconds(const char *text, int *milliseconds, struct problem *problem);
bool parse_choice(const char *text, const char *const *words, size_t count, size_t *index,
		  struct problem *problem);

/* Puts "PLACE: " before a complaint, and returns false. */
bool locate(struct problem *problem, const char *format, ...) PRINTF_LIKE(2, 3);

/* The known word that is nearest to a typed one. Set .typed, then offer each word. */
struct guess {
	const char *typed;
	const char *nearest;
	size_t distance;
	char hint[128];
};

void guess_among(struct guess *guess, const char *const *words, size_t count);
bool guess_is_close(const struct guess *guess);
const char *guess_hint(struct guess *guess); /* "; did you mean 'WORD'?" if it is close, or "" */
