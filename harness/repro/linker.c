#include <ctype.h>
#include <string.h>

#include "harness/repro/library.h"
#include "harness/util/words.h"

/* Each with the names that call for it, or NULL if every program does. */
static const struct piece headers[] = {
	{NULL, "errno.h"},
	{"setgroups", "grp.h"},
	{"INT_MIN INT_MAX", "limits.h"},
	{"poll", "poll.h"},
	{"pthread_create", "pthread.h"},
	{"unshare", "sched.h"},
	{NULL, "signal.h"},
	{NULL, "stdio.h"},
	{"exit", "stdlib.h"},
	{NULL, "string.h"},
	{NULL, "sys/sem.h"},
	{"socketpair", "sys/socket.h"},
	{"umask", "sys/stat.h"},
	{"syscall", "sys/syscall.h"},
	{"waitpid", "sys/wait.h"},
	{"time timespec", "time.h"},
	{NULL, "unistd.h"},
};

static size_t word_length(const char *text)
{
	size_t length = 0;

	while (isalnum((unsigned char)text[length]) || text[length] == '_')
		length++;
	return length;
}

/* The code is this program's own, so its comments and strings are closed, and hold no \". */
static const char *past_token(const char *code)
{
	if (starts_with(code, "/*"))
		return strstr(code, "*/") + 2;
	if (*code == '"')
		return strchr(code + 1, '"') + 1;
	return code + (word_length(code) ? word_length(code) : 1);
}

static bool mentions(const char *code, const char *name, size_t length)
{
	for (; *code; code = past_token(code))
		if (word_length(code) == length && memcmp(code, name, length) == 0)
			return true;
	return false;
}

static bool mentions_any(const char *code, const char *names)
{
	if (!names)
		return true;
	for (; *names; names = skip_blanks(names + word_length(names)))
		if (mentions(code, names, word_length(names)))
			return true;
	return false;
}

static void fill_in(struct buffer *text, const char *line, const char *end,
		    const struct blank *blanks)
{
	while (line < end) {
		const struct blank *blank = blanks;

		while (blank->name && !starts_with(line, blank->name))
			blank++;
		if (blank->name)
			buffer_printf(text, "%s", buffer_text(&blank->text));
		else
			buffer_append(text, line, 1);
		line += blank->name ? strlen(blank->name) : 1;
	}
}

static void write_piece(struct buffer *text, const char *line, const char *rest,
			const struct blank *blanks)
{
	for (const char *end; *line; line = end) {
		size_t name_length = word_length(line + 1);

		end = line + strcspn(line, "\n");
		end += *end == '\n';
		if (*line != '?')
			fill_in(text, line, end, blanks);
		else if (mentions(rest, line + 1, name_length))
			fill_in(text, line + name_length + 2, end, blanks);
	}
}

void link_program(struct buffer *program, const char *code, const struct blank *blanks)
{
	const struct piece *piece = pieces;
	struct buffer rest = {0};

	buffer_printf(&rest, "%s", code);
	while (piece->text)
		piece++;
	while (piece-- > pieces) {
		struct buffer text = {0};

		if (!mentions_any(rest.data, piece->name))
			continue;
		write_piece(&text, piece->text, rest.data, blanks);
		if (text.length > 1 && strcmp(text.data + text.length - 2, "\n\n") != 0 &&
		    piece->name)
			buffer_printf(&text, "\n");
		buffer_printf(&text, "%s", rest.data);
		buffer_free(&rest);
		rest = text;
	}
	buffer_printf(program, "#define _GNU_SOURCE\n");
	for (size_t i = 0; i < COUNT_OF(headers); i++)
		if (mentions_any(rest.data, headers[i].name))
			buffer_printf(program, "#include <%s>\n", headers[i].text);
	buffer_printf(program, "\n%s", rest.data);
	buffer_free(&rest);
}
