#include "harness/diagnose/likeness.h"

#include <limits.h>

/* An answer is one of these, or an errno. To give EAGAIN is to have found that a call must wait. */
enum { PROCEEDS = 0, WAITS = EAGAIN, DIES = -1, FAILS_WITHOUT_ERRNO = -2 };

static long long answer_given(const struct step *step)
{
	if (step->result.ending == BLOCKED || step->result.ending == HUNG)
		return WAITS;
	if (step->result.ending == DIED)
		return DIES;
	if (step->result.error)
		return step->result.error;
	return step->result.value.number == -1 ? FAILS_WITHOUT_ERRNO : PROCEEDS;
}

static long long answer_wanted(const struct expectation *wanted)
{
	if (wanted->kind == EXPECT_ERROR)
		return wanted->value.number;
	return wanted->kind == EXPECT_BLOCKED ? WAITS : PROCEEDS;
}

static bool answer_alike(const struct step *one, const struct step *other)
{
	if (answer_given(one) != answer_given(other))
		return false;
	for (size_t i = 0; i < one->expected_count; i++)
		for (size_t j = 0; j < other->expected_count; j++)
			if (answer_wanted(&one->expected[i]) == answer_wanted(&other->expected[j]))
				return true;
	return false;
}

/* A symbol's number is not known here, but it is a pid, a time or the like, and so above 0. */
static long long size_of(struct value value)
{
	return value.symbol ? INT_MAX + (long long)value.offset : value.number;
}

/* Whether a number is too high or too low; 0 where no one number was wrong. */
static int direction_of(const struct step *step)
{
	const struct expectation *wanted = step->expected;

	if (wanted->kind != EXPECT_EQUAL || answer_given(step) != PROCEEDS)
		return 0;

	struct value given =
		wanted->field ? step->result.fields[wanted->field] : step->result.value;

	return COMPARE(size_of(given), size_of(wanted->value));
}

feature_set telling_features(struct failure failure)
{
	/* Permission is checked before a call is found to wait. */
	if (failure.fault.symptom == ABOUT_PERMISSION && failure.step->kind == STEP_CALL)
		return failure.fault.features & ~FEATURE(WITH_WAIT);
	return failure.fault.features;
}

/* A check of the wrong bit, or of the wrong class, both refuses too much and allows too much. */
static bool permit_alike(struct failure general, struct failure other)
{
	long long given = answer_given(general.step), others = answer_given(other.step);
	bool is_lax = given == PROCEEDS || given == WAITS;
	bool other_is_lax = others == PROCEEDS || others == WAITS;

	if (general.fault.features == other.fault.features)
		return (is_lax || is_denial(given)) && (other_is_lax || is_denial(others));
	return is_lax && other_is_lax;
}

/* Without shrinking, little is known. A wrong number could have any cause. */
static bool is_same_slip(const struct step *one, const struct step *other)
{
	if (!is_call(one) || !is_call(other) ||
	    one->call.form->facility != other->call.form->facility)
		return false;
	if (failed_with(one, ENOSYS) && failed_with(other, ENOSYS))
		return one->call.form == other->call.form || does(&one->call, GETS);
	return one->call.form == other->call.form && answer_alike(one, other) &&
	       (answer_given(one) != PROCEEDS || answer_wanted(one->expected) != PROCEEDS);
}

/* A call that is refused where nothing is wrong with it is refused where something is, too. */
static bool is_refused_anyway(struct failure general, struct failure other)
{
	const struct step *step = general.step;

	other.fault.symptom = general.fault.symptom;
	return answer_given(step) != PROCEEDS && answer_given(step) != WAITS &&
	       answer_wanted(step->expected) == PROCEEDS &&
	       step->call.form == other.step->call.form &&
	       answer_given(step) == answer_given(other.step) &&
	       is_as_general(general.fault, other.fault);
}

bool lacks_another_check(const struct step *one, const struct step *other)
{
	return answer_given(one) == PROCEEDS && answer_given(other) == PROCEEDS &&
	       !answer_alike(one, other);
}

static size_t calls_in(const struct steps *steps)
{
	size_t count = 0;

	for (size_t i = 0; i < steps->count; i++)
		count += steps->all[i]->kind == STEP_CALL;
	return count;
}

static bool in_one_function(const struct call *one, const struct call *other)
{
	return one->form->function == other->form->function ||
	       (does(one, MAY_WAIT) && does(other, MAY_TIME_OUT));
}

/* The shrinker has tried to do without what the other has more, so that may be a cause too. */
static bool has_a_cause_of_its_own(struct failure general, struct failure other)
{
	feature_set more = other.fault.features & ~general.fault.features;
	feature_set wakers = features_that(other.fault.facility, IS_COMMAND) | FEATURE(WITH_EXIT);
	bool is_left_waiting = other.step->kind == STEP_FINISH && answer_given(other.step) == WAITS;

	return more && (direction_of(general.step) * direction_of(other.step) < 0 ||
			calls_in(&general.steps) > calls_in(&other.steps) ||
			(is_left_waiting && (more & wakers)));
}

bool explains(struct failure general, struct failure other)
{
	if (!other.fault.facility)
		return is_same_slip(general.step, other.step);
	general.fault.features = telling_features(general);
	other.fault.features = telling_features(other);
	if (is_refused_anyway(general, other))
		return true;
	if (!is_as_general(general.fault, other.fault) || has_a_cause_of_its_own(general, other))
		return false;
	/* All functions put a caller in its class in the same way. */
	if (general.fault.symptom <= ABOUT_PERMISSION &&
	    !(general.fault.features & RELATION_FEATURES) &&
	    !in_one_function(&general.step->call, &other.step->call))
		return false;
	return answer_alike(general.step, other.step) ||
	       (general.fault.symptom == ABOUT_PERMISSION && permit_alike(general, other));
}
