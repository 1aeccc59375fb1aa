/*
 * After a step, waiters return or are counted in their own time. So this polls until the target is
 * in a state that the model allows. A mismatch while nobody is in a call is final at once.
 */
#include "harness/actor/deadline.h"
#include "harness/diagnose/replay_state.h"
#include "harness/diagnose/scope.h"
#include "harness/os/clock.h"

enum { ROUNDS_BEFORE_GIVING_UP = 8, TIMES_THE_USUAL = 4, UNSEEN_MS = 50 };

/* The next process from `index` on that is in a call, or NULL. It moves the index past it. */
static const struct process *next_caller(const struct replay_state *state, size_t *index)
{
	while (*index < state->process_count)
		if (state->processes[(*index)++].actor->pending)
			return &state->processes[*index - 1];
	return NULL;
}

static outcome_mask where_still_waiting(const struct outcomes *outcomes,
					const struct process *process)
{
	const struct outcome *outcome;
	outcome_mask mask = 0;

	for (size_t i = 0; (outcome = next_outcome(outcomes, outcomes->possible, &i));)
		if (outcome->endings[process->caller.thread] == NOT_ENDED)
			mask |= (outcome_mask)1 << (i - 1);
	return mask;
}

static bool is_in_present_step(const struct replay_state *state, const struct actor *actor)
{
	return actor->pending == state->made[state->now];
}

/* The step that has the result of an actor's call, or NULL if there is none by then. */
static struct step *hear_from(struct replay_state *state, struct actor *actor, int64_t until)
{
	struct step *step = actor->pending;

	if (is_in_present_step(state, actor))
		return collect(actor, step, until) ? step : NULL;
	return await_readable(actor->channel.in, until, false) ? (struct step *)finish(actor)
							       : NULL;
}

/* One who must return is waited for. */
static enum replay_end judge_caller(struct replay_state *state, const struct process *process,
				    int64_t until)
{
	struct outcomes *outcomes = state->outcomes;
	bool may_wait = where_still_waiting(outcomes, process);
	struct step *step = hear_from(state, process->actor, may_wait ? 0 : until);

	if (step)
		outcomes->possible = judge_ending(state, outcomes->possible, process, step);
	if (outcomes->possible)
		return AGREED;
	state->replay->obstacle = NO_ROOM;
	return ran_out_of_room(step) ? ABANDONED : DIVERGED;
}

/* The present step's own call comes first, lest a failure of another show it as blocked. */
static enum replay_end hear_from_all(struct replay_state *state, int64_t until)
{
	enum replay_end end = AGREED;
	const struct process *process;

	for (int pass = 0; pass < 2; pass++)
		for (size_t i = 0; end == AGREED && (process = next_caller(state, &i));)
			if (is_in_present_step(state, process->actor) == (pass == 0))
				end = judge_caller(state, process, until);
	return end;
}

static outcome_mask where_all_still_wait(const struct replay_state *state)
{
	outcome_mask mask = state->outcomes->possible;
	const struct process *process;

	for (size_t i = 0; (process = next_caller(state, &i));)
		mask &= where_still_waiting(state->outcomes, process);
	return mask;
}

/* One who must have returned is preferred to one of several of whom any might have. */
static void blame_a_waiter(struct replay_state *state)
{
	const struct outcomes *outcomes = state->outcomes;
	const struct process *process, *late = next_caller(state, &(size_t){0});

	for (size_t i = 0; (process = next_caller(state, &i));) {
		outcome_mask waiting = where_still_waiting(outcomes, process);

		if (!waiting || (where_still_waiting(outcomes, late) == outcomes->possible))
			late = process;
	}

	outcome_mask excused = where_still_waiting(outcomes, late);
	struct step *step = is_in_present_step(state, late->actor) ? late->actor->pending
								   : new_finish(late->actor);

	judge_ending(state, outcomes->possible & ~excused, late, step);
	if (!excused)
		return;
	clear_expectations(step);
	add_expectation(step, (struct expectation){EXPECT_IN_WORDS, .words = SOME_WAIT_ENDS});
}

static outcome_mask read_all(struct replay_state *state, outcome_mask mask, object_mask objects,
			     unsigned aspects)
{
	for (size_t i = 0; i < state->object_count && mask; i++)
		if (objects >> i & 1)
			mask = read_object(state, mask, &state->objects[i], aspects);
	return mask;
}

static int64_t patience_of(const struct replay_state *state, int64_t least_ms)
{
	int64_t patience = least_ms + TIMES_THE_USUAL * state->replay->usual_ms;

	return patience < patience_ms() ? patience : patience_ms();
}

/* Where only the given steps are judged, a wrong count merely leaves it to time to tell. */
static outcome_mask where_waiters_have_begun(struct replay_state *state, outcome_mask mask,
					     object_mask objects, int64_t waited_ms,
					     bool last_round)
{
	if (state->cannot_count)
		return last_round || waited_ms >= patience_of(state, UNSEEN_MS) ? mask : 0;

	outcome_mask left = read_all(state, mask, objects, 1U << ABOUT_WAITERS);

	if (left)
		return left;
	state->cannot_count = !succeeded(state->replay->divergence.step);
	discard(state->replay->divergence.step);
	return last_round ? mask : 0;
}

enum replay_end poll_until_agreed(struct replay_state *state, object_mask objects, int least_rounds)
{
	struct replay *replay = state->replay;
	int64_t began = monotonic_ms(), until = began + patience_of(state, replay->patience_ms);
	int64_t linger_ms = replay->linger_ms;

	for (int round = 0;; round++) {
		/* Decided first, so that the last reading comes after the time is up. */
		bool last_round = round >= ROUNDS_BEFORE_GIVING_UP && monotonic_ms() >= until;
		enum replay_end end = hear_from_all(state, until);

		if (end != AGREED)
			return end;

		bool in_motion = next_caller(state, &(size_t){0}) != NULL;
		int64_t waited_ms = monotonic_ms() - began;
		outcome_mask fitting = where_all_still_wait(state);

		state->made[state->now]->latest = latest_now(); /* a waiter stamps its time late */

		outcome_mask begun = fitting;

		if (fitting && in_motion && replay->readings != READ_ALL)
			begun = where_waiters_have_begun(state, fitting, objects, waited_ms,
							 last_round);

		outcome_mask left =
			replay->readings == READ_NOTHING
				? begun
				: read_all(state, begun, objects,
					   replay->readings == READ_ALL ? ~0U
									: 1U << ABOUT_CONTENTS);

		if (left && (!in_motion || (round >= least_rounds && !linger_ms))) {
			state->outcomes->possible = left;
			if (replay->longest_wait_ms < waited_ms)
				replay->longest_wait_ms = waited_ms;
			return AGREED;
		}
		if (!left && (!in_motion || last_round)) {
			if (!fitting)
				blame_a_waiter(state);
			replay->divergence.timed_out = in_motion;
			return DIVERGED;
		}
		if (begun && !left)
			discard(replay->divergence.step);
		if (left && linger_ms) {
			nap_us(1000 * linger_ms);
			linger_ms = 0;
		}
		keep_polling(round, INT64_MAX);
	}
}
