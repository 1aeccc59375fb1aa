#include <string.h>
#include <sys/ipc.h>

#include "harness/step/text.h"

enum { MOST_RESULT_ITEMS = 24 }; /* a faulty system may give thousands, all different */

/* They are joined with '+', because '|' cannot stand in a journal's text. */
static void print_flags(struct buffer *text, const struct constant *names, unsigned flags)
{
	const char *plus = "";

	for (; names && names->name; names++) {
		if (flags & (unsigned)names->number) {
			buffer_printf(text, "%s%s", plus, names->name);
			flags &= ~(unsigned)names->number;
			plus = "+";
		}
	}
	if (flags > 0777) {
		buffer_printf(text, "%s%#x", plus, flags & ~0777U);
		plus = "+";
	}
	if (flags & 0777)
		buffer_printf(text, "%s0%03o", plus, flags & 0777);
	else if (!*plus)
		buffer_printf(text, "0");
}

static void print_symbol(struct buffer *text, enum kind kind, struct value value)
{
	const char *sign = value.negated ? "-" : kind == KIND_CHANGE ? "+" : "";

	buffer_printf(text, "%s%s", sign, value.symbol);
	if (value.offset && (kind == KIND_ID || kind == KIND_KEY))
		buffer_printf(text, "^%#x", (unsigned)value.offset);
	else if (value.offset)
		buffer_printf(text, "%+d", value.offset);
}

void print_value(struct buffer *text, const struct form *form, enum kind kind, struct value value)
{
	if (value.symbol)
		print_symbol(text, kind, value);
	else if (kind == KIND_FLAGS)
		print_flags(text, form->flags, (unsigned)value.number);
	else if (kind == KIND_KEY && value.number == IPC_PRIVATE)
		buffer_printf(text, "IPC_PRIVATE");
	else if (kind == KIND_KEY)
		buffer_printf(text, "0x%08x", (unsigned)value.number);
	else if (kind == KIND_MODE && value.number > 0)
		buffer_printf(text, "0%03llo", value.number);
	else
		buffer_printf(text, kind == KIND_CHANGE && value.number ? "%+lld" : "%lld",
			      value.number);
}

/* Prints a text up to its next %, and moves past that. False if there is none. */
static bool print_to_blank(struct buffer *text, const char **rest)
{
	size_t length = strcspn(*rest, "%");
	bool has_blank = (*rest)[length] == '%';

	buffer_append(text, *rest, length);
	*rest += length + has_blank;
	return has_blank;
}

static void print_byte(struct buffer *text, int byte)
{
	bool is_plain = byte >= ' ' && byte <= '~' && !strchr("\"\\|", byte);

	buffer_printf(text, is_plain ? "%c" : "\\%03o", byte);
}

static void print_item(struct buffer *text, const struct form *form, const struct item *item)
{
	const char *rest = form->shape->text;

	for (int i = 0; print_to_blank(text, &rest); i++)
		print_value(text, form, form->shape->columns[i].kind, item->columns[i]);
	if (!item->up_to.symbol && !item->up_to.number)
		return;
	for (rest = ", " RUN_TEXT; print_to_blank(text, &rest);)
		print_value(text, form, form->shape->length, item->up_to);
}

static void print_list(struct buffer *text, const struct form *form, const struct list *list,
		       size_t most)
{
	if (!form->shape->text) {
		buffer_printf(text, "\"");
		for (struct cursor at = {.list = list}; next_numbers(&at);)
			print_byte(text, (int)at.numbers[0]);
		buffer_printf(text, "\"");
		return;
	}
	for (size_t i = 0; i < list->count && i < most; i++) {
		buffer_printf(text, "%s", i ? ", " : "");
		print_item(text, form, &list->items[i]);
	}
	buffer_printf(text, "%s",
		      list->count == 0	   ? EMPTY_LIST_WORD
		      : list->count > most ? ", ..."
					   : "");
}

void print_call(struct buffer *text, const struct call *call)
{
	const struct form *form = call->form;
	const char *rest = form->text;

	for (int i = 0; print_to_blank(text, &rest); i++) {
		if (form->kinds[i] == KIND_LIST)
			print_list(text, form, &call->list, SIZE_MAX);
		else
			print_value(text, form, form->kinds[i], call->arguments[i]);
	}
	if (call->oddity)
		buffer_printf(text, " %s", oddity_words[call->oddity]);
}

static void print_constant(struct buffer *text, const struct constant *names, const char *noun,
			   long long number)
{
	if (constant_name(names, number))
		buffer_printf(text, "%s", constant_name(names, number));
	else
		buffer_printf(text, "%s %lld", noun, number);
}

static void print_error(struct buffer *text, long long error)
{
	buffer_printf(text, "-1 %s", error ? "" : NO_ERRNO_TEXT);
	if (error)
		print_constant(text, error_names, "errno", error);
}

static void print_field(struct buffer *text, const struct form *form, int field, struct value value)
{
	if (field != FIELD_RETURN)
		buffer_printf(text, "%s ", form->fields[field].name);
	print_value(text, form, kind_of_field(form, field), value);
}

static void print_list_result(struct buffer *text, const struct form *form, const struct list *list,
			      size_t most)
{
	for (const char *rest = LIST_RESULT_TEXT; print_to_blank(text, &rest);)
		print_list(text, form, list, most);
}

