/* The last call, and the comparison of what it gives with what was expected. */
#include <errno.h>
#include <string.h>

#include "harness/diagnose/program_parts.h"
#include "harness/step/text.h"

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

static bool errno_matters(const struct step *step)
{
	return expects(step, EXPECT_ERROR) || expects(step, EXPECT_BLOCKED) ||
	       (!succeeded(step) && step->result.ending != DIED);
}

/* main() cannot learn it from an exit status if the caller is not its child, or may exit in the
 * call. */
static const char *shared_verdict(struct writer *writer)
{
	const struct result *result = &writer->last->step->result;

	if (!writer->last->process->leader->parent && (result->ending != DIED || result->signal))
		return NULL;
	return global(writer, "int", "verdict", "2", true);
}

/* An id with bits flipped must not turn out to be another of ours. */
static void check_id_is_free(struct writer *writer, const struct call *call)
{
	struct value id = argument_of(call, KIND_ID);

	for (size_t i = 0; id.offset > 0 && i < writer->object_count; i++) {
		const struct object *object = &writer->objects[i];

		if (object != find_object(writer, id.symbol) && object->id && !object->removed)
			add_line(writer->running,
				 "if (%s == (%s))\n\terrx(2, \"that id is in use\");", object->id,
				 value_in_c(writer, call->form, KIND_ID, id));
	}
}

/* For the last call, or the one that the last step finishes. */
void write_judged_call(struct writer *writer, const struct entry *entry)
{
	const struct step *last = writer->last->step;
	struct block *block = writer->running;
	const char *verdict = shared_verdict(writer);

	check_id_is_free(writer, &entry->step->call);
	add_gap(block);
	if (!entry->in_child && (last->result.ending == BLOCKED || expects(last, EXPECT_BLOCKED))) {
		catch_signal(writer, "SIGALRM", "");
		add_line(block, "alarm(2); /* a call that blocks will give EINTR */\n");
	}

	const char *call = call_in_c(writer, &entry->step->call, writer->last);

	if (verdict)
		add_line(block, "%s = -1; /* until the call returns */", verdict);
	if (failed_with(last, 0))
		add_line(block, "errno = 0;");
	writer->got = entry->makes ? entry->makes->id : "got";
	add_line(block, "%s%s = %s;", !entry->makes || writer->ends_in_one_place ? "int " : "",
		 writer->got, call);
	if (errno_matters(last))
		add_line(block, "int error = %s == -1 ? errno : 0;", writer->got);
	if (entry->uses && does(&last->call, REMOVES))
		add_line(block, "%s = got == 0;", entry->uses->is_gone);
	if (entry->makes && !expects_only_errors(last) && !failed_with(last, ENOSPC))
		add_line(block, "if (%s < 0 && errno == ENOSPC)\n\terr(2, \"%s\");", writer->got,
			 name_of_call(writer, &last->call));
}

/* A part of what is printed. */
struct phrase {
	const char *format, *arguments;
};

struct verdict {
	struct phrase got, expected;
	bool shows_list;
};

static void say(struct writer *writer, struct phrase *phrase, const char *format,
		const char *argument)
{
	phrase->format = text_of(writer, "%s%s", phrase->format, format);
	if (argument)
		phrase->arguments = text_of(writer, "%s, %s", phrase->arguments, argument);
}

/* Returns the value as an operand. */
static const char *say_value(struct writer *writer, struct phrase *phrase, enum kind kind,
			     struct value value)
{
	const char *text = value_in_c(writer, writer->last->step->call.form, kind, value);

	if (value.symbol)
		say(writer, phrase, "%d", text);
	else
		say(writer, phrase, text, NULL);
	return strchr(text, '^') ? text_of(writer, "(%s)", text) : text;
}

static const char *wrong_time(struct writer *writer, struct verdict *verdict, const char *value,
			      int offset)
{
	int second = writer->seconds + offset;
	const char *from = second_in_c(writer, second);
	const char *until = offset ? second_in_c(writer, second + 1) : "time(NULL) + 2";

	say(writer, &verdict->expected, "from %lld", text_of(writer, "(long long)%s", from));
	say(writer, &verdict->expected, " to before %lld", text_of(writer, "(long long)%s", until));
	return text_of(writer, "got < 0 || %s < %s || %s >= %s", value, from, value, until);
}

