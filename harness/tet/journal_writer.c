#include "harness/tet/journal_writer.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "harness/os/identity.h"
#include "harness/tet/marks.h"
#include "harness/util/io.h"
#include "harness/util/words.h"

enum { LONGEST_LINE = 510 }; /* TET's 511 bytes, less the newline */

struct clock_text {
	char text[24];
};

static struct clock_text clock_text(time_t when, const char *format)
{
	struct clock_text clock = {""};
	struct tm local;

	if (localtime_r(&when, &local))
		strftime(clock.text, sizeof(clock.text), format, &local);
	return clock;
}

#define TIME_OF(when) clock_text(when, "%H:%M:%S").text
#define NOW TIME_OF(time(NULL))

/* Control characters, C1 included, become \xNN. So does '|' where readers cannot bear it. */
static void escape(struct buffer *out, const char *text, size_t length, bool bars_too)
{
	const unsigned char *bytes = (const unsigned char *)text;

	for (size_t i = 0; i < length; i++) {
		if (bytes[i] == 0xc2 && i + 1 < length && (bytes[i + 1] & 0xe0) == 0x80)
			buffer_printf(out, "\\xc2\\x%02x", bytes[++i]);
		else if ((bytes[i] < ' ' && bytes[i] != '\t') || bytes[i] == 0x7f ||
			 (bars_too && bytes[i] == '|'))
			buffer_printf(out, "\\x%02x", bytes[i]);
		else
			buffer_append(out, &bytes[i], 1);
	}
}

/* How much of the text fits, without cutting a UTF-8 sequence in two. */
static size_t fitting(const char *text, size_t room)
{
	size_t length = strlen(text);

	if (length <= room)
		return length;
	for (size_t back = 0; back < 4 && back < room; back++)
		if (((unsigned char)text[room - back] & 0xc0) != 0x80)
			return room - back;
	return room;
}

/* Writes a line, or more than one if it is too long. `sequence` numbers them, unless it is NULL. */
static void write_wrapped(struct buffer *out, const char *fields, int *sequence, const char *text,
			  size_t length)
{
	struct buffer escaped = {0};

	escape(&escaped, text, length, sequence != NULL);

	const char *rest = buffer_text(&escaped), *mark = "";

	do {
		size_t start = out->length;

		if (sequence)
			buffer_printf(out, "%s %d|%s", fields, ++*sequence, mark);
		else
			buffer_printf(out, "%s|%s", fields, mark);

		size_t part = fitting(rest, LONGEST_LINE - (out->length - start));

		buffer_printf(out, "%.*s\n", (int)part, rest);
		rest += part;
		mark = MARK_CONTINUED;
	} while (*rest);
	buffer_free(&escaped);
}

static void write_lines(struct buffer *out, const char *fields, int *sequence, const char *lines)
{
	while (*lines) {
		size_t length = strcspn(lines, "\n");

		write_wrapped(out, fields, sequence, lines, length);
		lines += length + (lines[length] == '\n');
	}
}

/* For lines that cannot go on in another: what does not fit between the two ends is cut. */
static void write_cut(struct journal_writer *journal, const char *front, const char *text,
		      bool is_field, const char *back)
{
	struct buffer escaped = {0};
	size_t room = LONGEST_LINE - strlen(front) - strlen(back);

	escape(&escaped, text, strlen(text), is_field);

	bool cut = escaped.length > room;

	buffer_printf(&journal->text, "%s%.*s%s%s\n", front,
		      (int)fitting(buffer_text(&escaped), cut ? room - 3 : room),
		      buffer_text(&escaped), cut ? "..." : "", back);
	buffer_free(&escaped);
}

void journal_begin(struct journal_writer *journal, int fd, char *const *argv)
{
	struct buffer text = {0};
	struct utsname system = {0};
	char front[64];

	*journal = (struct journal_writer){.fd = fd, .activity = -1};
	snprintf(front, sizeof(front), "0|" PACKAGE_VERSION " %s|",
		 clock_text(time(NULL), "%H:%M:%S %Y%m%d").text);
	buffer_printf(&text, "User: %s (%lu) TCC Start, Command line:", user_name(),
		      (unsigned long)getuid());
	for (; *argv; argv++)
		buffer_printf(&text, " %s", *argv);
	write_cut(journal, front, buffer_text(&text), false, "");

	uname(&system);
	buffer_clear(&text);
	buffer_printf(&text, "%s %s %s %s %s", system.sysname, system.nodename, system.release,
		      system.version, system.machine);
	write_cut(journal, "5|", buffer_text(&text), true, "|System Information");
	buffer_free(&text);
}

