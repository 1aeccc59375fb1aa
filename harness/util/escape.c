#include "harness/util/escape.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

#include "harness/util/utf8.h"

static const char *const replacements[][128] = {
	[PLAIN] = {['\t'] = "\t"},
	[TAP_DESCRIPTION] = {['\t'] = " ", ['#'] = "\\#", ['\\'] = "\\\\"},
	[MARKUP] = {['\t'] = "&#9;",
		    ['"'] = "&quot;",
		    ['&'] = "&amp;",
		    ['<'] = "&lt;",
		    ['>'] = "&gt;"},
	[JSON] = {['\t'] = "\\t", ['"'] = "\\\"", ['\\'] = "\\\\", ['<'] = "\\u003c"},
};

static bool is_harmless(uint32_t c)
{
	bool control = c < 0x20 || (c >= 0x7f && c < 0xa0);
	bool moves_text = (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
	bool noncharacter = (c & 0xfffe) == 0xfffe || (c >= 0xfdd0 && c <= 0xfdef);

	return !control && !moves_text && !noncharacter;
}

/* What follows the backslash. */
struct spelling {
	char text[12];
};

static struct spelling spelling_of(uint32_t character, size_t length)
{
	struct spelling spelling;

	snprintf(spelling.text, sizeof(spelling.text),
		 length <= 1   ? "x%02x"
		 : length <= 3 ? "u%04x"
			       : "U%08x",
		 (unsigned)character);
	return spelling;
}

static void spell_out(FILE *out, enum syntax syntax, uint32_t character, size_t length)
{
	const char *backslash = replacements[syntax]['\\'];

	fputs(backslash ? backslash : "\\", out);
	fputs(spelling_of(character, length).text, out);
}

void append_plain(struct buffer *buffer, const char *text, const char *allowed)
{
	while (*text) {
		uint32_t character;
		size_t length = utf8_decode(text, &character);

		if (length && (is_harmless(character) || strchr(allowed, *text)))
			buffer_append(buffer, text, length);
		else
			buffer_printf(buffer, "\\%s", spelling_of(character, length).text);
		text += length ? length : 1;
	}
}

static void put_bytes(FILE *out, enum syntax syntax, const char *text, const char *end)
{
	const char *unwritten = text;

	while (text < end) {
		uint32_t character = (unsigned char)*text;

		if (character >= ' ' && character <= '~' && !replacements[syntax][character]) {
			text++;
			continue;
		}

		size_t length = utf8_decode(text, &character);
		const char *replacement = length == 1 ? replacements[syntax][character] : NULL;

		if (length && !replacement && is_harmless(character)) {
			text += length;
			continue;
		}
		fwrite(unwritten, 1, (size_t)(text - unwritten), out);
		if (replacement)
			fputs(replacement, out);
		else
			spell_out(out, syntax, character, length);
		text += length ? length : 1;
		unwritten = text;
	}
	fwrite(unwritten, 1, (size_t)(end - unwritten), out);
}

void put_text(FILE *out, enum syntax syntax, const char *text)
{
	put_bytes(out, syntax, text, text + strlen(text));
}

const char *put_line(FILE *out, enum syntax syntax, const char *text)
{
	const char *end = text + strcspn(text, "\n");

	put_bytes(out, syntax, text, end);
	return *end ? end + 1 : end;
}

void put_lines(FILE *out, enum syntax syntax, const char *indent, const char *text)
{
	while (*text) {
		fputs(indent, out);
		text = put_line(out, syntax, text);
		fputc('\n', out);
	}
}

void put(FILE *out, enum syntax syntax, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	for (const char *percent; (percent = strchr(format, '%'));) {
		fwrite(format, 1, (size_t)(percent - format), out);
		if (percent[1] == 's')
			put_text(out, syntax, va_arg(args, const char *));
		else if (percent[1] == 'd')
			fprintf(out, "%d", va_arg(args, int));
		else if (percent[1] == 'z')
			fprintf(out, "%zu", va_arg(args, size_t));
		else
			fputc('%', out);
		format = percent + (percent[1] == 'z' ? 3 : 2);
	}
	fputs(format, out);
	va_end(args);
}

static bool can_be_shown(const char *text)
{
	uint32_t character;

	for (size_t length; *text; text += length)
		if (!(length = utf8_decode(text, &character)) || !is_harmless(character))
			return false;
	return true;
}

/* POSIX.1-2024's $'...' is the one form of quotes that spells out a byte. */
static void append_in_octal(struct buffer *buffer, const char *word)
{
	buffer_printf(buffer, "$'");
	for (; *word; word++) {
		unsigned char byte = (unsigned char)*word;

		if (byte < ' ' || byte > '~' || strchr("'\\", byte))
			buffer_printf(buffer, "\\%03o", byte);
		else
			buffer_append(buffer, word, 1);
	}
	buffer_printf(buffer, "'");
}

void append_for_shell(struct buffer *buffer, const char *word)
{
	bool is_plain = *word;

	for (const char *at = word; *at; at++)
		is_plain &= isalnum((unsigned char)*at) || strchr("+,-./:@_", *at);
	if (is_plain) {
		buffer_printf(buffer, "%s", word);
		return;
	}
	if (!can_be_shown(word)) {
		append_in_octal(buffer, word);
		return;
	}
	buffer_printf(buffer, "'");
	for (; *word; word++)
		if (*word == '\'')
			buffer_printf(buffer, "'\\''");
		else
			buffer_append(buffer, word, 1);
	buffer_printf(buffer, "'");
}

void append_path_for_shell(struct buffer *buffer, const char *path)
{
	buffer_printf(buffer, "%s", *path == '-' && path[1] ? "./" : "");
	append_for_shell(buffer, path);
}
