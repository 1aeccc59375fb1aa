/* Reading an object's whole state, in one round trip. */
#include <unistd.h>

#include "harness/actor/system.h"
#include "harness/diagnose/replay_state.h"
#include "harness/diagnose/scope.h"
#include "harness/os/clock.h"

struct reading {
	const struct object *object;
	const struct identity *reader;
	unsigned aspects;
	feature_set features; /* of any of its calls */
	struct call calls[2 * MOST_READINGS];
	struct step **steps; /* one for each, once they are made */
	size_t count;
};

struct ipc_caller caller_here(const struct identity *identity)
{
	if (able(NEEDS_IDENTITIES))
		return caller_with(identity);
	return (struct ipc_caller){.uid = geteuid(), .gid = getegid()};
}

static struct result status_for(const struct replay_state *state, outcome_mask mask,
				const struct object *object, const struct ipc_caller *caller)
{
	struct call stat = call_that(state->replay->facility, GIVES_STATUS, 0);

	return outcome_read(first_outcome(state->outcomes, mask), caller, &stat, object->model_id);
}

struct result status_in_model(const struct replay_state *state, outcome_mask mask,
			      const struct object *object)
{
	return status_for(state, mask, object, NULL);
}

static feature_set features_of_call(const struct reading *reading, const struct call *call)
{
	return reading->features |
	       call->form->facility->features_of(call, reading->object->size, false);
}

/* The object's maker comes first, so that a reproducer needs no more identities than the fault. */
static bool find_reader(const struct replay_state *state, outcome_mask mask,
			struct reading *reading)
{
	const struct facility *facility = state->replay->facility;
	const struct identity *readers[] = {reading->object->maker, ROOT_FOR_ACCESS, OWNER};
	struct result status = status_in_model(state, mask, reading->object);

	for (size_t i = 0; i < COUNT_OF(readers); i++) {
		reading->reader = identity_in_scope(readers[i], the_system.standard);

		struct ipc_caller caller = caller_here(reading->reader);

		reading->features = state->history | features_that(facility, HAS_COMMANDS) |
				    features_of_caller(&caller, &status, false);
		if (!status_for(state, mask, reading->object, &caller).error &&
		    !leads_to_known_fault(state->replay->faults, reading->features))
			return true;
	}
	return false;
}

static bool can_make(const struct replay_state *state, const struct reading *reading,
		     const struct call *call)
{
	return !leads_to_known_fault(state->replay->faults, features_of_call(reading, call));
}

bool can_count_waiters(const struct replay_state *state, const struct object *object,
		       const struct call *wait)
{
	struct reading reading;
	size_t count = wait->form->facility->count_waiters(wait, reading.calls);

	reading.object = object;
	if (!find_reader(state, state->outcomes->possible, &reading))
		return false;
	for (size_t i = 0; i < count; i++)
		if (!can_make(state, &reading, &reading.calls[i]))
			return false;
	return true;
}

/* Where a known fault keeps a list from being read whole, it is read in parts. */
static void plan(const struct replay_state *state, struct reading *reading,
		 size_t (*calls_for)(int id, long size, struct call *calls))
{
	const struct object *object = reading->object;
	struct call calls[MOST_READINGS];
	size_t count = calls_for(object->id, object->size, calls);

	for (const struct call *call = calls; call < calls + count; call++) {
		if (!(reading->aspects >> call->form->aspect & 1) ||
		    (object->contents_unknown && does(call, USES_CONTENTS)))
			continue;
		if (can_make(state, reading, call))
			reading->calls[reading->count++] = *call;
		else if (does(call, GIVES_LIST))
			plan(state, reading, call->form->facility->read_in_parts);
	}
}

static void make_calls(struct reading *reading)
{
	static struct step *steps[COUNT_OF(reading->calls)];

	reading->steps = steps;
	ask_all(resident_actor(reading->reader, "reader"), reading->calls, reading->count,
		reading->steps);
}

/* Returns the outcomes that are left. If there is none, the step at fault is kept. */
static outcome_mask judge_all(struct replay_state *state, outcome_mask mask,
			      struct reading *reading)
{
	struct ipc_caller reader = caller_here(reading->reader);

	for (size_t i = 0; i < reading->count; i++) {
		bool in_doubt = mask != 0;

		if (in_doubt)
			mask = judge_reading(state, mask, &reader, reading->object,
					     reading->steps[i]);
		if (mask || !in_doubt)
			discard(reading->steps[i]);
	}
	return mask;
}

static bool is_right_in_parts(struct replay_state *state, outcome_mask mask,
			      struct reading *reading)
{
	struct divergence of_the_whole = state->replay->divergence;

	reading->count = 0;
	plan(state, reading, state->replay->facility->read_in_parts);
	make_calls(reading);
	mask = judge_all(state, mask, reading);
	if (!mask)
		discard(state->replay->divergence.step);
	state->replay->divergence = of_the_whole;
	return mask && reading->count == (size_t)reading->object->size;
}

/* The fault is the step's, unless it lies in this reader or in this one way of reading. */
static void lay_blame(struct replay_state *state, outcome_mask mask, struct reading *reading,
		      bool all_failed)
{
	struct divergence *divergence = &state->replay->divergence;
	const struct call *call = &divergence->step->call;

	divergence->blames_the_reading = divergence->symptom == ABOUT_CONTENTS &&
					 does(call, GIVES_LIST) &&
					 is_right_in_parts(state, mask, reading);
	if (divergence->blames_the_reading)
		divergence->features = features_of_call(reading, call);
	else if (divergence->symptom == ABOUT_CONTENTS && reading->object->is_new)
		divergence->symptom = ABOUT_FIRST_CONTENTS;
	else if (divergence->symptom <= ABOUT_PERMISSION)
		divergence->features =
			all_failed ? reading->features : features_of_call(reading, call);
}

/* Without a namespace, its id may be another program's by now. */
static outcome_mask read_removed_object(struct replay_state *state, outcome_mask mask,
					struct reading *reading)
{
	if (!able(NEEDS_NAMESPACE) || state->replay->readings != READ_ALL)
		return mask;
	reading->reader = reading->object->maker;
	reading->calls[reading->count++] =
		call_that(state->replay->facility, PEEKS, reading->object->id);
	make_calls(reading);
	state->replay->tally.calls++;
	mask = judge_all(state, mask, reading);
	if (!mask && !succeeded(state->replay->divergence.step))
		state->replay->divergence.features = state->history | FEATURE(WITH_UNUSED_ID);
	return mask;
}

outcome_mask read_object(struct replay_state *state, outcome_mask mask, const struct object *object,
			 unsigned aspects)
{
	struct reading reading;
	bool all_failed = true;

	reading.object = object;
	reading.aspects = aspects;
	reading.count = 0;
	if (!object->live)
		return read_removed_object(state, mask, &reading);
	if (!find_reader(state, mask, &reading))
		return mask;
	plan(state, &reading, state->replay->facility->read_state);
	make_calls(&reading);
	state->made[state->now]->latest = latest_now(); /* a woken waiter may stamp a time late */
	for (size_t i = 0; i < reading.count; i++)
		all_failed &= !succeeded(reading.steps[i]);

	outcome_mask left = judge_all(state, mask, &reading);

	if (left)
		state->replay->tally.calls += reading.count;
	else
		lay_blame(state, mask, &reading, all_failed);
	return left;
}
