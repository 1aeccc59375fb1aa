#include "harness/actor/expect.h"

#include <string.h>

#include "harness/actor/describe.h"
#include "harness/actor/director.h"

static int checks;
static const char *control, *reason;
static int control_depth;

int checks_made(void)
{
	return checks;
}

void begin_control(const char *what_it_shows)
{
	if (control_depth++ == 0)
		control = what_it_shows;
}

void end_control(void)
{
	if (--control_depth == 0)
		control = NULL;
}

void because(const char *text)
{
	reason = text;
}

bool succeeded(const struct step *step)
{
	long value = step->result.value;

	return step->result.ending == RETURNED &&
	       (step->call.function == CALL_FTOK ? value != -1 : value >= 0);
}

long long field_of(const struct step *step, enum field field)
{
	const struct sem_status *status = &step->result.status;
	const long long fields[] = {step->result.value,	 status->uid,	status->gid,
				    status->cuid,	 status->cgid,	status->mode & 0777,
				    status->mode & 0666, status->nsems, status->otime,
				    status->ctime,	 status->mode,	step->result.key};

	return fields[field];
}

static void describe_wanted_values(struct buffer *text, const struct step *step,
				   const unsigned short *values)
{
	size_t count = step->call.count, first = 0;

	buffer_printf(text, "values ");
	describe_values(text, values, count);
	if (!succeeded(step) || count < 8)
		return;
	while (first + 1 < count && values[first] == step->result.values[first])
		first++;
	buffer_printf(text, ": number %zu is %u, not %u", first, step->result.values[first],
		      values[first]);
}

void describe_expectation(struct buffer *text, const struct step *step,
			  const struct expectation *wanted)
{
	const char *field = field_name(wanted->field), *space = *field ? " " : "";
	bool in_octal = wanted->field == FIELD_MODE || wanted->field == FIELD_ACCESS ||
			wanted->field == FIELD_WHOLE_MODE;
	bool is_key = step->call.function == CALL_FTOK || wanted->field == FIELD_KEY;

	switch (wanted->kind) {
	case EXPECT_EQUAL:
	case EXPECT_UNEQUAL:
		buffer_printf(text, "%s%s%s", field, space,
			      wanted->kind == EXPECT_UNEQUAL ? "success with anything but " : "");
		buffer_printf(text,
			      in_octal ? "0%03llo"
			      : is_key ? "0x%08llx"
				       : "%lld",
			      is_key ? wanted->value & 0xffffffff : wanted->value);
		if (wanted->field == FIELD_KEY)
			buffer_printf(text, ", not 0x%08x", (unsigned)step->result.key);
		break;
	case EXPECT_SUCCESS:
		buffer_printf(text, "success");
		break;
	case EXPECT_ERROR:
		describe_error(text, (int)wanted->value);
		break;
	case EXPECT_VALUES:
		describe_wanted_values(text, step, wanted->values);
		break;
	case EXPECT_NOW:
		buffer_printf(text, "%s %lld, the time of ", field,
			      (long long)wanted->other->latest);
		describe_call(text, &wanted->other->call);
		break;
	case EXPECT_UNCHANGED:
		buffer_printf(text, in_octal ? "%s%sstill 0%03llo" : "%s%sstill %lld", field, space,
			      field_of(wanted->other, wanted->field));
		break;
	case EXPECT_BLOCKED:
		buffer_printf(text,
			      step->kind == STEP_FINISH ? "it to stay blocked" : "it to block");
		break;
	case EXPECT_NO_OVERRUN:
		buffer_printf(text, "no write past the end of the buffer");
		break;
	case EXPECT_INPUT_KEPT:
		buffer_printf(text, "the caller's array%s to be left unchanged",
			      step->call.function == CALL_SEMTIMEDOP ? " and timeout" : "");
		break;
	case EXPECT_IN_WORDS:
		break;
	}
}