static const char *wrong_field(struct writer *writer, struct verdict *verdict,
			       const struct expectation *wanted)
{
	const struct step *step = writer->last->step;
	const struct field *field = &step->call.form->fields[wanted->field];
	const char *value = new_name(writer, "value");

	add_line(writer->running, "long long %s = %s%s%s;", value, writer->output,
		 expects(step, EXPECT_NO_OVERRUN) ? "->" : ".",
		 step->call.form->facility->code->members[wanted->field]);
	say(writer, &verdict->got,
	    text_of(writer, ", %s %s", field->name, field->kind == KIND_MODE ? "%#llo" : "%lld"),
	    value);
	say(writer, &verdict->expected, text_of(writer, "%s ", field->name), NULL);
	if (field->kind == KIND_TIME && wanted->value.symbol)
		return wrong_time(writer, verdict, value, wanted->value.offset);
	return text_of(writer, "got < 0 || %s != %s", value,
		       say_value(writer, &verdict->expected, field->kind, wanted->value));
}

static const char *wrong_long_list(struct writer *writer, struct verdict *verdict,
				   const struct list *list)
{
	add_gap(writer->running);

	struct array wanted = declare_list(writer, &writer->last->step->call, list, "wanted");
	const char *alike = new_name(writer, "alike");

	add_line(writer->running, "\nint %s = 0;\nwhile (%s < %s && %s[%s] == %s[%s])\n\t%s++;",
		 alike, alike, wanted.length, writer->output, alike, wanted.name, alike, alike);
	say(writer, &verdict->got, ", the first %d values are right", alike);
	say(writer, &verdict->expected, "all %d", wanted.length);
	return text_of(writer, "got < 0 || %s < %s", alike, wanted.length);
}

static const char *wrong_list(struct writer *writer, struct verdict *verdict,
			      const struct list *list)
{
	enum kind kind = writer->last->step->call.form->shape->columns[0].kind;
	const char *wrong = "got < 0";

	for (size_t i = 0; i < list->count; i++) {
		const char *got = text_of(writer, "%s[%zu]", writer->output, i);

		if (!verdict->shows_list)
			say(writer, &verdict->got, i ? " %d" : ", values %d", got);
		say(writer, &verdict->expected, i ? " " : "values ", NULL);
		wrong = text_of(
			writer, "%s || %s != %s", wrong, got,
			say_value(writer, &verdict->expected, kind, list->items[i].columns[0]));
	}
	verdict->shows_list = true;
	return wrong;
}

static const char *wrong_end(struct writer *writer)
{
	const struct entry *entry = writer->last;
	const struct call *call = &entry->step->call;
	struct value size = plain(does(call, GIVES_LIST) ? LONGEST_LIST : 1);

	if (entry->uses && does(call, GIVES_LIST))
		size = argument_of(&entry->uses->made->step->call, KIND_SIZE);
	return text_of(writer, "was_written(%s + %s)", writer->output,
		       value_in_c(writer, call->form, KIND_SIZE, size));
}

/* The condition on which the result is not the one that this expectation wants. */
static const char *wrong_if(struct writer *writer, struct verdict *verdict,
			    const struct expectation *wanted)
{
	enum kind kind = kind_of_field(writer->last->step->call.form, FIELD_RETURN);
	const char *error = constant_name(error_names, wanted->value.number), *got = writer->got;
	struct phrase *expected = &verdict->expected;

	if (wanted->kind >= EXPECT_SUCCESS)
		say(writer, expected, expectation_words[wanted->kind], NULL);
	switch (wanted->kind) {
	case EXPECT_ERROR:
		error = error ? error : text_of(writer, "%lld", wanted->value.number);
		say(writer, expected, text_of(writer, "-1 %s", error), NULL);
		return text_of(writer, "error != %s", error);
	case EXPECT_UNEQUAL:
		say(writer, expected, "anything but ", NULL);
		return text_of(writer, "%s < 0 || %s == %s", got, got,
			       say_value(writer, expected, kind, wanted->value));
	case EXPECT_LIST:
		return is_written_out(&wanted->list)
			       ? wrong_list(writer, verdict, &wanted->list)
			       : wrong_long_list(writer, verdict, &wanted->list);
	case EXPECT_SUCCESS:
		return text_of(writer, "%s < 0", got);
	case EXPECT_BLOCKED: /* in a child, it is main() that sees the call block */
		return writer->last->in_child ? NULL : "error != EINTR";
	case EXPECT_NO_OVERRUN:
		return wrong_end(writer);
	case EXPECT_INPUT_KEPT:
		return writer->input_changed;
	default:
		if (wanted->field != FIELD_RETURN)
			return wrong_field(writer, verdict, wanted);
		return text_of(writer, "%s != %s", got,
			       say_value(writer, expected, kind, wanted->value));
	}
}

