/* Lines of C: making them, folding them, and keeping other people's text harmless in them. */
#include <string.h>

#include "harness/diagnose/program_parts.h"
#include "harness/util/escape.h"

enum { WIDTH = 100, TAB = 8, DEEPEST = 16 };

/* It lasts as long as the writer. */
const char *text_of(struct writer *writer, const char *format, ...)
{
	struct buffer text = {0};
	va_list args;

	va_start(args, format);
	buffer_vprintf(&text, format, args);
	va_end(args);

	size_t number = index_of(&writer->texts, buffer_text(&text));

	buffer_free(&text);
	return writer->texts.keys[number];
}

void add_line(struct block *block, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	buffer_vprintf(&block->code, format, args);
	va_end(args);
	buffer_printf(&block->code, "\n");
}

/* A blank line, unless the block starts here, or has just had one or a heading. */
void add_gap(struct block *block)
{
	const struct buffer *code = &block->code;

	if (code->length > block->heading_end && code->length > 1 &&
	    code->data[code->length - 2] != '\n')
		buffer_printf(&block->code, "\n");
}

/* A paragraph of a comment. The caller starts its first line and ends its last. */
void append_comment(struct buffer *program, const char *words)
{
	struct buffer plain_words = {0};
	size_t line_start = program->length - strlen(" * ");

	append_plain(&plain_words, words, "");
	for (const char *at = buffer_text(&plain_words); *at; at++) {
		size_t column = program->length - line_start;

		if (*at == ' ' && column + 1 + strcspn(at + 1, " ") > WIDTH - strlen(" */")) {
			line_start = program->length + 1;
			buffer_printf(program, "\n * ");
		} else if (!strncmp(at, "*/", 2) || !strncmp(at, "/*", 2) ||
			   !strncmp(at, "??", 2)) {
			buffer_printf(program, "\\x%02x", *at);
		} else {
			buffer_append(program, at, 1);
		}
	}
	buffer_free(&plain_words);
}

/* The brackets that are open at some place in a line, by the column that follows each. */
struct place {
	const char *at;
	int column, depth;
	int columns[DEEPEST];
	bool in_string, in_comment;
};

static void advance(struct place *place)
{
	char byte = *place->at++;

	place->column += byte == '\t' ? TAB - place->column % TAB : 1;
	place->in_string ^= byte == '"';
	place->in_comment |= byte == '/' && *place->at == '*';
	if (place->in_string)
		return;
	if (strchr("({", byte) && place->depth < DEEPEST - 1)
		place->columns[++place->depth] = place->column;
	if (strchr(")}", byte) && place->depth > 0)
		place->depth--;
}

/* How good it is to fold at a blank: the fewer brackets the better, and after a looser operator. */
static int merit_of(const struct place *place)
{
	static const char operators[] = "+&|?:,;";
	const char *before = strchr(operators, place->at[-1]);

	if (*place->at != ' ' || place->in_string || place->in_comment || !before)
		return 0;
	return (DEEPEST - place->depth) * (int)sizeof(operators) + (int)(before - operators);
}

/* The best place to fold, or the line's end if that is near enough or there is none. */
static struct place find_fold(struct place place)
{
	struct place best = place;
	int best_merit = 0;

	while (*place.at != '\n' && (place.column < WIDTH || !best_merit)) {
		advance(&place);
		if (merit_of(&place) && merit_of(&place) >= best_merit) {
			best = place;
			best_merit = merit_of(&place);
		}
	}
	return *place.at == '\n' && (place.column <= WIDTH || !best_merit) ? place : best;
}

/* Every line of the code ends with a newline. */
void append_folded(struct buffer *program, const char *code)
{
	while (*code) {
		int tabs = (int)strspn(code, "\t");
		struct place place = {code[tabs] == '#' ? code + tabs : code,
				      .columns = {(tabs + 1) * TAB}};

		for (;;) {
			struct place fold = find_fold(place);

			buffer_printf(program, "%.*s\n", (int)(fold.at - place.at), place.at);
			code = fold.at + 1;
			if (*fold.at == '\n')
				break;
			place = fold;
			place.at = code;
			place.column = fold.columns[fold.depth];
			if (place.column > WIDTH / 2)
				place.column = fold.columns[0] + TAB;
			for (int i = 0; i < place.column / TAB; i++)
				buffer_printf(program, "\t");
			buffer_printf(program, "%*s", place.column % TAB, "");
		}
	}
}