static _Noreturn void give_up(const struct step *step, struct expectation wanted, const char *words)
{
	struct buffer *text = &transcript.complaint;

	transcript.failed = record((struct step *)step);
	transcript.expectation = wanted;
	buffer_printf(text, "expected %s", words);
	describe_expectation(text, step, &wanted);
	if (reason)
		buffer_printf(text, "\nbecause %s", reason);
	if (control && *control)
		conclude(UNRESOLVED, "a control failed, so nothing can be said: %s", control);
	if (control)
		conclude(UNRESOLVED, "a step of the set-up failed, so nothing can be said");
	conclude(FAIL, NULL);
}

void rule_on(const struct step *step, bool holds, struct expectation expectation)
{
	if (!holds)
		give_up(step, expectation, "");
	checks += !control;
	reason = NULL;
}

int must(const struct step *step)
{
	const char *pending_reason = reason;

	reason = NULL;
	begin_control("");
	expect_success(step);
	end_control();
	reason = pending_reason;
	return (int)step->result.value;
}

void expect_works(const struct step *step)
{
	begin_control("the call works where nothing is wrong with it");
	must(step);
	end_control();
}

void expect_field(const struct step *stat, enum field field, long long value)
{
	rule_on(stat, succeeded(stat) && field_of(stat, field) == value,
		(struct expectation){EXPECT_EQUAL, .field = field, .value = value});
}

void expect_return(const struct step *step, long value)
{
	expect_field(step, FIELD_RETURN, value);
}

void expect_zero(const struct step *step)
{
	expect_return(step, 0);
}

int expect_success(const struct step *step)
{
	rule_on(step, succeeded(step), (struct expectation){.kind = EXPECT_SUCCESS});
	return (int)step->result.value;
}

void expect_other_than(const struct step *step, long value)
{
	rule_on(step, succeeded(step) && step->result.value != value,
		(struct expectation){EXPECT_UNEQUAL, .value = value});
}

void expect_error(const struct step *step, int error)
{
	const struct result *result = &step->result;

	rule_on(step, result->ending == RETURNED && result->value == -1 && result->error == error,
		(struct expectation){EXPECT_ERROR, .value = error});
}

void expect_array(const struct step *getall, const unsigned short *values, size_t count)
{
	if (count != getall->call.count)
		conclude(UNRESOLVED, "the assertion lists %zu values for a set of %zu", count,
			 getall->call.count);
	rule_on(getall,
		succeeded(getall) &&
			memcmp(getall->result.values, values, count * sizeof(*values)) == 0,
		(struct expectation){EXPECT_VALUES, .values = values});
}

void expect_no_overrun(const struct step *step)
{
	rule_on(step, !step->result.overran, (struct expectation){.kind = EXPECT_NO_OVERRUN});
}

void expect_input_kept(const struct step *step)
{
	rule_on(step, !step->result.changed_input, (struct expectation){.kind = EXPECT_INPUT_KEPT});
}

void expect_now(const struct step *stat, enum field field, const struct step *cause)
{
	long long stamp = field_of(stat, field);

	rule_on(stat, succeeded(stat) && stamp >= cause->earliest && stamp <= cause->latest,
		(struct expectation){EXPECT_NOW, .field = field, .other = cause});
}

void expect_unchanged(const struct step *stat, enum field field, const struct step *earlier)
{
	rule_on(stat, succeeded(stat) && field_of(stat, field) == field_of(earlier, field),
		(struct expectation){EXPECT_UNCHANGED, .field = field, .other = earlier});
}

void expect_that(const struct step *step, bool holds, const char *expected, ...)
{
	struct expectation in_words = {.kind = EXPECT_IN_WORDS};
	struct buffer words = {0};
	va_list args;

	if (holds) {
		rule_on(step, true, in_words);
		return;
	}
	va_start(args, expected);
	buffer_vprintf(&words, expected, args);
	va_end(args);
	if (!step) {
		note_opaque("this check makes no call");
		step = transcript.steps[transcript.count - 1];
	}
	give_up(step, in_words, buffer_text(&words));
}
