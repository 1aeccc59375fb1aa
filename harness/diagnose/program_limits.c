/* A system must not be blamed for having other limits than the one on which the steps failed. */
#include <ctype.h>
#include <limits.h>

#include "harness/diagnose/program_parts.h"

/* Outside these, a limit's neighbours are not what the steps took them for. */
enum { LEAST_LIMIT = 9, MOST_LIMIT = USHRT_MAX - 2 };

struct limit_writer {
	struct writer *writer;
	const struct facility *facility;
	struct block asked; /* what is done with the answer, if the system gives one */
};

static void assume(struct writer *writer, enum ipc_limit limit, const char *words)
{
	buffer_printf(&writer->assumptions, "%s%s is %s", writer->assumptions.length ? " and " : "",
		      ipc_limit_name(limit), words);
}

/* NULL if there is no way to ask, or no need. */
static const char *member_to_ask(const struct limit_writer *limits, enum ipc_limit limit)
{
	const struct facility_code *code = limits->facility->code;
	long fixed = code->limits[limit].fixed;

	return fixed && fixed == limits->writer->origin->limits[limit] ? NULL
								       : code->limits[limit].member;
}

static void require(struct limit_writer *limits, enum ipc_limit limit, const char *opposite,
		    const char *relation, long long number)
{
	assume(limits->writer, limit, text_of(limits->writer, "%s%lld", relation, number));
	if (member_to_ask(limits, limit))
		add_line(&limits->asked, "if (%s %s %lld)\n\terrx(2, \"%s is not %s%lld\");",
			 member_to_ask(limits, limit), opposite, number, ipc_limit_name(limit),
			 relation, number);
}

/* A limit that the steps name is a constant, unless the system can be asked for its own. */
static void declare(struct limit_writer *limits, enum ipc_limit limit, bool is_asked)
{
	struct writer *writer = limits->writer;
	const char *number = text_of(writer, "%ld", writer->origin->limits[limit]);
	const char *name = ipc_limit_name(limit);
	char variable[32] = "";

	for (size_t i = 0; i < sizeof(variable) - 1 && name[i]; i++)
		variable[i] = (char)tolower((unsigned char)name[i]);
	if (is_asked)
		name = global(writer, "int", text_of(writer, "%s", variable), number, false);
	else
		buffer_printf(&writer->constants, "enum { %s = %s };\n", name, number);
	writer->limit_names[limit] = name;
}

static void follow(struct limit_writer *limits, enum ipc_limit limit)
{
	struct writer *writer = limits->writer;
	const char *member = member_to_ask(limits, limit);

	declare(limits, limit, member != NULL);
	assume(writer, limit,
	       text_of(writer, "%ld%s", writer->origin->limits[limit],
		       member ? " unless IPC_INFO says otherwise" : ""));
	if (member)
		add_line(&limits->asked,
			 "%s = %s;\nif (%s < %d || %s > %d)\n\terrx(2, \"%s is out of reach\");",
			 writer->limit_names[limit], member, member, LEAST_LIMIT, member,
			 MOST_LIMIT, ipc_limit_name(limit));
}

/* A plain size or length must be on the same side of its limit as it was. */
static void keep_side(struct limit_writer *limits, enum kind kind, long long number)
{
	const struct facility *facility = limits->facility;

	if (!facility->limit_for[kind])
		return;

	enum ipc_limit limit = (enum ipc_limit)(facility->limit_for[kind] - 1);
	long known = limits->writer->origin->limits[limit];

	if (known > 0 && number > known)
		require(limits, limit, ">=", "under ", number);
	else if (number > facility->generator->limits[limit]) /* which any system allows */
		require(limits, limit, "<", "at least ", number);
}

static unsigned limit_bit(const struct call *call, enum kind kind)
{
	return 1U << call->form->facility->limit_for[kind] >> 1;
}

/* Of its call or of what is expected. */
static bool has_list(const struct step *step, bool of_symbolic_length)
{
	for (size_t i = 0; i < step->expected_count; i++)
		if (step->expected[i].kind == EXPECT_LIST &&
		    has_symbolic_length(&step->expected[i].list) == of_symbolic_length)
			return true;
	return takes(&step->call, KIND_LIST) &&
	       has_symbolic_length(&step->call.list) == of_symbolic_length;
}

