#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "harness/step/scanner.h"
#include "harness/step/syntax_error.h"
#include "harness/util/alloc.h"
#include "harness/util/index.h"
#include "harness/util/words.h"

static bool scan_form(struct scanner *scanner, const struct form *form, struct call *call)
{
	const char *start = scanner->at, *text = form->text;

	*call = (struct call){.form = form};
	for (int i = 0; scan_text(scanner, text); i++) {
		if (!(text = strchr(text, '%')))
			return true;
		text++;
		if (form->kinds[i] == KIND_LIST
			    ? !scan_list(scanner, form, &call->list)
			    : !scan_value(scanner, form,
					  lone_part(form->kinds[i], &call->arguments[i])))
			break;
	}
	list_free(&call->list);
	scanner->at = start;
	return false;
}

/* Where a word stands that some form has there, such as a command, the nearest is a hint. */
static void suggest_word(struct scanner *scanner, const struct facility *const *facilities,
			 const char *start, const char *noun)
{
	struct scanner rest = {.at = scanner->furthest};
	struct guess guess = {0};

	if (!scan_name(&rest, &guess.typed))
		return;
	for (; *facilities; facilities++) {
		for (const struct form *form = (*facilities)->forms; form->text; form++) {
			struct scanner attempt = {.at = start};
			struct call call;

			if (scan_form(&attempt, form, &call))
				list_free(&call.list);
			if (attempt.furthest != scanner->furthest || attempt.wanted[0] != '\'')
				continue;
			attempt.wanted[strlen(attempt.wanted) - 1] = '\0';
			guess_among(&guess, (const char *[]){intern(attempt.wanted + 1)}, 1);
		}
	}
	scanner->at = scanner->furthest;
	if (guess.nearest && guess_is_close(&guess))
		scan_failed(scanner, "'%s'", guess.nearest);
	else if (scanner->furthest == skip_blanks(start))
		scan_failed(scanner, "%s", noun);
}

static bool scan_call(struct scanner *scanner, const struct facility *const *facilities,
		      struct call *call)
{
	for (const struct facility *const *facility = facilities; *facility; facility++) {
		for (const struct form *form = (*facility)->forms; form->text; form++) {
			if (!scan_form(scanner, form, call))
				continue;
			for (enum oddity oddity = 1; oddity < ODDITIES && !call->oddity; oddity++)
				if ((form->oddities >> oddity & 1) &&
				    scan_text(scanner, oddity_words[oddity]))
					call->oddity = oddity;
			return true;
		}
	}
	scan_failed(scanner, "a call or an event");
	suggest_word(scanner, facilities, scanner->at, "a call or an event");
	return false;
}

static bool scan_named_number(struct scanner *scanner, const struct constant *names,
			      const char *noun, int *number)
{
	long long typed = 0;

	if (scan_constant(scanner, names, number))
		return true;
	if (!scan_text(scanner, noun) || !scan_number(scanner, INT_MIN, INT_MAX, &typed))
		return scan_failed(scanner, "a name such as %s", nearest_constant(scanner, names));
	*number = (int)typed;
	return true;
}

/* What follows a -1. */
static bool scan_error(struct scanner *scanner, int *error)
{
	*error = 0;
	return scan_text(scanner, NO_ERRNO_TEXT) ||
	       scan_named_number(scanner, error_names, "errno", error);
}

/* A faulty system may give any number at all. */
static bool scan_output(struct scanner *scanner, const struct form *form, int field,
			struct value *value)
{
	return scan_value(scanner, form,
			  (struct part){kind_of_field(form, field), value, LLONG_MIN, LLONG_MAX});
}

static int scan_field_name(struct scanner *scanner, const struct form *form)
{
	for (int field = FIELD_RETURN + 1; form->fields && form->fields[field].name; field++)
		if (scan_text(scanner, form->fields[field].name))
			return field;
	return FIELD_RETURN;
}

static bool scan_list_result(struct scanner *scanner, const struct form *form, struct list *list)
{
	return scan_list(scanner, form, list) &&
	       scan_text(scanner, strchr(LIST_RESULT_TEXT, '%') + 1);
}

