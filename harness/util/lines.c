#include "harness/util/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/util/alloc.h"
#include "harness/util/buffer.h"
#include "harness/util/utf8.h"

enum { CHUNK = 1 << 16 };

enum encoding { BYTES, UTF16_LITTLE, UTF16_BIG };

struct reader {
	int fd; /* -1: the source is in memory */
	const unsigned char *memory;
	size_t memory_left;

	struct line_limits limits;
	line_visitor *visit;
	void *context;
	struct problem *problem;

	enum encoding encoding;
	uint32_t high_surrogate; /* 0, or the first half of a pair */
	char ending;		 /* 0 until the first one is seen */
	bool in_padding;	 /* a NUL was seen, so only NULs may follow */
	struct buffer pending;	 /* decoded, but not yet visited */
	struct line line;	 /* its number is that of the first pending line */
};

bool complain_at(const struct line *line, struct problem *problem, const char *format, ...)
{
	struct buffer cause = {0};
	va_list args;

	va_start(args, format);
	buffer_vprintf(&cause, format, args);
	va_end(args);
	complain(problem, "%s:%lu: %s", line->file, line->number, buffer_text(&cause));
	buffer_free(&cause);
	return false;
}

/* Only the last chunk is short. */
static bool read_chunk(struct reader *reader, unsigned char *chunk, size_t *size)
{
	if (reader->fd < 0) {
		*size = reader->memory_left < CHUNK ? reader->memory_left : CHUNK;
		if (*size) {
			memcpy(chunk, reader->memory, *size);
			reader->memory += *size;
			reader->memory_left -= *size;
		}
		return true;
	}
	for (*size = 0; *size < CHUNK;) {
		ssize_t got = read(reader->fd, chunk + *size, CHUNK - *size);

		if (got == 0)
			break;
		if (got > 0)
			*size += (size_t)got;
		else if (errno != EINTR)
			return complain(reader->problem, "%s: %s", reader->line.file,
					strerror(errno));
	}
	return true;
}

/* Most of any of our files is ASCII, which in UTF-16 has a NUL on one side of each pair. */
static enum encoding guess_encoding(const unsigned char *bytes, size_t size)
{
	size_t little = 0, big = 0, units = 0;

	for (size_t i = 0; i + 1 < size && units < 1024; i += 2) {
		units += bytes[i] || bytes[i + 1];
		little += bytes[i] && !bytes[i + 1];
		big += !bytes[i] && bytes[i + 1];
	}
	if (2 * little > units && 8 * big < little)
		return UTF16_LITTLE;
	return 2 * big > units && 8 * little < big ? UTF16_BIG : BYTES;
}

/* Sets the encoding from the first chunk, and says how long its byte-order mark is. */
static bool recognise(struct reader *reader, const unsigned char *bytes, size_t size, size_t *mark)
{
#define MAGIC(text) text, sizeof(text) - 1
	static const struct {
		const char *magic;
		size_t length;
		const char *refusal;
		enum encoding encoding;
	} kinds[] = {
		{MAGIC("\x1f\x8b"), "is compressed with gzip; unpack it first", BYTES},
		{MAGIC("\xfd\x37zXZ"), "is compressed with xz; unpack it first", BYTES},
		{MAGIC("\x28\xb5\x2f\xfd"), "is compressed with zstd; unpack it first", BYTES},
		{MAGIC("BZh91AY"), "is compressed with bzip2; unpack it first", BYTES},
		{MAGIC("PK\3\4"), "is a zip archive; unpack it first", BYTES},
		{MAGIC("\xff\xfe\0\0"), "is UTF-32; save it as UTF-8", BYTES},
		{MAGIC("\0\0\xfe\xff"), "is UTF-32; save it as UTF-8", BYTES},
		{MAGIC("\0\0"), "starts with NUL bytes, so it is not a text file", BYTES},
		{MAGIC("\xef\xbb\xbf"), NULL, BYTES},
		{MAGIC("\xff\xfe"), NULL, UTF16_LITTLE},
		{MAGIC("\xfe\xff"), NULL, UTF16_BIG},
	};
#undef MAGIC

	for (size_t i = 0; i < COUNT_OF(kinds); i++) {
		if (size < kinds[i].length || memcmp(bytes, kinds[i].magic, kinds[i].length) != 0)
			continue;
		if (kinds[i].refusal)
			return complain_at(&reader->line, reader->problem, "the file %s",
					   kinds[i].refusal);
		reader->encoding = kinds[i].encoding;
		*mark = kinds[i].length;
		return true;
	}
	reader->encoding = guess_encoding(bytes, size);
	return true;
}

static void decode_unit(struct reader *reader, uint32_t unit)
{
	uint32_t high = reader->high_surrogate;
	bool is_high = (unit & 0xfc00) == 0xd800, is_low = (unit & 0xfc00) == 0xdc00;

	reader->high_surrogate = is_high ? unit : 0;
	if (high && is_low) {
		utf8_append(&reader->pending, 0x10000 + ((high & 0x3ff) << 10) + (unit & 0x3ff));
		return;
	}
	if (high)
		utf8_append(&reader->pending, REPLACEMENT_CHARACTER);
	if (!is_high)
		utf8_append(&reader->pending, is_low ? REPLACEMENT_CHARACTER : unit);
}

