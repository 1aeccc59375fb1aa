#include "harness/diagnose/diagnosis.h"

#include <sys/stat.h>

#include "harness/actor/actor.h"
#include "harness/actor/conclusion.h"
#include "harness/actor/deadline.h"
#include "harness/actor/removal.h"
#include "harness/actor/system.h"
#include "harness/actor/transcript_text.h"
#include "harness/diagnose/blame.h"
#include "harness/diagnose/likeness.h"
#include "harness/diagnose/replay.h"
#include "harness/diagnose/shrink.h"
#include "harness/diagnose/weight.h"
#include "harness/os/clock.h"

/* The assertion has failed with full patience already, so less will do to see that again. */
enum { HASTY_MS = 10, PATIENT_MS = 250, LINGER_MS = 20, LEAST_DEADLINE_MS = 1000 };
enum { MOST_OTHER_FAULTS = 8 };

static struct replay replay;
static const struct steps *replayed, *shrinking;
static enum replay_end end;
static struct divergence failure; /* a shorter one must be like it, lest it be another bug's */
static unsigned overlooked;
static int64_t until;
static bool reuses_processes;

static void run_replay(void)
{
	end = replay_steps(&replay, replayed);
}

/* Whatever ends one replay early ends only that one. */
static bool diverges(const struct steps *steps, int64_t patience, enum readings readings)
{
	struct conclusion conclusion = {0};

	replay = (struct replay){
		.facility = replay.facility,
		.freedom = {.open = freedom_under(the_system.standard).open},
		.readings = readings,
		.overlooked = overlooked,
		.patience_ms = patience,
		.linger_ms = patience == HASTY_MS ? 0 : LINGER_MS,
		.usual_ms = replay.usual_ms,
	};
	replayed = steps;
	if (may_have_left_objects())
		conclude(UNTESTED, NULL);
	if (!reuses_processes)
		dismiss_all_actors();
	check_each_removal(true);

	bool was_cut_short = concludes(run_replay, &conclusion);

	check_each_removal(false);
	if (!was_cut_short)
		return end == DIVERGED;
	buffer_free(&conclusion.reason);
	if (runner_has_hung_up())
		conclude(NORESULT, NULL);
	renew_deadline();
	dismiss_all_actors();
	umask(0);
	remove_owned_objects();
	return false;
}

static bool waits(const struct step *step)
{
	return step->result.ending == BLOCKED || step->result.ending == HUNG;
}

static bool ends_alike(const struct step *one, const struct step *other)
{
	return waits(one) == waits(other) && one->result.error == other->result.error &&
	       (one->result.ending == DIED) == (other->result.ending == DIED);
}

static bool is_in_whole_mode(const struct step *step)
{
	return step->expected->field == FIELD_WHOLE_MODE;
}

static void take_failure(void)
{
	failure = replay.divergence;
	failure.step = copy_step(failure.step); /* which lasts as long as the process */
}

static bool fails_alike(struct steps *steps, int64_t patience)
{
	const struct divergence *divergence = &replay.divergence;

	if (!diverges(steps, patience, READ_NOTHING))
		return false;

	feature_set telling = RELATION_FEATURES | features_that(replay.facility, IS_ODD);

	if (!ends_alike(divergence->step, failure.step) || divergence->symptom != failure.symptom ||
	    lacks_another_check(failure.step, divergence->step) ||
	    is_in_whole_mode(divergence->step) > is_in_whole_mode(failure.step) ||
	    divergence->timed_out > failure.timed_out ||
	    (divergence->features & ~failure.features & telling))
		return false;
	keep_first_steps(steps, divergence->index + 1);
	return true;
}

static const struct form *first_to_spoil_contents(const struct steps *steps)
{
	const struct divergence *divergence = &replay.divergence;

	if (!diverges(steps, HASTY_MS, READ_CONTENTS) || divergence->symptom != ABOUT_CONTENTS ||
	    divergence->blames_the_reading)
		return NULL;
	return steps->all[divergence->index]->call.form;
}

static bool has_form(const struct steps *steps, const struct form *form)
{
	for (size_t i = 0; i < steps->count; i++)
		if (steps->all[i]->call.form == form)
			return true;
	return false;
}

/* One call may stand in for another that does its job, but not for one that does it wrong. */
static bool swaps_the_culprit(const struct steps *old, const struct steps *steps)
{
	bool has_new_call = false;

	for (size_t i = 0; i < steps->count; i++)
		has_new_call |= is_call(steps->all[i]) && !does(&steps->all[i]->call, ONLY_READS) &&
				!has_form(old, steps->all[i]->call.form);
	return has_new_call && first_to_spoil_contents(old) != first_to_spoil_contents(steps);
}

static bool still_fails(struct steps *steps)
{
	return monotonic_ms() < until && steps->count > 0 && fails_alike(steps, HASTY_MS) &&
	       !swaps_the_culprit(shrinking, steps);
}

static void shrink_failure(struct steps *steps)
{
	shrinking = steps;
	shrink(steps, still_fails);
}