/* Prints the result and what was expected, and returns the condition on which that is a fault. */
static const char *write_comparison(struct writer *writer)
{
	const struct step *step = writer->last->step;
	struct verdict verdict = {{"%d", writer->got}, {"", ""}, false};
	const char *wrong = NULL;

	if (errno_matters(step))
		say(writer, &verdict.got, " (%s)", "strerror(error)");
	for (size_t i = 0; i < step->expected_count; i++) {
		say(writer, &verdict.expected, i ? " or " : "", NULL);

		const char *one = wrong_if(writer, &verdict, &step->expected[i]);

		if (one && step->expected_count > 1 && strstr(one, "||"))
			one = text_of(writer, "(%s)", one);
		if (one)
			wrong = wrong ? text_of(writer, "%s && %s", wrong, one) : one;
	}
	add_gap(writer->running);
	add_line(writer->running, "printf(\"%s = %s, expected %s\\n\", %s%s);",
		 name_of_call(writer, &step->call), verdict.got.format, verdict.expected.format,
		 verdict.got.arguments, verdict.expected.arguments);
	return wrong ? wrong : "1";
}

/* main() learns the verdict of the child that made the last call. */
static void collect_verdict(struct writer *writer, const char *verdict)
{
	const struct step *step = writer->last->step;
	const struct process *judge = writer->last->process->leader;
	const char *name = name_of_call(writer, &step->call);
	bool may_block = expects(step, EXPECT_BLOCKED);
	int seconds = may_block ? 2 : 5;
	struct block *block = writer->running = writer->blocks;

	writer->waits++;
	add_gap(block);
	if (verdict)
		add_line(block, "sleep(%d);\nint ending = %s;", seconds, verdict);
	else
		add_line(block, "int ending = wait_for(%s, %d);", judge->handle, seconds);
	if (verdict || may_block || step->result.ending == BLOCKED || step->result.ending == HUNG)
		add_line(block, "if (ending == -1) {\n\tprintf(\"%s %s\\n\");\n\treturn %d;\n}",
			 name, may_block ? "blocks, as expected" : "has not returned", !may_block);
	if (verdict) {
		add_line(block, "return ending;");
		return;
	}
	if (step->result.ending == DIED)
		add_line(block,
			 "if (ending != -1 && WIFSIGNALED(ending)) {\n"
			 "\tprintf(\"%s kills the caller with signal %%d\\n\", WTERMSIG(ending));\n"
			 "\treturn 1;\n}",
			 name);
	add_line(block, "if (!WIFEXITED(ending))\n\terrx(2, \"%s has failed\");", judge->handle);
	add_line(block, "return WEXITSTATUS(ending);");
}

void write_verdict(struct writer *writer)
{
	const char *wrong = write_comparison(writer), *verdict = shared_verdict(writer);
	struct block *block = writer->running;

	if (writer->ends_in_one_place)
		write_removals(writer);
	if (!block->process) {
		add_line(block, "return %s;", wrong);
		return;
	}
	if (verdict)
		add_line(block, "%s = %s;\nexit(0);", verdict, wrong);
	else
		add_line(block, "exit(%s);", wrong);
	block->ends = true;
	collect_verdict(writer, verdict);
}