static void decode(struct reader *reader, const unsigned char *bytes, size_t size, bool last)
{
	size_t upper = reader->encoding == UTF16_LITTLE;

	buffer_append(&reader->pending, bytes, reader->encoding == BYTES ? size : 0);
	if (reader->encoding == BYTES)
		return;
	for (size_t i = 0; i + 1 < size; i += 2)
		decode_unit(reader, (uint32_t)bytes[i + upper] << 8 | bytes[i + 1 - upper]);
	if (last && (reader->high_surrogate || (size % 2 && bytes[size - 1])))
		utf8_append(&reader->pending, REPLACEMENT_CHARACTER);
}

/* A crash can leave NULs at the end of a file. Anywhere else they mean that it is not text. */
static bool drop_padding(struct reader *reader, size_t from)
{
	struct buffer *pending = &reader->pending;
	size_t end = reader->in_padding ? from : from + strlen(pending->data + from);

	for (size_t i = end; i < pending->length; i++) {
		reader->in_padding = true;
		if (pending->data[i] == '\0')
			continue;
		for (size_t before = 0; before < end; before++)
			reader->line.number += pending->data[before] == '\n';
		return complain_at(&reader->line, reader->problem,
				   "a NUL byte: the file is damaged, or is not text");
	}
	pending->length = end;
	return true;
}

static bool line_too_long(const struct reader *reader)
{
	return complain_at(&reader->line, reader->problem, "the line is longer than %zu bytes",
			   reader->limits.line_bytes);
}

static bool visit_line(struct reader *reader, char *text, size_t length)
{
	while (length && text[length - 1] == '\r')
		length--;
	if (length > reader->limits.line_bytes)
		return line_too_long(reader);
	text[length] = '\0';
	reader->line.text = text;
	reader->line.length = length;
	if (!reader->visit(reader->context, &reader->line, reader->problem))
		return false;
	reader->line.number++;
	return true;
}

static bool visit_pending(struct reader *reader, bool last)
{
	char *start = reader->pending.data, *end = start + reader->pending.length, *stop;

	if (!reader->ending && strchr(start, '\n'))
		reader->ending = '\n';
	if (!reader->ending && (stop = strchr(start, '\r')) && (last || stop + 1 < end))
		reader->ending = '\r';
	for (; (stop = memchr(start, reader->ending, (size_t)(end - start))); start = stop + 1)
		if (!visit_line(reader, start, (size_t)(stop - start)))
			return false;

	size_t rest = (size_t)(end - start);

	if (last && rest) {
		reader->line.unterminated = true;
		return visit_line(reader, start, rest);
	}
	if (rest && rest - 1 > reader->limits.line_bytes) /* one may be the CR of a CRLF */
		return line_too_long(reader);
	buffer_drop_front(&reader->pending, reader->pending.length - rest);
	return true;
}

static bool file_too_big(const struct reader *reader)
{
	return complain(reader->problem, "%s: the file is larger than %zu bytes", reader->line.file,
			reader->limits.file_bytes);
}

static bool read_chunks(struct reader *reader, unsigned char *chunk)
{
	size_t size = CHUNK;

	for (size_t total = 0; size == CHUNK; total += size) {
		size_t mark = 0, old_length = reader->pending.length;

		if (!read_chunk(reader, chunk, &size))
			return false;
		if (total == 0 && !recognise(reader, chunk, size, &mark))
			return false;
		if (size > reader->limits.file_bytes - total)
			return file_too_big(reader);
		decode(reader, chunk + mark, size - mark, size < CHUNK);
		if (!drop_padding(reader, old_length) || !visit_pending(reader, size < CHUNK))
			return false;
	}
	return true;
}

static bool read_lines(struct reader *reader)
{
	unsigned char *chunk = reallocate(NULL, CHUNK, 1);
	bool done = read_chunks(reader, chunk);

	free(chunk);
	buffer_free(&reader->pending);
	return done;
}

/* It closes the descriptor, which may be -1 with errno set. */
static bool lines_of_descriptor(int fd, const char *path, struct line_limits limits,
				line_visitor *visit, void *context, struct problem *problem)
{
	struct reader reader = {.fd = fd,
				.limits = limits,
				.visit = visit,
				.context = context,
				.problem = problem,
				.line = {.file = path, .number = 1}};
	struct stat status;
	bool done;

	if (reader.fd < 0)
		return complain(problem, "%s: %s", path, strerror(errno));

	bool described = fstat(reader.fd, &status) == 0;

	if (described && S_ISDIR(status.st_mode))
		done = complain(problem, "%s: this is a folder, not a file", path);
	else if (described && S_ISREG(status.st_mode) &&
		 (uintmax_t)status.st_size > limits.file_bytes)
		done = file_too_big(&reader);
	else
		done = read_lines(&reader);
	close(reader.fd);
	return done;
}

bool lines_of_file(const char *path, struct line_limits limits, line_visitor *visit, void *context,
		   struct problem *problem)
{
	return lines_of_descriptor(open(path, O_RDONLY | O_NOCTTY), path, limits, visit, context,
				   problem);
}

bool lines_of_file_or_input(const char *path, struct line_limits limits, line_visitor *visit,
			    void *context, struct problem *problem)
{
	if (strcmp(path, "-") != 0)
		return lines_of_file(path, limits, visit, context, problem);
	return lines_of_descriptor(dup(STDIN_FILENO), path, limits, visit, context, problem);
}

bool lines_of_memory(const char *name, const void *bytes, size_t size, struct line_limits limits,
		     line_visitor *visit, void *context, struct problem *problem)
{
	struct reader reader = {.fd = -1,
				.memory = bytes,
				.memory_left = size,
				.limits = limits,
				.visit = visit,
				.context = context,
				.problem = problem,
				.line = {.file = name, .number = 1}};

	return size > limits.file_bytes ? file_too_big(&reader) : read_lines(&reader);
}