/* A wrong pid, time or owner is another fault's, unless the assertion was about that. */
static unsigned symptoms_beside(const struct step *failed)
{
	unsigned superficial = (1U << ASPECTS) - (1U << ABOUT_PID);

	if (!failed)
		return superficial;

	const struct expectation *wanted = failed->expected;
	const struct form *form = failed->call.form;

	if (wanted->kind == EXPECT_IN_WORDS)
		return form->fields ? 1U << ABOUT_PID : superficial & ~(1U << ABOUT_CALLERS_MEMORY);
	if (wanted->kind == EXPECT_NO_OVERRUN || wanted->kind == EXPECT_INPUT_KEPT)
		return superficial & ~(1U << ABOUT_CALLERS_MEMORY);
	return superficial &
	       ~(1U << (wanted->field ? form->fields[wanted->field].aspect : form->aspect));
}

static void drop_what_is_not_made(struct steps *steps)
{
	for (size_t i = steps->count; i-- > 0;) {
		enum step_kind kind = steps->all[i]->kind;

		if (kind == STEP_FINISH || kind == STEP_REPEAT || kind >= STEP_NOTE ||
		    does(&steps->all[i]->call, BEYOND_MODEL))
			drop_steps(steps, i, 1);
	}
}

/*
 * An assertion does not judge all its steps, so the model may object to an earlier one. That is
 * another fault if the failure comes without it, and otherwise the cause.
 */
static bool find_failure(struct steps *steps, const struct step *failed)
{
	struct steps rest = copy_steps(steps);
	bool found = false;

	for (int i = 0; i < MOST_OTHER_FAULTS && diverges(&rest, PATIENT_MS, READ_NOTHING); i++) {
		const struct step *step = replay.divergence.step;
		bool is_same = !failed ||
			       (step->call.form == failed->call.form && ends_alike(step, failed));

		if (i == 0 || is_same) {
			take_failure();
			free_steps(steps);
			*steps = copy_steps(&rest);
			keep_first_steps(steps, replay.divergence.index + 1);
			found = true;
		}
		if (is_same || monotonic_ms() >= until)
			break;
		drop_steps(&rest, replay.divergence.index, 1);
	}
	free_steps(&rest);
	return found;
}

static bool shows_wrong_contents(const struct steps *steps)
{
	const struct divergence *divergence = &replay.divergence;

	return monotonic_ms() < until && diverges(steps, PATIENT_MS, READ_CONTENTS) &&
	       divergence->symptom == ABOUT_CONTENTS && !divergence->blames_the_reading &&
	       (failure.symptom != ABOUT_CONTENTS || divergence->index + 2 < steps->count);
}

/* A waiter that stays asleep keeps the contents from being read after the step that should wake it.
 */
static bool shows_them_without_waiters(const struct steps *steps)
{
	struct steps rest = copy_steps(steps);

	for (size_t i = rest.count; i-- > 0;)
		if (rest.all[i]->result.ending == BLOCKED)
			drop_steps(&rest, i, 1);

	bool shows =
		waits(failure.step) && rest.count < steps->count && shows_wrong_contents(&rest);

	free_steps(&rest);
	return shows;
}

/* With new processes, as a reproducer's will be. */
static void conclude_if_they_fail(struct steps *steps, size_t needed_steps)
{
	bool reused = reuses_processes;

	use_plain_names(steps);
	reuses_processes = false;
	if (fails_alike(steps, PATIENT_MS)) {
		tell_fault(fault_of(replay.facility, failure.symptom, replay.divergence.features),
			   needed_steps);
		conclude(FAIL, NULL);
	}
	reuses_processes = reused;
}

/* Every step that is left is needed, so wrong contents after one of them are the cause. */
static void look_for_earlier_cause(const struct steps *steps, size_t needed_steps)
{
	struct divergence later = failure;

	if (!shows_wrong_contents(steps) && !shows_them_without_waiters(steps))
		return;
	take_failure();

	struct steps cause = steps_to_failure();

	drop_what_is_not_made(&cause);
	use_plain_names(&cause);
	shrink_failure(&cause);
	conclude_if_they_fail(&cause, needed_steps);
	free_steps(&cause);
	failure = later;
}

static void shrink_and_conclude(const struct steps *given, const struct step *failed)
{
	struct steps steps = copy_steps(given);

	if (!find_failure(&steps, failed))
		conclude(UNTESTED, NULL);
	shrinking = &steps;
	drop_needless_steps(&steps, still_fails);

	size_t needed_steps = steps.count;

	shrink_failure(&steps);
	look_for_earlier_cause(&steps, needed_steps);
	conclude_if_they_fail(&steps, needed_steps);
	free_steps(&steps);
}

void diagnose(struct steps *steps, int64_t budget_ms)
{
	const struct step *last = steps->all[steps->count - 1];
	const struct step *failed = last->expected ? copy_step(last) : NULL;

	replay.facility = facility_of(steps);
	if (!replay.facility || (failed && (!is_call(failed) || does(&failed->call, BEYOND_MODEL))))
		conclude(UNTESTED, NULL);
	the_system.deadline_ms /= 10;
	if (the_system.deadline_ms < LEAST_DEADLINE_MS)
		the_system.deadline_ms = LEAST_DEADLINE_MS;
	overlooked = symptoms_beside(failed);
	drop_what_is_not_made(steps);
	use_plain_names(steps);

	/* Reusing processes is quicker, but a fault may leave something in them. */
	reuses_processes = true;
	until = monotonic_ms() + budget_ms;
	shrink_and_conclude(steps, failed);
	reuses_processes = false;
	shrink_and_conclude(steps, failed);
	conclude(UNTESTED, NULL);
}
