/* Variables, and values as C. No name that the steps chose gets into a program, so none can clash.
 */
#include <string.h>

#include "harness/diagnose/program_parts.h"

const char *numbered(struct writer *writer, const char *stem, size_t number)
{
	return number > 1 ? text_of(writer, "%s%zu", stem, number) : stem;
}

const char *new_name(struct writer *writer, const char *stem)
{
	size_t count = writer->names.count, number = 1;

	while (index_of(&writer->names, numbered(writer, stem, number)) < count)
		number++;
	return numbered(writer, stem, number);
}

/* It joins the declaration before, if that has the same type. */
void declare_static(struct writer *writer, const char *type, const char *declarator)
{
	struct buffer *globals = &writer->globals;

	if (same_name(type, writer->latest_type)) {
		globals->length -= strlen(";\n");
		buffer_printf(globals, ", %s;\n", declarator);
	} else {
		buffer_printf(globals, "static %s %s;\n", type, declarator);
	}
	writer->latest_type = type;
}

/* Declares it, unless that has been done, and returns the C for it. `first` may be NULL for 0. */
const char *global(struct writer *writer, const char *type, const char *name, const char *first,
		   bool is_shared)
{
	size_t count = writer->names.count;

	is_shared |= writer->execs; /* nothing else outlasts that */

	const char *text = is_shared ? text_of(writer, "shared->%s", name) : name;

	if (index_of(&writer->names, text) < count)
		return text;
	if (is_shared)
		buffer_printf(&writer->members, "\t%s %s;\n", type, name);
	else
		declare_static(writer, type,
			       first ? text_of(writer, "%s = %s", name, first) : name);
	if (is_shared && first)
		buffer_printf(&writer->first_values, "%s = %s;\n", text, first);
	return text;
}

struct process *find_process(struct writer *writer, const char *name)
{
	for (size_t i = 0; i < writer->process_count; i++)
		if (same_name(writer->processes[i].name, name))
			return &writer->processes[i];
	return NULL;
}

/* The latest that an earlier step gave this name. */
struct object *find_object(struct writer *writer, const char *symbol)
{
	for (size_t i = writer->object_count; symbol && i-- > 0;) {
		const struct entry *made = writer->objects[i].made;

		if (made < writer->now && same_name(made->step->creates, symbol))
			return &writer->objects[i];
	}
	return NULL;
}

enum ipc_limit find_limit(const char *symbol)
{
	enum ipc_limit limit = 0;

	while (limit < LIMITS - 1 && !same_name(ipc_limit_name(limit), symbol))
		limit++;
	return limit;
}

/* As the running block knows it. */
const char *pid_in_c(struct writer *writer, struct process *process)
{
	struct process *leader = process->leader, *asker = writer->running->process;

	if (asker ? asker->leader == leader : !leader->block)
		return "getpid()";
	if (!leader->block)
		return global(writer, "pid_t", "parent", NULL, false);
	if (!asker && !leader->parent)
		return leader->handle;
	leader->shares_pid = true;
	return global(writer, "pid_t", leader->handle, NULL, true);
}

/* The earliest timestamp after so many waits for the next second. */
const char *second_in_c(struct writer *writer, int number)
{
	return global(writer, "time_t", number ? numbered(writer, "tick", (size_t)number) : "start",
		      NULL, writer->last->in_child);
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

/* Unless ids are switched, `user` is whoever runs the program. */
static const char *owner_in_c(struct writer *writer, enum kind kind, const char *name)
{
	const struct identity *identity = identity_named(name);

	if (!writer->switches_ids && (identity == USER || identity == INVOKER))
		return kind == KIND_UID ? "geteuid()" : "getegid()";
	return text_of(writer, "%lu",
		       (unsigned long)(kind == KIND_UID ? identity->uid : identity->gid));
}

static const char *symbol_in_c(struct writer *writer, enum kind kind, const char *symbol)
{
	switch (kind) {
	case KIND_ID:
		return find_object(writer, symbol)->id;
	case KIND_KEY:
		return text_of(writer, "%s%s", writer->execs ? "shared->" : "",
			       numbered(writer, "key", index_find(&writer->keys, symbol) + 1));
	case KIND_UID:
	case KIND_GID:
		return owner_in_c(writer, kind, symbol);
	case KIND_PID:
		return pid_in_c(writer, find_process(writer, symbol));
	default:
		return writer->limit_names[find_limit(symbol)];
	}
}

static const char *number_in_c(struct writer *writer, const struct form *form, enum kind kind,
			       long long number)
{
	if (kind == KIND_FLAGS)
		return flags_in_c(writer, form->flags, (unsigned)number);
	if (kind == KIND_KEY)
		return number ? text_of(writer, "(int)%#x", (unsigned)number) : "IPC_PRIVATE";
	if (kind == KIND_MODE && number > 0)
		return text_of(writer, "0%03llo", number);
	return text_of(writer, kind == KIND_CHANGE && number ? "%+lld" : "%lld", number);
}

const char *value_in_c(struct writer *writer, const struct form *form, enum kind kind,
		       struct value value)
{
	if (!value.symbol)
		return number_in_c(writer, form, kind, value.number);

	const char *text = text_of(writer, "%s%s", value.negated ? "-" : "",
				   symbol_in_c(writer, kind, value.symbol));

	if (!value.offset)
		return text;
	if (kind == KIND_ID || kind == KIND_KEY)
		return text_of(writer, "%s ^ %s%#x", text, value.offset < 0 ? "(int)" : "",
			       (unsigned)value.offset);
	return text_of(writer, "%s %c %d", text, value.offset < 0 ? '-' : '+',
		       value.offset < 0 ? -value.offset : value.offset);
}
