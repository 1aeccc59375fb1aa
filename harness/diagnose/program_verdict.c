/* The last call, and the comparison of what it gives with what was expected. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "harness/diagnose/program_parts.h"
#include "harness/step/text.h"

enum { GUARD_BYTES = 256 };

static const struct entry *judged_call(const struct writer *writer)
{
	return writer->last->begin ? writer->last->begin : writer->last;
}

static bool is_status(const struct form *form)
{
	return form->fields == call_that(form->facility, GIVES_STATUS, 0).form->fields;
}

/* A place in the system's table means something only if an earlier call found an object there. */
static bool is_place_known(const struct writer *writer)
{
	struct value place = writer->last->step->call.arguments[0];

	for (const struct entry *entry = writer->entries; entry < writer->last; entry++)
		if (entry->finds && same_value(entry->step->call.arguments[0], place))
			return true;
	return false;
}

static bool can_compare(const struct writer *writer, const struct form *form,
			const struct expectation *wanted)
{
	enum kind kind = kind_of_field(form, wanted->field);
	struct value value = wanted->value;

	if (form->fields && !is_status(form))
		return false;
	if (kind == KIND_TIME && value.symbol)
		return value.offset <= 0 && value.offset >= -writer->seconds;
	if (kind == KIND_ID || kind == KIND_PID || kind == KIND_TIME)
		return value.symbol || (kind != KIND_ID && value.number == 0);
	return value.symbol || kind == KIND_KEY ||
	       (value.number >= 0 && value.number <= lone_part(kind, &value).most);
}

bool can_judge(struct writer *writer)
{
	const struct step *step = writer->last->step;
	const struct call *call = &judged_call(writer)->step->call;
	bool has_memory = code_of(call).type && call->oddity != BAD_POINTER;
	bool is_portable =
		call->form->returns != KIND_ID || does(call, GETS) || is_place_known(writer);

	for (size_t i = 0; i < step->expected_count; i++) {
		const struct expectation *wanted = &step->expected[i];
		bool reads_output = wanted->field != FIELD_RETURN || wanted->kind == EXPECT_LIST ||
				    wanted->kind == EXPECT_NO_OVERRUN;

		if (wanted->kind == EXPECT_IN_WORDS)
			return complain(writer->why_not, "what it expects is stated only in words");
		if ((reads_output && (!has_memory || takes(call, KIND_LIST))) ||
		    (wanted->kind == EXPECT_INPUT_KEPT && (!has_memory || !takes(call, KIND_LIST))))
			return complain(writer->why_not, "it is about memory that the call lacks");
		if (wanted->kind <= EXPECT_UNEQUAL)
			is_portable &= can_compare(writer, call->form, wanted);
		writer->needs_linux |= wanted->field == FIELD_KEY;
	}
	return is_portable || complain(writer->why_not,
				       "it rests on a number that each system chooses for itself");
}

/* Where 0 is expected, a field that the system leaves alone must not pass for one. */
static bool needs_junk(const struct step *step)
{
	for (size_t i = 0; i < step->expected_count; i++) {
		const struct expectation *wanted = &step->expected[i];

		if (wanted->field != FIELD_RETURN && same_value(wanted->value, plain(0)) &&
		    !step->result.fields[wanted->field].symbol)
			return true;
		if (wanted->kind == EXPECT_LIST && !is_written_out(&wanted->list))
			return true;
	}
	return expects(step, EXPECT_NO_OVERRUN);
}

static bool is_array(const struct step *step)
{
	return does(&step->call, GIVES_LIST) || expects(step, EXPECT_NO_OVERRUN);
}

/* How many items the system may write for a call, as a constant. */
static const char *room_for_output(struct writer *writer, const struct entry *entry)
{
	const struct object *object = entry->uses;

	if (!does(&entry->step->call, GIVES_LIST))
		return "1";
	if (!object || object->size.symbol || object->size.number < 1 ||
	    object->size.number > LONGEST_LIST)
		return text_of(writer, "%d", LONGEST_LIST);
	return text_of(writer, "%lld", object->size.number);
}

/* Returns a pointer to it. */
static const char *declare_output(struct writer *writer, const struct entry *entry)
{
	const struct step *step = writer->last->step;
	struct call_code code = code_of(&step->call);
	const char *room = room_for_output(writer, entry), *junk = "0xa5a5";
	const char *pointer = text_of(writer, "%s%s", is_array(step) ? "" : "&", code.name);
	long count = strtol(room, NULL, 10);
	bool is_short = count <= 8 && !needs_junk(step);

	for (size_t i = 0; i < step->expected_count; i++) {
		if (step->expected[i].list.length > (size_t)count) { /* only if it was edited */
			room = text_of(writer, "%d", LONGEST_LIST);
			is_short = false;
		}
	}
	for (long i = 1; is_short && i < count; i++)
		junk = text_of(writer, "%s, 0xa5a5", junk);
	if (!is_array(step))
		add_line(writer->running, "%s %s = {0};", code.type, code.name);
	else if (is_short)
		add_line(writer->running, "%s %s[] = {%s};", code.type, code.name, junk);
	else
		add_line(writer->running, "static %s %s[%s + %d];", code.type, code.name, room,
			 GUARD_BYTES);
	if (!is_short)
		add_line(writer->running, "memset(%s, 0xa5, sizeof(%s));", pointer, code.name);
	return pointer;
}