static bool scan_outputs(struct scanner *scanner, const struct form *form, struct result *result)
{
	const char *end = scanner->at;
	int field;

	if ((form->effects & GIVES_LIST) && scan_text(scanner, ", " LIST_RESULT_TEXT))
		return scan_list_result(scanner, form, &result->list);
	while (scan_text(scanner, ",") && (field = scan_field_name(scanner, form))) {
		if (!scan_output(scanner, form, field, &result->fields[field]))
			return false;
		result->fields_known |= 1U << field;
		end = scanner->at;
	}
	scanner->at = end;
	return true;
}

static bool scan_result(struct scanner *scanner, const struct form *form, struct result *result)
{
	long long waited_ms = 0;

	if (scan_text(scanner, BLOCKED_TEXT)) {
		result->ending = BLOCKED;
	} else if (scan_text(scanner, ENDED_TEXT)) {
		result->ending = DIED;
	} else if (scan_text(scanner, KILLED_TEXT)) {
		result->ending = DIED;
		return scan_named_number(scanner, signal_names, "signal", &result->signal);
	} else if (scan_text(scanner, HUNG_TEXT)) {
		if (!scan_number(scanner, 0, INT_MAX, &waited_ms))
			return false;
		*result = (struct result){HUNG, .waited_ms = (int)waited_ms};
		return scan_text(scanner, strchr(HUNG_TEXT, '%') + 1);
	} else if (scan_text(scanner, "= -1")) {
		*result = (struct result){RETURNED, .value = plain(-1)};
		return scan_error(scanner, &result->error);
	} else if (scan_text(scanner, "=")) {
		result->ending = RETURNED;
		return scan_output(scanner, form, FIELD_RETURN, &result->value) &&
		       scan_outputs(scanner, form, result);
	}
	return true;
}

static bool scan_words(struct scanner *scanner, const char **words)
{
	struct buffer bytes = {0};
	bool scanned = scan_string(scanner, &bytes);

	*words = intern(buffer_text(&bytes));
	buffer_free(&bytes);
	return scanned;
}

static bool scan_expectation(struct scanner *scanner, const struct form *form,
			     struct expectation *wanted)
{
	int error;

	for (wanted->kind = EXPECT_SUCCESS; wanted->kind < EXPECTATION_KINDS; wanted->kind++)
		if (scan_text(scanner, expectation_words[wanted->kind]))
			return true;
	if (*skip_blanks(scanner->at) == '"') {
		wanted->kind = EXPECT_IN_WORDS;
		return scan_words(scanner, &wanted->words);
	}
	if ((form->effects & GIVES_LIST) && scan_text(scanner, LIST_RESULT_TEXT)) {
		wanted->kind = EXPECT_LIST;
		return scan_list_result(scanner, form, &wanted->list);
	}
	if (scan_text(scanner, "-1")) {
		bool scanned = scan_error(scanner, &error);

		*wanted = (struct expectation){EXPECT_ERROR, .value = plain(error)};
		return scanned;
	}
	wanted->kind = scan_text(scanner, expectation_words[EXPECT_UNEQUAL]) ? EXPECT_UNEQUAL
									     : EXPECT_EQUAL;
	if (wanted->kind == EXPECT_EQUAL)
		wanted->field = scan_field_name(scanner, form);
	return scan_output(scanner, form, wanted->field, &wanted->value);
}

static bool scan_expectations(struct scanner *scanner, struct step *step)
{
	bool scanned = true;

	if (!scan_text(scanner, ", expected"))
		return true;
	do {
		struct expectation wanted = {0};

		scanned = scan_expectation(scanner, step->call.form, &wanted);
		add_expectation(step, wanted);
		list_free(&wanted.list);
	} while (scanned && scan_text(scanner, "or"));
	return scanned;
}

static bool scan_event(struct scanner *scanner, enum step_kind first, enum step_kind last,
		       struct step *step)
{
	for (enum step_kind kind = first; kind <= last; kind++) {
		if (scan_form(scanner, event_form(kind), &step->call)) {
			step->kind = kind;
			return true;
		}
	}
	return false;
}

static bool scan_step(struct scanner *scanner, const struct facility *const *facilities,
		      struct step *step)
{
	if (scan_event(scanner, STEP_NEXT_SECOND, STEP_UMASK, step))
		return true;
	if (!scan_name(scanner, &step->who))
		return false;
	if (strchr("(=", *skip_blanks(scanner->at)) && !at_line_end(scanner))
		return scan_failed(scanner, "the name of a process to start the line, and not '%s'",
				   step->who);