/* Where something is expected of some fields, the others would only hide it. */
static unsigned fields_shown(const struct step *step)
{
	const struct field *fields = step->call.form->fields;
	unsigned shown = 0, usual = 0;

	for (size_t i = 0; i < step->expected_count; i++)
		shown |= 1U << step->expected[i].field;
	shown &= ~(1U << FIELD_RETURN);
	for (int field = 0; fields && fields[field].name; field++)
		usual |= (unsigned)!fields[field].on_request << field;
	return (shown ? shown : usual) & step->result.fields_known;
}

static void print_return(struct buffer *text, const struct step *step)
{
	const struct form *form = step->call.form;
	const struct result *result = &step->result;
	unsigned shown = fields_shown(step);

	buffer_printf(text, "= ");
	if (!result->value.symbol && result->value.number == -1) {
		print_error(text, result->error);
		return;
	}
	print_field(text, form, FIELD_RETURN, result->value);
	for (int field = 0; field < MOST_FIELDS; field++) {
		if (shown >> field & 1) {
			buffer_printf(text, ", ");
			print_field(text, form, field, result->fields[field]);
		}
	}
	if (result->list.count > 0) {
		buffer_printf(text, ", ");
		print_list_result(text, form, &result->list, MOST_RESULT_ITEMS);
	}
}

void print_result(struct buffer *text, const struct step *step)
{
	const struct result *result = &step->result;

	if (result->ending == RETURNED) {
		print_return(text, step);
	} else if (result->ending == BLOCKED) {
		buffer_printf(text, BLOCKED_TEXT);
	} else if (result->ending == HUNG) {
		for (const char *rest = HUNG_TEXT; print_to_blank(text, &rest);)
			buffer_printf(text, "%d", result->waited_ms);
	} else if (result->ending == DIED && result->signal) {
		buffer_printf(text, KILLED_TEXT " ");
		print_constant(text, signal_names, "signal", result->signal);
	} else if (result->ending == DIED) {
		buffer_printf(text, ENDED_TEXT);
	}
}

static void print_expectation(struct buffer *text, const struct form *form,
			      const struct expectation *wanted)
{
	if (expectation_words[wanted->kind])
		buffer_printf(text, wanted->kind == EXPECT_UNEQUAL ? "%s " : "%s",
			      expectation_words[wanted->kind]);
	if (wanted->kind == EXPECT_EQUAL || wanted->kind == EXPECT_UNEQUAL)
		print_field(text, form, wanted->field, wanted->value);
	if (wanted->kind == EXPECT_ERROR)
		print_error(text, wanted->value.number);
	if (wanted->kind == EXPECT_LIST)
		print_list_result(text, form, &wanted->list, SIZE_MAX);
	if (wanted->kind != EXPECT_IN_WORDS)
		return;
	buffer_printf(text, "\"");
	for (const char *at = wanted->words; *at; at++)
		print_byte(text, (unsigned char)*at);
	buffer_printf(text, "\"");
}

void print_expectations(struct buffer *text, const struct step *step)
{
	for (size_t i = 0; i < step->expected_count; i++) {
		buffer_printf(text, i ? " or " : "expected ");
		print_expectation(text, step->call.form, &step->expected[i]);
	}
}

/* A success that tells nothing more is left unsaid. */
static bool has_telling_result(const struct step *step)
{
	const struct result *result = &step->result;

	if (result->ending == UNKNOWN_ENDING || step->kind == STEP_REPEAT)
		return false;
	if (!succeeded(step) || step->expected_count > 0 || step->kind == STEP_FINISH)
		return true;
	return !step->creates && (step->call.form->returns || result->value.number != 0 ||
				  fields_shown(step) || result->list.count > 0);
}

void print_action(struct buffer *text, const struct step *step)
{
	if (step->kind == STEP_NOTE || step->kind == STEP_OPAQUE) {
		buffer_printf(text, step->kind == STEP_NOTE ? "# %s" : "(%s)", step->words);
		return;
	}
	if (step->kind == STEP_FINISH || step->kind == STEP_REPEAT)
		buffer_printf(text, "%s ", step->kind == STEP_FINISH ? FINISH_WORD : REPEAT_WORD);
	if (step->creates)
		buffer_printf(text, "%s = ", step->creates);
	print_call(text, &step->call);
	if (has_telling_result(step)) {
		buffer_printf(text, " ");
		print_result(text, step);
	}
	buffer_printf(text, "%s", step->expected_count ? ", " : "");
	print_expectations(text, step);
}

void print_step(struct buffer *text, const struct step *step, int name_width)
{
	if (step->who)
		buffer_printf(text, "%-*s  ", name_width, step->who);
	print_action(text, step);
	buffer_printf(text, "\n");
}

int widest_name(const struct steps *steps)
{
	size_t width = 0;

	for (size_t i = 0; i < steps->count; i++)
		if (steps->all[i]->who && strlen(steps->all[i]->who) > width)
			width = strlen(steps->all[i]->who);
	return (int)width;
}

void print_steps(struct buffer *text, const struct steps *steps)
{
	int width = widest_name(steps);

	for (size_t i = 0; i < steps->count; i++)
		print_step(text, steps->all[i], width);
}
