/* Lists, buffers and calls as C. */
#include <limits.h>
#include <string.h>

#include "harness/diagnose/program_parts.h"

#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ_"
#define BAD_POINTER_TEXT "(void *)16"

enum { FEW_ITEMS = 8, GUARD_BYTES = 256 };

/* Its command, or else its function. */
const char *name_of_call(struct writer *writer, const struct call *call)
{
	const char *text = call->form->text, *command = strpbrk(text, CAPITALS);

	return command ? text_of(writer, "%.*s", (int)strspn(command, CAPITALS), command)
		       : text_of(writer, "%.*s", (int)strcspn(text, "("), text);
}

static bool starts_run(const struct item *item)
{
	return item->up_to.symbol || item->up_to.number;
}

static bool has_run(const struct list *list)
{
	for (size_t i = 0; i < list->count; i++)
		if (starts_run(&list->items[i]))
			return true;
	return false;
}

bool has_symbolic_length(const struct list *list)
{
	for (size_t i = 0; i < list->count; i++)
		if (list->items[i].up_to.symbol)
			return true;
	return false;
}

bool is_written_out(const struct list *list)
{
	return list->count <= FEW_ITEMS && !has_run(list);
}

/* The column of item `i` of a run, by the rule in value.h; or with no pattern, of the item itself.
 */
static const char *column_in_c(struct writer *writer, const struct form *form,
			       const struct item *item, int column, int pattern)
{
	enum kind kind = form->shape->columns[column].kind;
	struct value own = item->columns[column];
	struct value before = pattern > 1 ? item[-1].columns[column] : own;
	long long stride = pattern > 2 ? own.number - item[-2].columns[column].number : 0;
	const char *text = value_in_c(writer, form, kind, own);

	if (stride && stride == 2 * (own.number - before.number))
		return stride == 2 ? text_of(writer, "%s + i", text)
				   : text_of(writer, "%s + i * %lld", text, stride / 2);
	if (!same_value(own, before))
		text = text_of(writer, "i %% 2 ? %s : %s", value_in_c(writer, form, kind, before),
			       text);
	if (kind == KIND_FLAGS && (own.number | before.number) > SHRT_MAX)
		text = text_of(writer, "(short)(%s)", text);
	return stride ? text_of(writer, "(%s) + (i + 1) / 2 * %lld", text, stride) : text;
}

static const char *item_in_c(struct writer *writer, const struct form *form,
			     const struct item *item, int pattern)
{
	const char *text = column_in_c(writer, form, item, 0, pattern);
	int column = 1;

	for (; column < MOST_COLUMNS && form->shape->columns[column].kind; column++)
		text = text_of(writer, "%s, %s", text,
			       column_in_c(writer, form, item, column, pattern));
	return column > 1 ? text_of(writer, "{%s}", text) : text;
}

static void fill_array(struct writer *writer, const struct call *call, const struct list *list,
		       struct array array)
{
	const char *next = text_of(writer, "%s[%s++] = ", array.name, array.length);
	int pattern = 0;

	if (call->form->shape->columns[1].kind)
		next = text_of(writer, "%s(%s)", next, code_of(call).type);
	for (const struct item *item = list->items; item < list->items + list->count; item++) {
		const char *own = item_in_c(writer, call->form, item, 0);
		const char *rest = item_in_c(writer, call->form, item, ++pattern);
		bool repeats = strcmp(own, rest) == 0;

		if (!starts_run(item) || !repeats)
			add_line(writer->running, "%s%s;", next, own);
		if (!starts_run(item))
			continue;
		add_line(writer->running,
			 repeats ? "while (%s < %s)\n\t%s%s;"
				 : "for (int i = 1; %s < %s; i++)\n\t%s%s;",
			 array.length, value_in_c(writer, call->form, KIND_LENGTH, item->up_to),
			 next, rest);
		pattern = 0;
	}
}

struct array declare_list(struct writer *writer, const struct call *call, const struct list *list,
			  const char *stem)
{
	struct array array = {new_name(writer, stem), text_of(writer, "%zu", list->count)};
	struct buffer items = {0};

	if (has_run(list)) {
		array.length = new_name(writer, "count");
		add_line(writer->running, "static %s %s[%zu];\nint %s = 0;\n", code_of(call).type,
			 array.name, has_symbolic_length(list) ? LONGEST_LIST : list->length,
			 array.length);
		fill_array(writer, call, list, array);
		return array;
	}
	for (size_t i = 0; i < list->count; i++)
		buffer_printf(&items, "%s%s", i ? ", " : "",
			      item_in_c(writer, call->form, &list->items[i], 0));
	add_line(writer->running, list->count ? "%s %s[] = {%s};" : "%s %s[1] = {%s0};",
		 code_of(call).type, array.name, buffer_text(&items));
	buffer_free(&items);
	return array;
}

static const char *length_in_c(struct writer *writer, const struct call *call)
{
	const struct list *list = &call->list;
	size_t end = list->count;

	while (end > 0 && !starts_run(&list->items[end - 1]))
		end--;
	if (end == 0)
		return text_of(writer, "%zu", list->count);
	return value_in_c(writer, call->form, KIND_LENGTH,
			  value_plus(list->items[end - 1].up_to, (int)(list->count - end)));
}

static bool has_unwritten_byte(long long number)
{
	for (unsigned long long bytes = (unsigned long long)number; bytes; bytes >>= 8)
		if ((bytes & 0xff) == 0xa5)
			return true;
	return false;
}