/* A symbol cannot follow its limit if a plain number may have been worked out from it. */
static unsigned limits_in_plain_numbers(const struct writer *writer)
{
	const struct call *last = &writer->last->step->call;
	unsigned bits = writer->limits_named & limit_bit(last, KIND_AMOUNT);

	for (const struct entry *entry = writer->entries; entry <= writer->last; entry++) {
		const struct step *step = entry->step;
		const struct shape *shape = step->call.form->shape;

		if (shape && shape->length == KIND_SIZE && entry->uses &&
		    argument_of(&entry->uses->made->step->call, KIND_SIZE).symbol &&
		    has_list(step, false))
			bits |= limit_bit(&step->call, KIND_SIZE);
		if (shape && (entry->blocks || succeeded(step)) && has_list(step, true) &&
		    !has_list(writer->last->step, true))
			bits |= limit_bit(&step->call, shape->length);
	}
	return bits;
}

/* The limits that decide the last call's result, though no symbol says so. */
static bool find_hidden_limits(struct writer *writer, unsigned *bits)
{
	const struct step *step = writer->last->step;
	const struct entry *begin = writer->last->begin ? writer->last->begin : writer->last;
	const struct facility_code *code = step->call.form->facility->code;
	bool only_when_full = true;

	if (takes(&step->call, KIND_ID) && !begin->uses)
		return true;
	*bits |= code->limits_behind(&step->call, 0) |
		 code->limits_behind(&step->call, step->result.error);
	for (size_t i = 0; i < step->expected_count; i++) {
		const struct expectation *wanted = &step->expected[i];
		unsigned behind =
			wanted->kind == EXPECT_ERROR
				? code->limits_behind(&step->call, (int)wanted->value.number)
				: 0;
		bool cannot_ask = false;

		for (enum ipc_limit limit = 0; limit < LIMITS; limit++)
			cannot_ask |= (behind >> limit & 1) && !code->limits[limit].member;
		only_when_full &= cannot_ask;
		*bits |= behind;
	}
	return !only_when_full ||
	       complain(writer->why_not, "it uses up a limit that differs between systems");
}

static void write_for_facility(struct writer *writer, const struct facility *facility,
			       unsigned exact)
{
	struct limit_writer limits = {writer, .facility = facility};
	const struct facility_code *code = facility->code;
	const struct call *call = &writer->last->step->call;
	bool is_judged = call->form->facility == facility;

	for (enum ipc_limit limit = 0; limit < LIMITS; limit++) {
		bool is_named = writer->limits_named >> limit & 1;
		bool is_exact = exact >> limit & 1 && writer->origin->limits[limit] > 0;

		if (!code->limits[limit].member && !is_judged)
			continue;
		if (is_exact)
			require(&limits, limit, "!=", "", writer->origin->limits[limit]);
		if (is_exact && is_named)
			declare(&limits, limit, false);
		else if (is_named)
			follow(&limits, limit);
	}
	if (is_judged && asks_to_create(call) && !argument_of(call, KIND_SIZE).symbol)
		keep_side(&limits, KIND_SIZE, number_of(call, KIND_SIZE));
	if (is_judged && takes(call, KIND_LIST) && call->form->shape->length == KIND_LENGTH &&
	    !has_symbolic_length(&call->list))
		keep_side(&limits, KIND_LENGTH, (long long)call->list.length);
	if (limits.asked.code.length) {
		add_line(writer->running, "#ifdef __linux__\n%s {", code->ask_limits);
		buffer_indent(&writer->running->code, limits.asked.code.data, "\t");
		add_line(writer->running, "}\n#endif\n");
	}
	buffer_free(&limits.asked.code);
}

/* A call of the set-up that meets a limit gives status 2 by itself. The last needs this care. */
bool write_limits(struct writer *writer)
{
	unsigned exact = limits_in_plain_numbers(writer);

	if (!find_hidden_limits(writer, &exact))
		return false;
	for (const struct facility *const *facility = writer->facilities; *facility; facility++)
		write_for_facility(writer, *facility, exact);
	return true;
}
