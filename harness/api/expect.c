#include "harness/api/expect.h"

#include "harness/actor/conclusion.h"
#include "harness/actor/transcript.h"
#include "harness/util/index.h"

static const char *control, *reason;
static int control_depth;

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

static _Noreturn void give_up(void)
{
	if (reason)
		buffer_printf(&transcript.remarks, "because %s\n", reason);
	if (control && *control)
		conclude(UNRESOLVED, "a control failed, so nothing can be said: %s", control);
	if (control)
		conclude(UNRESOLVED, SET_UP_FAILED);
	conclude(FAIL, NULL);
}

void rule_on(const struct step *step, bool holds, struct expectation expectation)
{
	if (!holds) {
		record_failure(step, expectation);
		give_up();
	}
	transcript.checks += !control;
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
	return returned(step);
}

void expect_works(const struct step *step)
{
	begin_control("the call works where nothing is wrong with it");
	must(step);
	end_control();
}

void expect_field(const struct step *stat, int field, long long value)
{
	rule_on(stat, succeeded(stat) && field_of(stat, field) == value,
		(struct expectation){EXPECT_EQUAL, field, .value = plain(value)});
}

void expect_return(const struct step *step, long long value)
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
	return returned(step);
}

void expect_other_than(const struct step *step, long long value)
{
	rule_on(step, succeeded(step) && field_of(step, FIELD_RETURN) != value,
		(struct expectation){EXPECT_UNEQUAL, .value = plain(value)});
}

void expect_error(const struct step *step, int error)
{
	rule_on(step, failed_with(step, error),
		(struct expectation){EXPECT_ERROR, .value = plain(error)});
}

void expect_list(const struct step *step, struct list list)
{
	enum { FEW = 8 };
	const struct list *got = &step->result.list;
	size_t alike = list_first_difference(got, &list);

	if (list.length != step->call.room)
		conclude(UNRESOLVED, "the assertion lists %zu values where there are %zu",
			 list.length, step->call.room);
	if (succeeded(step) && alike < list.length && list.length >= FEW)
		buffer_printf(&transcript.remarks, "number %zu is %lld, not %lld\n", alike,
			      number_at(got, alike, 0), number_at(&list, alike, 0));
	rule_on(step, succeeded(step) && alike == list.length,
		(struct expectation){EXPECT_LIST, .list = list});
	list_free(&list);
}

void expect_no_overrun(const struct step *step)
{
	rule_on(step, !step->result.overran, (struct expectation){.kind = EXPECT_NO_OVERRUN});
}

void expect_input_kept(const struct step *step)
{
	rule_on(step, !step->result.changed_input, (struct expectation){.kind = EXPECT_INPUT_KEPT});
}

void expect_now(const struct step *stat, int field, const struct step *cause)
{
	long long stamp = field_of(stat, field);

	rule_on(stat, succeeded(stat) && stamp >= cause->earliest && stamp <= cause->latest,
		(struct expectation){EXPECT_EQUAL, field, .value = plain(cause->latest)});
}

void expect_unchanged(const struct step *stat, int field, const struct step *earlier)
{
	/* Where two commands disagree either may be wrong, so no number can be expected. */
	if (stat->call.form != earlier->call.form)
		expect_that(stat,
			    succeeded(stat) && field_of(stat, field) == field_of(earlier, field),
			    "the same %s as the other command gave",
			    stat->call.form->fields[field].name);
	else
		expect_field(stat, field, field_of(earlier, field));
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
	in_words.words = intern(words.data);
	if (step)
		rule_on(step, false, in_words);
	note_opaque("expected %s", words.data);
	transcript.failed = transcript.steps.all[transcript.steps.count - 1];
	give_up();
}