static const char *judged_call_in_c(struct writer *writer, const struct entry *entry)
{
	const struct call *call = &entry->step->call;
	struct call_code code = code_of(call);
	const char *extra = extra_in_c(writer, call);

	if (code.type && !takes(call, KIND_LIST) && call->oddity != BAD_POINTER)
		return fill_in_call(writer, call,
				    (struct array){.pointer = declare_output(writer, entry)},
				    extra);
	if (!expects(writer->last->step, EXPECT_INPUT_KEPT))
		return call_in_c(writer, call);

	struct array given = list_in_c(writer, call, &call->list);

	add_line(writer->running, "%s *%s = %s;", code.type, code.name, given.pointer);
	if (extra)
		add_line(writer->running, "%s *extra = %s;", code.extra_type, extra);
	return fill_in_call(writer, call, (struct array){code.name, given.length}, "extra");
}

static bool may_find_no_room(const struct writer *writer)
{
	return writer->last->makes && !failed_with(writer->last->step, ENOSPC);
}

static bool needs_errno(const struct writer *writer)
{
	return expects(writer->last->step, EXPECT_ERROR) || writer->last->begin;
}

/* For the last call, or the one that the last step finishes. */
void write_judged_call(struct writer *writer, const struct entry *entry)
{
	const struct step *step = entry->step;
	struct value id = argument_of(&step->call, KIND_ID);
	struct block *block = writer->running;

	for (size_t i = 0; id.offset > 0 && i < writer->object_count; i++)
		if (!same_name(writer->objects[i].member, id.symbol) &&
		    writer->objects[i].removed_at == SIZE_MAX)
			add_line(block, "if (p->%s == (%s))\n\terrx(2, \"that id is in use\");",
				 writer->objects[i].member,
				 value_in_c(writer, step->call.form, KIND_ID, id));

	const char *call = judged_call_in_c(writer, entry);

	if (entry == writer->last)
		add_line(block, "p->status = 1; /* should it %s */",
			 expects(step, EXPECT_BLOCKED) ? "crash" : "hang or crash");
	if (failed_with(writer->last->step, 0))
		add_line(block, "errno = 0;");
	if (entry->makes)
		call = text_of(writer, "p->%s = %s", entry->makes->member, call);
	add_line(block, "int got = %s%s;", call, needs_errno(writer) ? ", error = errno" : "");
	if (entry->uses && does(&step->call, REMOVES))
		add_line(block, "%s = got == 0;",
			 share(writer, text_of(writer, "%s_removed", entry->uses->member), NULL));
}

/* What is printed, and when the result is not the one that an expectation wants. */
struct verdict {
	const char *format, *arguments, *wrong;
	unsigned fields_shown;
};

static void show(struct writer *writer, struct verdict *verdict, const char *format,
		 const char *argument)
{
	verdict->format = text_of(writer, "%s%s", verdict->format, format);
	verdict->arguments = text_of(writer, "%s, %s", verdict->arguments, argument);
}

static const char *wrong_time(struct writer *writer, const char *got, int offset)
{
	int second = writer->seconds + offset;

	writer->reads_clock = true;
	return text_of(writer, "%s < p->since[%d] || %s %s", got, second, got,
		       offset ? text_of(writer, ">= p->since[%d]", second + 1)
			      : "> time(NULL) + 1");
}

static const char *wrong_number(struct writer *writer, struct verdict *verdict,
				const struct expectation *wanted)
{
	const struct step *step = writer->last->step;
	const struct form *form = step->call.form;
	enum kind kind = kind_of_field(form, wanted->field);
	const char *value = value_in_c(writer, form, kind, wanted->value);

	if (strchr(value, '^'))
		value = text_of(writer, "(%s)", value);
	if (wanted->kind == EXPECT_UNEQUAL)
		return text_of(writer, "got < 0 || got == %s", value);
	if (wanted->field == FIELD_RETURN)
		return text_of(writer, "got != %s", value);

	const char *member = form->facility->code->members[wanted->field];
	const char *got = text_of(writer, strchr(member, ' ') ? "(%s%s%s)" : "%s%s%s",
				  code_of(&step->call).name, is_array(step) ? "->" : ".", member);
	const char *wide = text_of(writer, "(long long)%s", got);

	if (!(verdict->fields_shown >> wanted->field & 1))
		show(writer, verdict,
		     text_of(writer, ", %s %s", form->fields[wanted->field].name,
			     kind == KIND_MODE ? "%#llo" : "%lld"),
		     wide);
	verdict->fields_shown |= 1U << wanted->field;
	if (kind == KIND_TIME && wanted->value.symbol)
		return text_of(writer, "got < 0 || %s",
			       wrong_time(writer, got, wanted->value.offset));
	return text_of(writer, "got < 0 || %s != %s", kind == KIND_SIZE ? wide : got, value);
}

