/* Gives each symbol of the steps a member of *p. */
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "harness/diagnose/program_parts.h"

struct process *find_process(struct writer *writer, const char *name)
{
	for (size_t i = 0; i < writer->process_count; i++)
		if (same_name(writer->processes[i].name, name))
			return &writer->processes[i];
	return NULL;
}

const char *pid_member(struct writer *writer, struct process *process)
{
	const char *name = process->leader->name;

	/* A number first keeps it apart from every name that has no dot. */
	if (strchr(name, '.'))
		name = text_of(writer, "%td", process->leader - writer->processes);
	return process->leader->member = text_of(writer, "pid_%s", name);
}

struct object *object_named(struct writer *writer, const char *symbol)
{
	for (size_t i = writer->object_count; symbol && i-- > 0;)
		if (same_name(writer->objects[i].symbol, symbol))
			return &writer->objects[i];
	return NULL;
}

const char *numbered(struct writer *writer, const char *stem, size_t number)
{
	return number > 1 ? text_of(writer, "%s%zu", stem, number) : stem;
}

static bool rename_limit(struct writer *writer, struct part part)
{
	struct value *value = part.value;
	enum ipc_limit limit = 0;
	char member[32] = "";

	while (limit < LIMITS - 1 && !same_name(ipc_limit_name(limit), value->symbol))
		limit++;
	if (writer->origin->limits[limit] <= 0)
		return complain(writer->why_not, "it rests on %s, which is not known",
				value->symbol);
	value->number = (value->negated ? -1 : 1) * writer->origin->limits[limit] + value->offset;
	if (value->number < part.least || value->number > part.most)
		return complain(writer->why_not, "a number near %s does not fit its place",
				value->symbol);
	for (size_t i = 0; i < sizeof(member) - 1 && value->symbol[i]; i++)
		member[i] = (char)tolower((unsigned char)value->symbol[i]);
	value->symbol = writer->limit_members[limit] = text_of(writer, "%s", member);
	share(writer, member, text_of(writer, "%ld", writer->origin->limits[limit]));
	return true;
}

/* No name that the steps chose becomes an identifier as it is, so none can clash. */
static bool rename_symbol(struct writer *writer, struct part part)
{
	struct value *value = part.value;
	const char *symbol = value->symbol;

	if (!symbol || part.kind == KIND_NONE)
		return true;
	if (may_be_limit(part.kind))
		return rename_limit(writer, part);
	if (part.kind == KIND_KEY) {
		size_t number = index_of(&writer->keys, symbol) + 1;

		value->symbol = numbered(writer, "key", number);
		value->number = 1; /* anything but IPC_PRIVATE */
		share(writer, value->symbol,
		      text_of(writer, "%#x ^ getpid()", (hash_of(value->symbol) >> 2) | 1U << 30));
	} else if (part.kind == KIND_ID) {
		value->symbol =
			object_named(writer, symbol) ? object_named(writer, symbol)->member : NULL;
		value->number = value->offset;
	} else if (part.kind == KIND_PID) {
		value->symbol = find_process(writer, symbol)
					? pid_member(writer, find_process(writer, symbol))
					: NULL;
	}
	return value->symbol || complain(writer->why_not, "no step brings in '%s'", symbol);
}

bool rename_in_call(struct writer *writer, struct call *call)
{
	struct part part;

	for (size_t i = 0; part_of_call(call, i, &part); i++)
		if (!rename_symbol(writer, part))
			return false;
	list_measure(&call->list);
	return true;
}

bool rename_in_expectations(struct writer *writer, struct step *step)
{
	for (size_t i = 0; i < step->expected_count; i++) {
		struct expectation *wanted = &step->expected[i];
		struct call listing = {step->call.form, .list = wanted->list};
		enum kind kind = kind_of_field(step->call.form, wanted->field);

		if (!rename_in_call(writer, &listing) ||
		    !rename_symbol(writer, lone_part(kind, &wanted->value)))
			return false;
		wanted->list = listing.list;
		writer->permission_matters |=
			kind == KIND_UID || kind == KIND_GID ||
			(wanted->kind == EXPECT_ERROR &&
			 (wanted->value.number == EACCES || wanted->value.number == EPERM));
	}
	return true;
}