void journal_begin_configuration(struct journal_writer *journal, const char *file)
{
	write_cut(journal, "20|", file, true, " 1|Config Start");
}

/* Hides what a reader would drop or take for an escape. */
static void protect(struct buffer *out, const char *value)
{
	for (const char *at = value; *at; at++) {
		if (starts_with(at, "\\x") || (strchr(BLANKS, *at) && (at == value || !at[1])))
			buffer_printf(out, "\\x%02x", (unsigned char)*at);
		else
			buffer_append(out, at, 1);
	}
}

static void write_variable(struct journal_writer *journal, const char *name, const char *value)
{
	struct buffer text = {0};

	buffer_printf(&text, "%s=%s", name, value);
	write_wrapped(&journal->text, "30|", NULL, text.data, text.length);
	buffer_free(&text);
}

void journal_variable_line(struct journal_writer *journal, const char *name, const char *format,
			   ...)
{
	struct buffer value = {0}, protected = {0}, written = {0};
	va_list args;

	va_start(args, format);
	buffer_vprintf(&value, format, args);
	va_end(args);
	protect(&protected, buffer_text(&value));
	escape(&written, buffer_text(&protected), protected.length, false);
	if (written.length != value.length || strchr(buffer_text(&value), '#'))
		write_variable(journal, EXACT_VARIABLE, name);
	write_variable(journal, name, buffer_text(&written));
	buffer_free(&value);
	buffer_free(&protected);
	buffer_free(&written);
}

void journal_end_configuration(struct journal_writer *journal)
{
	buffer_printf(&journal->text, "40||Config End\n");
}

void journal_total(struct journal_writer *journal, size_t total)
{
	buffer_printf(&journal->text, "70||\"total tests in " PACKAGE_NAME " %zu\"\n", total);
}

static void end_case(struct journal_writer *journal)
{
	if (journal->case_is_open)
		buffer_printf(&journal->text, "80|%d 0 %s|TC End, scenario ref %d-0\n",
			      journal->activity, NOW, journal->activity + 1);
	journal->case_is_open = false;
	buffer_append(&journal->text, journal->messages.data, journal->messages.length);
	buffer_free(&journal->messages);
}

void journal_remark(struct journal_writer *journal, const char *text)
{
	end_case(journal);
	write_cut(journal, "70||\"", text, false, "\"");
}

void journal_begin_case(struct journal_writer *journal, const char *path, size_t count,
			const char *ic_list)
{
	char front[160];

	end_case(journal);
	journal->case_is_open = true;
	journal->activity++;
	snprintf(front, sizeof(front), "10|%d %s %s|TC Start, scenario ref %d-0%s",
		 journal->activity, path, NOW, journal->activity + 1, ic_list ? ", ICs: {" : "");
	write_cut(journal, front, ic_list ? ic_list : "", false, ic_list ? "}" : "");
	buffer_printf(&journal->text, "15|%d " PACKAGE_VERSION " %zu|TCM Start\n",
		      journal->activity, count);
}

void journal_result(struct journal_writer *journal, const struct journal_entry *entry)
{
	struct buffer *out = &journal->text;
	int activity = journal->activity, number = entry->number, sequence = 0;
	char fields[64];

	buffer_printf(out, "400|%d %d 1 %s|IC Start\n", activity, number, TIME_OF(entry->began));
	buffer_printf(out, "200|%d %d %s|TP Start\n", activity, number, TIME_OF(entry->began));
	snprintf(fields, sizeof(fields), "520|%d %d 000%05ld 1", activity, number,
		 entry->pid > 0 ? (long)entry->pid : 0);
	write_lines(out, fields, &sequence, entry->text);
	buffer_printf(out, "220|%d %d %d %s|%s\n", activity, number, entry->code,
		      TIME_OF(entry->ended), entry->name);
	buffer_printf(out, "410|%d %d 1 %s|IC End\n", activity, number, TIME_OF(entry->ended));
}

void journal_messages(struct journal_writer *journal, const char *lines)
{
	write_lines(&journal->messages, "50|", NULL, lines);
}

void journal_end(struct journal_writer *journal, bool interrupted)
{
	end_case(journal);
	if (interrupted)
		buffer_printf(&journal->text, "90|%s|User Abort\n", NOW);
	buffer_printf(&journal->text, "900|%s|TCC End\n", NOW);
}

bool journal_flush(struct journal_writer *journal)
{
	errno = EIO;
	if (!journal->error &&
	    !write_whole(journal->fd, buffer_text(&journal->text) + journal->written,
			 journal->text.length - journal->written))
		journal->error = errno;
	journal->written = journal->text.length;
	return !journal->error;
}
