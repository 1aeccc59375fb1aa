#include "harness/tet/journal_fields.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

static char *past_blanks(char *text)
{
	while (is_blank(*text))
		text++;
	return text;
}

/* Returns the end of the digits, or NULL. This is where reading spends its time: no strtol(). */
static char *past_digits(char *text, int *number)
{
	long long value = 0;
	char *end = text;

	for (; *end >= '0' && *end <= '9' && value <= INT_MAX; end++)
		value = 10 * value + (*end - '0');
	if (end == text || value > INT_MAX)
		return NULL;
	*number = (int)value;
	return end;
}

bool split_journal_line(char *line, struct journal_line *parts)
{
	take_prefix(&line, "\xef\xbb\xbf"); /* files joined by cat keep their marks */

	char *first = past_digits(past_blanks(line), &parts->code);

	if (!first || *(first = past_blanks(first)) != '|')
		return false;

	char *second = strchr(first + 1, '|');

	if (!second)
		return false;
	*second = '\0';
	parts->fields = first + 1;
	parts->text = second + 1;
	return true;
}

bool take_number(char **cursor, int *number)
{
	char *start = past_blanks(*cursor);
	bool negative = *start == '-';
	char *end = past_digits(start + negative, number);

	if (!end || (*end && !is_blank(*end)))
		return false;
	if (negative)
		*number = -*number;
	*cursor = end;
	return true;
}

int take_time(char **cursor)
{
	char *at = past_blanks(*cursor);
	int seconds = 0, part;

	for (int i = 0; i < 3; i++) {
		if ((i && *at++ != ':') || !(at = past_digits(at, &part)) || part >= (i ? 60 : 24))
			return -1;
		seconds = 60 * seconds + part;
	}
	*cursor = at;
	return seconds;
}

char *take_path(char **cursor)
{
	char *path = past_blanks(*cursor), *end = path;

	for (*cursor = path; **cursor && take_time(cursor) < 0; *cursor = past_blanks(end))
		end = *cursor + strcspn(*cursor, " \t");
	*end = '\0';
	return path;
}

bool take_prefix(char **cursor, const char *prefix)
{
	char *at = *cursor;

	while (*prefix)
		if (*at++ != *prefix++)
			return false;
	*cursor = at;
	return true;
}

bool take_whole_line(char **cursor, const char *words)
{
	char *at = *cursor;

	if (!take_prefix(&at, words) || *(at = past_blanks(at)) != '\n')
		return false;
	*cursor = at + 1;
	return true;
}

bool is_tail_of_line(const struct journal_line *parts)
{
	char *after_version = parts->fields + strcspn(parts->fields, " \t");

	if (parts->code == RUN_START)
		return take_time(&after_version) < 0 && !strstr(parts->text, "TCC Start");
	return parts->code == CASE_START && !strstr(parts->text, "TC Start");
}

void read_start_time(char *fields, char started[static START_TIME_SIZE])
{
	char *after_version = fields + strcspn(fields, " \t");
	int time = take_time(&after_version), date;

	if (time >= 0 && take_number(&after_version, &date) && date > 10000000 && date < 100000000)
		snprintf(started, START_TIME_SIZE, "%04d-%02d-%02dT%02d:%02d:%02d", date / 10000,
			 date / 100 % 100, date % 100, time / 3600 % 24, time / 60 % 60, time % 60);
}

void undo_escapes(char *text)
{
	char *to = text;

	for (; *text; text++, to++) {
		long byte = 0;

		if (text[0] == '\\' && text[1] == 'x' && text[2] && text[3]) {
			char digits[] = {text[2], text[3], '\0'};

			if (strspn(digits, "0123456789abcdef") == 2)
				byte = strtol(digits, NULL, 16);
		}
		*to = (char)(byte ? byte : *text);
		text += byte ? 3 : 0;
	}
	*to = '\0';
}
