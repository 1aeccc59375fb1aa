#include "harness/diagnose/blame.h"

#include <string.h>

#include "harness/actor/deadline.h"
#include "harness/diagnose/fault_text.h"
#include "harness/step/text.h"
#include "harness/util/words.h"

#define CONSTANT_LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ_2"

void tell_fault(struct fault fault, size_t needed_steps)
{
	struct buffer words = {0};

	describe_fault(&words, fault);
	buffer_printf(&words, "; %zu steps", needed_steps);
	tell_runner(NEWS_FAULT, words.data, words.length);
	buffer_free(&words);
}

static const struct step *last_of(const struct steps *steps)
{
	return steps->all[steps->count - 1];
}

/* The call that gave a wrong result, or else the last that could have left a wrong state. */
static const struct step *step_at_fault(const struct steps *steps, enum aspect symptom)
{
	if (symptom <= ABOUT_PERMISSION || symptom == ABOUT_CALLERS_MEMORY)
		return last_of(steps);
	for (size_t i = steps->count - 1; i-- > 0;)
		if (is_call(steps->all[i]) && !does(&steps->all[i]->call, ONLY_READS))
			return steps->all[i];
	return last_of(steps);
}

static bool is_about_an_error(const struct step *step)
{
	return step->result.error || (step->expected_count && step->expected->kind == EXPECT_ERROR);
}

static bool has_an_exit(const struct steps *steps)
{
	for (size_t i = 0; i < steps->count; i++)
		if (ends_process(steps->all[i]))
			return true;
	return false;
}

void name_rule(struct buffer *text, struct fault fault, const struct steps *steps,
	       bool under_posix2024)
{
	const struct facility *facility = fault.facility;
	const struct step *step = step_at_fault(steps, fault.symptom);
	const char *function = step->call.form->text;
	const char *section =
		step == last_of(steps) && is_about_an_error(step) ? "ERRORS" : "DESCRIPTION";
	const char *posix = under_posix2024 ? "POSIX.1-2024" : "POSIX.1-2017";
	int length = (int)strcspn(function, "(");

	if (does(&step->call, BEYOND_MODEL) ||
	    (fault.features & (features_from(facility, LINUX) | features_from(facility, MANUALS))))
		buffer_printf(text, "Linux %.*s(2), %s", length, function, section);
	else if ((fault.features & features_that(facility, SHOWS_AT_EXIT)) && has_an_exit(steps))
		buffer_printf(text, "%s _exit(), Consequences of Process Termination", posix);
	else
		buffer_printf(text, "%s %.*s(), %s", posix, length, function, section);
}

/* One up for each constant, such as SEM_UNDO or EINVAL, that the steps have too; else one down. */
static int fit_of_constants(const char *title, const char *steps)
{
	struct buffer constant = {0};
	int fit = 0;

	for (size_t length; *title; title += length ? length : 1) {
		length = strspn(title, CONSTANT_LETTERS);
		if (length < 5 || starts_with(title, "POSIX") || starts_with(title, "CAP_"))
			continue;
		buffer_clear(&constant);
		buffer_append(&constant, title, length);
		fit += strstr(steps, constant.data) ? 1 : -1;
	}
	buffer_free(&constant);
	return fit;
}

/* The test case of a function also has its variants, as semop's has semtimedop. */
static bool calls(const struct step *step, const char *function)
{
	const struct form *form = step->call.form;

	return starts_with(form->text, function) || does(&step->call, MAY_TIME_OUT);
}

int fit_of_title(const char *function, const char *title, struct fault fault,
		 const struct steps *steps)
{
	const struct step *last = last_of(steps);
	struct buffer text = {0};

	/* No title is about a call that is missing, or that cannot be made at all. */
	if (failed_with(last, ENOSYS) ||
	    (last->result.ending == DIED && last->call.oddity == NO_ODDITY &&
	     last->expected->kind != EXPECT_ERROR) ||
	    (!calls(last, function) && !calls(step_at_fault(steps, fault.symptom), function)))
		return -1;
	print_steps(&text, steps);

	int fit = fit_of_constants(title, text.data);

	buffer_free(&text);
	return fit;
}