/* A field, or part of one, that the system leaves alone must not pass for 0. */
static bool needs_junk(const struct step *step)
{
	for (size_t i = 0; i < step->expected_count; i++) {
		const struct expectation *wanted = &step->expected[i];
		struct value given = step->result.fields[wanted->field];

		if (wanted->field != FIELD_RETURN && !given.symbol &&
		    (same_value(wanted->value, plain(0)) || has_unwritten_byte(given.number)))
			return true;
	}
	return expects(step, EXPECT_LIST) || expects(step, EXPECT_NO_OVERRUN);
}

/* How many items the system may write for a call, or are expected of it. */
static long long room_for_output(const struct entry *entry)
{
	const struct step *step = entry->step;
	struct value size =
		entry->uses ? argument_of(&entry->uses->made->step->call, KIND_SIZE) : plain(0);

	if (!does(&step->call, GIVES_LIST))
		return 1;
	if (size.symbol || size.number < 1 || size.number > LONGEST_LIST)
		return LONGEST_LIST;
	for (size_t i = 0; i < step->expected_count; i++)
		if ((long long)step->expected[i].list.length > size.number)
			return LONGEST_LIST;
	return size.number;
}

/* Returns a pointer to it. */
static const char *declare_output(struct writer *writer, const struct entry *entry)
{
	const struct step *step = entry->step;
	struct call_code code = code_of(&step->call);
	const char *name = new_name(writer, code.name), *pointer = name;
	long long room = room_for_output(entry);

	if (expects(step, EXPECT_NO_OVERRUN)) {
		add_line(writer->running, "static %s %s[%lld + %d];", code.type, name, room,
			 GUARD_BYTES);
	} else if (does(&step->call, GIVES_LIST)) {
		add_line(writer->running, "%s%s %s[%lld];", room > FEW_ITEMS ? "static " : "",
			 code.type, name, room);
	} else {
		add_line(writer->running, "%s %s = {0};", code.type, name);
		pointer = text_of(writer, "&%s", name);
	}
	if (needs_junk(step))
		add_line(writer->running,
			 "memset(%s, 0xa5, sizeof(%s)); /* to show what is not written */", pointer,
			 name);
	if (entry == writer->last)
		writer->output = name;
	return pointer;
}

/* Replaces the marks that struct call_code lists. Arguments are taken from number `next` on. */
static const char *fill_in(struct writer *writer, const struct call *call, const char *text,
			   int next, struct array memory, const char *extra)
{
	const struct form *form = call->form;
	struct buffer filled = {0};

	for (; *text; text++) {
		if (*text == '%') {
			next += form->kinds[next] == KIND_LIST;
			buffer_printf(
				&filled, "%s",
				value_in_c(writer, form, form->kinds[next], call->arguments[next]));
			next++;
		} else if (*text == '@' || *text == '#') {
			buffer_printf(&filled, "%s", *text == '@' ? memory.name : memory.length);
		} else if (*text == '$') {
			buffer_printf(&filled, "&%s", extra);
		} else if (*text == ')' && !text[1] && call->oddity == THREE_ARGUMENTS) {
			buffer_printf(&filled, ", " BAD_POINTER_TEXT " /* not to be read */)");
		} else {
			buffer_append(&filled, text, 1);
		}
	}
	text = text_of(writer, "%s", buffer_text(&filled));
	buffer_free(&filled);
	return text;
}

/* Returns its name, or NULL if the call has none. */
static const char *declare_extra(struct writer *writer, const struct call *call)
{
	struct call_code code = code_of(call);
	int taken = takes(call, KIND_LIST);

	if (!code.extra_type)
		return NULL;

	const char *name = new_name(writer, code.extra_name);

	for (const char *at = code.text; *at; at++)
		taken += *at == '%';
	add_line(writer->running, "%s %s = %s;", code.extra_type, name,
		 fill_in(writer, call, code.extra_members, taken, (struct array){0}, NULL));
	return name;
}

/* Declares all that the call reads once more, to compare it with afterwards. */
static void keep_input(struct writer *writer, const struct call *call, struct array memory,
		       const char *extra)
{
	struct array copy = declare_list(writer, call, &call->list, code_of(call).name);

	writer->input_changed = text_of(writer, "memcmp(%s, %s, sizeof(%s)) != 0", memory.name,
					copy.name, copy.name);
	if (extra)
		writer->input_changed =
			text_of(writer, "%s || memcmp(&%s, &%s, sizeof(%s)) != 0",
				writer->input_changed, extra, declare_extra(writer, call), extra);
}

/* The entry is the one that has the call's result. A call with no buffer needs none. */
const char *call_in_c(struct writer *writer, const struct call *call, const struct entry *entry)
{
	struct call_code code = code_of(call);
	struct array memory = {BAD_POINTER_TEXT, length_in_c(writer, call)};
	bool has_memory = code.type && call->oddity != BAD_POINTER;
	bool keeps_input = has_memory && expects(entry->step, EXPECT_INPUT_KEPT);
	bool is_one_item = call->list.count == 1 && !has_run(&call->list) &&
			   call->form->shape->columns[1].kind && !keeps_input;

	if (code.extra_type || (has_memory && !is_one_item))
		add_gap(writer->running);
	if (has_memory && is_one_item)
		memory.name = text_of(writer, "&(%s)%s", code.type,
				      item_in_c(writer, call->form, call->list.items, 0));
	else if (has_memory && takes(call, KIND_LIST))
		memory = declare_list(writer, call, &call->list, code.name);
	else if (has_memory)
		memory.name = declare_output(writer, entry);

	const char *extra = declare_extra(writer, call);

	if (keeps_input)
		keep_input(writer, call, memory, extra);
	return fill_in(writer, call, code.text, 0, memory, extra);
}
