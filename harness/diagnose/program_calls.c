/* Values, lists and calls as C. */
#include <limits.h>
#include <string.h>
#include <sys/ipc.h>

#include "harness/diagnose/program_parts.h"

#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ_"
#define BAD_POINTER_TEXT "(void *)16"

enum { FEW_ITEMS = 8 };

struct call_code code_of(const struct call *call)
{
	return call->form->facility->code->of_call(call);
}

/* Its command, or else its function. */
const char *name_of_call(struct writer *writer, const struct call *call)
{
	const char *text = call->form->text, *command = strpbrk(text, CAPITALS);

	return command ? text_of(writer, "%.*s", (int)strspn(command, CAPITALS), command)
		       : text_of(writer, "%.*s", (int)strcspn(text, "("), text);
}

static const char *flags_in_c(struct writer *writer, const struct constant *names, unsigned flags)
{
	const char *text = "";

	for (; names && names->name; names++) {
		if (flags & (unsigned)names->number)
			text = text_of(writer, "%s | %s", text, names->name);
		flags &= ~(unsigned)names->number;
	}
	if (flags > 0777)
		text = text_of(writer, "%s | %#x", text, flags & ~0777U);
	if (flags & 0777)
		text = text_of(writer, "%s | %04o", text, flags & 0777);
	return *text ? text + strlen(" | ") : "0";
}

/* Without root, `user` is whoever runs the program, and the others are only numbers. */
static const char *owner_in_c(struct writer *writer, enum kind kind, const char *name)
{
	const struct identity *identity = identity_named(name);
	const char *id = kind == KIND_UID ? "uid" : "gid";

	if (writer->needs_identities)
		return text_of(writer, "as_%s.%s", name, id);
	if (identity == USER || identity == INVOKER)
		return text_of(writer, "gete%s()", id);
	return text_of(writer, "%lu",
		       (unsigned long)(kind == KIND_UID ? identity->uid : identity->gid));
}

static const char *symbol_in_c(struct writer *writer, enum kind kind, struct value value)
{
	const char *text =
		kind == KIND_UID || kind == KIND_GID
			? owner_in_c(writer, kind, value.symbol)
			: text_of(writer, "%sp->%s", value.negated ? "-" : "", value.symbol);

	if (!value.offset)
		return text;
	if (kind == KIND_ID || kind == KIND_KEY)
		return value.offset < 0
			       ? text_of(writer, "%s ^ (int)%#x", text, (unsigned)value.offset)
			       : text_of(writer, "%s ^ %#x", text, (unsigned)value.offset);
	return text_of(writer, "%s %c %d", text, value.offset < 0 ? '-' : '+',
		       value.offset < 0 ? -value.offset : value.offset);
}

const char *value_in_c(struct writer *writer, const struct form *form, enum kind kind,
		       struct value value)
{
	if (value.symbol)
		return symbol_in_c(writer, kind, value);
	if (kind == KIND_FLAGS)
		return flags_in_c(writer, form->flags, (unsigned)value.number);
	if (kind == KIND_KEY)
		return value.number == IPC_PRIVATE
			       ? "IPC_PRIVATE"
			       : text_of(writer, "(int)%#x", (unsigned)value.number);
	if (kind == KIND_MODE && value.number > 0)
		return text_of(writer, "0%03llo", value.number);
	return text_of(writer, kind == KIND_CHANGE && value.number ? "%+lld" : "%lld",
		       value.number);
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

static struct array fill_array(struct writer *writer, const struct call *call,
			       const struct list *list)
{
	struct call_code code = code_of(call);
	const char *name = text_of(writer, "%s%d", code.name, ++writer->arrays);
	const char *length = text_of(writer, "n%d", writer->arrays);
	const char *next = text_of(writer, "%s[%s++] = ", name, length);
	int pattern = 0;

	if (call->form->shape->columns[1].kind)
		next = text_of(writer, "%s(%s)", next, code.type);
	add_line(writer->running, "\nstatic %s %s[%zu];\nint %s = 0;\n", code.type, name,
		 list->length + (has_symbolic_length(list) ? USHRT_MAX : 0), length);
	for (const struct item *item = list->items; item < list->items + list->count; item++) {
		add_line(writer->running, "%s%s;", next, item_in_c(writer, call->form, item, 0));
		pattern++;
		if (!starts_run(item))
			continue;
		add_line(writer->running, "for (int i = 1; %s < %s; i++)\n\t%s%s;", length,
			 value_in_c(writer, call->form, KIND_LENGTH, item->up_to), next,
			 item_in_c(writer, call->form, item, pattern));
		pattern = 0;
	}
	return (struct array){name, length};
}

struct array list_in_c(struct writer *writer, const struct call *call, const struct list *list)
{
	const char *type = code_of(call).type, *pointer;
	struct buffer items = {0};

	if (has_run(list))
		return fill_array(writer, call, list);
	for (size_t i = 0; i < list->count; i++)
		buffer_printf(&items, "%s%s", i ? ", " : "",
			      item_in_c(writer, call->form, &list->items[i], 0));
	if (list->count == 0 || (list->count == 1 && items.data[0] == '{'))
		pointer = text_of(writer, "&(%s)%s", type, list->count ? items.data : "{0}");
	else
		pointer = text_of(writer, "(%s[]){%s}", type, items.data);
	buffer_free(&items);
	return (struct array){pointer, text_of(writer, "%zu", list->count)};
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
		} else if (*text == '@') {
			buffer_printf(&filled, "%s",
				      call->oddity == BAD_POINTER ? BAD_POINTER_TEXT
								  : memory.pointer);
		} else if (*text == '#' || *text == '$') {
			buffer_printf(&filled, "%s", *text == '#' ? memory.length : extra);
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

const char *fill_in_call(struct writer *writer, const struct call *call, struct array memory,
			 const char *extra)
{
	return fill_in(writer, call, code_of(call).text, 0, memory, extra);
}

const char *extra_in_c(struct writer *writer, const struct call *call)
{
	struct call_code code = code_of(call);
	int taken = takes(call, KIND_LIST);

	if (!code.extra_type)
		return NULL;
	for (const char *at = code.text; *at; at++)
		taken += *at == '%';
	return text_of(writer, "&(%s)%s", code.extra_type,
		       fill_in(writer, call, code.extra_members, taken, (struct array){0}, NULL));
}

static const char *unread_output(struct writer *writer, const struct call *call)
{
	struct call_code code = code_of(call);
	bool is_list = does(call, GIVES_LIST);
	const char *declaration = text_of(writer, "static %s unread_%s%s;\n", code.type, code.name,
					  is_list ? text_of(writer, "[%d]", LONGEST_LIST) : "");

	if (!strstr(buffer_text(&writer->globals), declaration))
		buffer_printf(&writer->globals, "%s", declaration);
	return text_of(writer, "%sunread_%s", is_list ? "" : "&", code.name);
}

/* Nobody reads its output. */
const char *call_in_c(struct writer *writer, const struct call *call)
{
	struct array memory = {.length = text_of(writer, "%zu", call->list.length)};

	if (call->oddity != BAD_POINTER && takes(call, KIND_LIST))
		memory = list_in_c(writer, call, &call->list);
	else if (call->oddity != BAD_POINTER && code_of(call).type)
		memory.pointer = unread_output(writer, call);
	return fill_in_call(writer, call, memory, extra_in_c(writer, call));
}
