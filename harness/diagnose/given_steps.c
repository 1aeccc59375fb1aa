#include "harness/diagnose/given_steps.h"

#include "harness/actor/actor.h"
#include "harness/actor/conclusion.h"
#include "harness/actor/deadline.h"
#include "harness/actor/system.h"
#include "harness/actor/transcript.h"
#include "harness/diagnose/blame.h"
#include "harness/diagnose/replay.h"
#include "harness/diagnose/scope.h"

enum { LINGER_MS = 20 };

static unsigned needs_of_name(const char *name)
{
	const struct identity *identity = name ? identity_of_process(name) : USER;

	return identity == USER ? 0 : needs_of_identity(identity);
}

unsigned needs_of_steps(const struct steps *steps)
{
	unsigned needs = 0;

	for (size_t i = 0; i < steps->count; i++) {
		const struct step *step = steps->all[i];

		/* Without other identities, the invoker is simply the user. */
		if (!step->who || identity_of_process(step->who) != INVOKER)
			needs |= needs_of_name(step->who);
		if (needs_of_name(argument_of(&step->call, KIND_UID).symbol) ||
		    needs_of_name(argument_of(&step->call, KIND_GID).symbol))
			needs |= NEEDS_OTHER_IDS;
	}
	return needs;
}

static _Noreturn void conclude_with_fault(const struct replay *replay, enum verdict verdict)
{
	const struct divergence *divergence = &replay->divergence;

	tell_fault(fault_of(replay->facility, divergence->symptom, divergence->features),
		   transcript.steps.count);
	conclude(verdict, NULL);
}

/* The steps agree with the model, but they may have been about what it does not see. */
static void refuse_what_is_in_words(const struct steps *steps, const char *file)
{
	for (size_t i = 0; i < steps->count; i++) {
		const struct expectation *wanted = steps->all[i]->expected;

		if (wanted && wanted->kind == EXPECT_IN_WORDS &&
		    !same_name(wanted->words, SOME_WAIT_ENDS))
			conclude(
				UNTESTED,
				"%s:%lu: this cannot be judged here: what is expected is only in words",
				file, steps->all[i]->line);
	}
}

void judge_given_steps(const struct steps *steps, const char *file)
{
	const struct replay plan = {
		.facility = facility_of(steps),
		.freedom = freedom_under(the_system.standard),
		.readings = READ_NOTHING,
		.needs_every_step = true,
		.patience_ms = patience_ms(),
		.linger_ms = LINGER_MS,
	};
	struct replay replay = plan;
	enum replay_end end = replay_steps(&replay, steps);
	unsigned long line = steps->all[replay.divergence.index]->line;

	if (end == DIVERGED)
		conclude_with_fault(&replay, replay.divergence.of_manuals ? WARNING : FAIL);
	if (end == OUT_OF_SCOPE)
		conclude(UNTESTED, "%s:%lu: this cannot be judged here: %s", file, line,
			 replay.obstacle);
	if (end != AGREED)
		conclude(UNRESOLVED, "%s:%lu: this step cannot be made: %s", file, line,
			 replay.obstacle);
	refuse_what_is_in_words(steps, file);
	if (!replay.departures)
		conclude(PASS, NULL);

	/* With that latitude closed, the step at fault shows what was expected of it. */
	replay = plan;
	replay.freedom.doubtful = 0;
	if (replay_steps(&replay, steps) == DIVERGED)
		conclude_with_fault(&replay, WARNING);
	conclude(UNRESOLVED, "the steps went another way when they were made again");
}
