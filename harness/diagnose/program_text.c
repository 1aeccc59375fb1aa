/* Lines of C: making them, folding them, and keeping other people's text harmless in them. */
#include <string.h>

#include "harness/diagnose/program_parts.h"
#include "harness/util/escape.h"

enum { WIDTH = 100, TAB = 8, DEEPEST = 16, LONGEST_QUOTE = 200 };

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

/* Gives *p this member, unless it has it already, and returns the C for it. */
const char *share(struct writer *writer, const char *member, const char *initial_value)
{
	size_t count = writer->members.count;

	if (index_of(&writer->members, member) == count && initial_value)
		buffer_printf(&writer->initial_values, "%s.%s = %s", count ? ", " : "", member,
			      initial_value);
	return text_of(writer, "p->%s", member);
}

/* It is only for show, so what might mean something to C, or to this writer, becomes a dot. */
const char *in_quotes(struct writer *writer, const char *words)
{
	char kept[LONGEST_QUOTE + 1] = "";

	for (size_t i = 0; i < LONGEST_QUOTE && words[i]; i++)
		kept[i] = (char)(words[i] < ' ' || words[i] > '~' || strchr("\"\\%?(", words[i])
					 ? '.'
					 : words[i]);
	return text_of(writer, "%s%s", kept, strlen(words) > LONGEST_QUOTE ? "..." : "");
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