static const char *wrong_list(struct writer *writer, struct verdict *verdict,
			      const struct list *list)
{
	const struct call *call = &writer->last->step->call;
	const char *name = code_of(call).name, *wrong = "got < 0";
	bool is_shown = verdict->fields_shown & 1U << FIELD_RETURN;

	if (!is_written_out(list)) {
		struct array wanted = list_in_c(writer, call, list);
		const char *at = text_of(writer, "alike%d", ++writer->arrays);

		add_line(writer->running,
			 "int %s = 0;\n\nwhile (%s < %s && %s[%s] == %s[%s])\n\t%s++;", at, at,
			 wanted.length, name, at, wanted.pointer, at, at);
		show(writer, verdict, ", the first %d are right", at);
		return text_of(writer, "got < 0 || %s < %s", at, wanted.length);
	}
	for (size_t i = 0; i < list->count; i++) {
		const char *got = text_of(writer, "%s[%zu]", name, i);

		if (!is_shown)
			show(writer, verdict,
			     text_of(writer, ", %s%%d%s", i ? "" : "values {",
				     i + 1 < list->count ? "" : "}"),
			     got);
		wrong = text_of(writer, "%s || %s != %s", wrong, got,
				value_in_c(writer, call->form, call->form->shape->columns[0].kind,
					   list->items[i].columns[0]));
	}
	verdict->fields_shown |= 1U << FIELD_RETURN;
	return wrong;
}

static const char *wrong_input(struct writer *writer)
{
	const struct call *call = &judged_call(writer)->step->call;
	const char *name = code_of(call).name, *extra = extra_in_c(writer, call);
	struct array given = list_in_c(writer, call, &call->list);
	const char *wrong = text_of(writer, "memcmp(%s, (%s), %s * sizeof(*%s))", name,
				    given.pointer, given.length, name);

	return extra ? text_of(writer, "%s || memcmp(extra, (%s), sizeof(*extra))", wrong, extra)
		     : text_of(writer, "%s != 0", wrong);
}

static const char *wrong_end(struct writer *writer)
{
	const struct entry *entry = judged_call(writer);
	const struct call *call = &entry->step->call;

	return text_of(writer, "was_written(%s + %s)", code_of(call).name,
		       entry->uses && entry->uses->size.symbol && does(call, GIVES_LIST)
			       ? value_in_c(writer, call->form, KIND_SIZE, entry->uses->size)
			       : room_for_output(writer, entry));
}

static const char *wrong_if(struct writer *writer, struct verdict *verdict,
			    const struct expectation *wanted)
{
	const char *error = constant_name(error_names, wanted->value.number);

	switch (wanted->kind) {
	case EXPECT_ERROR:
		return text_of(writer, "got != -1 || error != %s",
			       error ? error : text_of(writer, "%lld", wanted->value.number));
	case EXPECT_SUCCESS:
		return "got < 0";
	case EXPECT_LIST:
		return wrong_list(writer, verdict, &wanted->list);
	case EXPECT_NO_OVERRUN:
		return wrong_end(writer);
	case EXPECT_INPUT_KEPT:
		return wrong_input(writer);
	default:
		return wrong_number(writer, verdict, wanted);
	}
}

/* If the call may block, it is main() that sees it do so. */
void write_verdict(struct writer *writer)
{
	const struct step *step = writer->last->step;
	struct verdict verdict = {"%d", .arguments = "got"};
	bool several = step->expected_count > 1U + expects(step, EXPECT_BLOCKED);

	for (size_t i = 0; i < step->expected_count; i++) {
		if (step->expected[i].kind == EXPECT_BLOCKED)
			continue;

		const char *wrong = text_of(writer, several ? "(%s)" : "%s",
					    wrong_if(writer, &verdict, &step->expected[i]));

		verdict.wrong =
			verdict.wrong ? text_of(writer, "%s && %s", verdict.wrong, wrong) : wrong;
	}
	if (!verdict.wrong)
		verdict.wrong = "1";
	if (writer->last->begin)
		add_line(writer->running, "errno = error;");
	add_line(writer->running, "(got < 0 ? warn : warnx)(\"%s = %s\", %s);",
		 name_of_call(writer, &step->call), verdict.format, verdict.arguments);
	if (may_find_no_room(writer)) /* a full system proves nothing */
		verdict.wrong =
			text_of(writer, "got < 0 && errno == ENOSPC ? 2 : %s", verdict.wrong);
	add_line(writer->running, "%sp->status = %s;",
		 writer->running == writer->blocks ? "return " : "", verdict.wrong);
}