	if (at_line_end(scanner))
		return scan_failed(scanner, "a call or an event after the process '%s'", step->who);

	const char *start = scanner->at;

	if (!scan_name(scanner, &step->creates) || !scan_text(scanner, "=")) {
		*scanner = (struct scanner){.at = start};
		step->creates = NULL;
		if (scan_event(scanner, STEP_EXIT, STEP_NEW_NAMESPACE, step))
			return true;
		step->kind = scan_text(scanner, FINISH_WORD)   ? STEP_FINISH
			     : scan_text(scanner, REPEAT_WORD) ? STEP_REPEAT
							       : STEP_CALL;
	}
	if (!scan_call(scanner, facilities, &step->call))
		return false;
	return step->kind == STEP_REPEAT || (scan_result(scanner, step->call.form, &step->result) &&
					     scan_expectations(scanner, step));
}

/* By its number, a command would do what nobody expects of an unknown one, such as remove. */
static bool hides_a_known_command(const struct call *call)
{
	if (!call->form || call->form->command != ANY_COMMAND)
		return false;
	for (const struct form *form = call->form->facility->forms; form != call->form; form++)
		if (form->function == call->form->function &&
		    form->command == number_of(call, KIND_NUMBER))
			return true;
	return false;
}

static bool is_named(const struct steps *steps, enum kind kind, const char *name)
{
	for (size_t i = steps->count; i-- > 0;)
		if (same_name(kind == KIND_ID ? steps->all[i]->creates : steps->all[i]->who, name))
			return true;
	return false;
}

/* What the form of a line cannot show. */
static bool check_step(const struct steps *earlier, const struct step *step,
		       const struct line *line, struct problem *problem)
{
	struct value id = argument_of(&step->call, KIND_ID);

	if (step->creates && !does(&step->call, GETS))
		return complain_at(line, problem, "this call gives no id for '%s' to name",
				   step->creates);
	if (hides_a_known_command(&step->call))
		return complain_at(line, problem, "that number is a command here; give its name");
	if (id.symbol && !is_named(earlier, KIND_ID, id.symbol))
		return complain_at(line, problem, "no earlier step has '%s = '", id.symbol);
	if (takes(&step->call, KIND_PID) && !argument_of(&step->call, KIND_PID).symbol)
		return complain_at(line, problem, "a parent goes by its name, not by a number");
	if (step->kind == STEP_FINISH && !is_named(earlier, KIND_PID, step->who))
		return complain_at(line, problem, "'%s' has begun no call", step->who);
	if (earlier->count == MOST_STEPS)
		return complain_at(line, problem, "there are more than %d steps", MOST_STEPS);
	return true;
}

static void take_words(struct step *step, char *text)
{
	step->kind = *text == '#' ? STEP_NOTE : STEP_OPAQUE;
	if (step->kind == STEP_OPAQUE)
		text[strlen(text) - 1] = '\0';
	step->words = intern(trim(text + 1));
}

bool read_step(void *context, struct line *line, struct problem *problem)
{
	struct step_reader *reader = context;
	char *text = trim(line->text);
	struct scanner scanner = {.at = text};

	if (!*text)
		return true;

	struct step *step = new_event(STEP_CALL, NULL);
	bool good = true;

	step->line = line->number;
	if (*text == '#' || (*text == '(' && text[strlen(text) - 1] == ')'))
		take_words(step, text);
	else if (!scan_step(&scanner, reader->facilities, step) ||
		 !(at_line_end(&scanner) || scan_failed(&scanner, "the end of the line")))
		good = complain_of_syntax(reader, &scanner, line, problem);
	if (good && check_step(&reader->steps, step, line, problem)) {
		add_step(&reader->steps, step);
		return true;
	}
	free_step(step);
	return false;
}

bool parse_steps(const struct buffer *text, const struct facility *const *facilities,
		 struct steps *steps, struct problem *problem)
{
	struct step_reader reader = {.facilities = facilities};
	bool good = lines_of_memory("its steps", buffer_text(text), text->length, STEP_FILE_LIMITS,
				    read_step, &reader, problem);

	*steps = reader.steps;
	return good;
}
