/*
 * After a move, waiters return or are counted in their own time. So this polls until the target is
 * in a state that the model allows. A mismatch while nobody is in a call is final at once.
 */
#include "harness/actor/director.h"
#include "harness/actor/waiting.h"
#include "harness/explore/stage.h"
#include "harness/os/clock.h"

enum { ROUNDS_BEFORE_GIVING_UP = 8, TIMES_THE_USUAL = 4 };

static bool is_in_call(enum player player)
{
	const struct actor *actor = living_actor_of(player);

	return actor && actor->pending;
}

static bool anyone_in_call(void)
{
	for (enum player player = 0; player < PLAYERS; player++)
		if (is_in_call(player))
			return true;
	return false;
}

static outcome_mask where_still_waiting(const struct outcomes *outcomes, enum player player)
{
	const struct outcome *outcome;
	outcome_mask mask = 0;

	for (size_t i = 0; (outcome = next_outcome(outcomes, outcomes->possible, &i));)
		if (outcome->endings[player] == NOT_ENDED)
			mask |= (outcome_mask)1 << (i - 1);
	return mask;
}

static bool is_present_move(const struct stage *stage, const struct actor *actor)
{
	return actor->pending == stage->steps[stage->now];
}

/* The step that has the result of an actor's call, or NULL if there is none by then. */
static struct step *hear_from(struct stage *stage, struct actor *actor, int64_t until)
{
	struct step *step = actor->pending;

	if (!is_present_move(stage, actor))
		return await_readable(actor->channel.in, until, false)
			       ? (struct step *)finish(actor)
			       : NULL;
	if (!collect(step, until))
		return NULL;
	step->kind = STEP_CALL;
	return step;
}

/* Those who must return are waited for. */
static enum trial_end hear_from_all(struct stage *stage, int64_t until)
{
	struct outcomes *outcomes = stage->outcomes;

	for (enum player player = 0; player < PLAYERS; player++) {
		if (!is_in_call(player))
			continue;

		bool may_wait = where_still_waiting(outcomes, player);
		struct step *step = hear_from(stage, actor_of(player), may_wait ? 0 : until);

		if (!step)
			continue;
		outcomes->possible = judge_ending(stage, outcomes->possible, player, step);
		if (!outcomes->possible)
			return ran_out_of_room(step) ? ABANDONED : DIVERGED;
	}
	return AGREED;
}

static outcome_mask where_all_still_wait(const struct outcomes *outcomes)
{
	outcome_mask mask = outcomes->possible;

	for (enum player player = 0; player < PLAYERS; player++)
		if (is_in_call(player))
			mask &= where_still_waiting(outcomes, player);
	return mask;
}

/* One who must have returned is preferred to one of several of whom any might have. */
static void blame_a_waiter(struct stage *stage)
{
	const struct outcomes *outcomes = stage->outcomes;
	enum player late = PLAYERS;

	for (enum player player = 0; player < PLAYERS; player++) {
		outcome_mask waiting = where_still_waiting(outcomes, player);

		if (is_in_call(player) &&
		    (!waiting || (late == PLAYERS && waiting != outcomes->possible)))
			late = player;
	}

	struct actor *actor = actor_of(late);
	struct step *step = actor->pending;
	outcome_mask excused = where_still_waiting(outcomes, late);

	if (!is_present_move(stage, actor)) {
		step = new_step(STEP_FINISH, actor, &step->call);
		step->result.ending = BLOCKED;
	}
	judge_ending(stage, outcomes->possible & ~excused, late, step);
	if (excused) {
		stage->trial->divergence.allowed[0] = (struct expectation){.kind = EXPECT_IN_WORDS};
		stage->trial->divergence.allowed_count = 1;
	}
}

static outcome_mask look_at_all(struct stage *stage, outcome_mask mask, unsigned slots)
{
	for (int slot = 0; slot < SLOTS && mask; slot++)
		if (slots >> slot & 1)
			mask = look_at(stage, mask, slot);
	return mask;
}

static int64_t patience_of(const struct trial *trial)
{
	int64_t patience = trial->patience_ms + TIMES_THE_USUAL * trial->usual_ms;

	return patience < patience_ms() ? patience : patience_ms();
}

enum trial_end settle(struct stage *stage, unsigned slots, int least_rounds)
{
	struct trial *trial = stage->trial;
	int64_t began = monotonic_ms(), until = began + patience_of(trial);
	int64_t linger_ms = trial->linger_ms;

	for (int round = 0;; round++) {
		/* Decided first, so that the last look comes after the time is up. */
		bool last_round = round >= ROUNDS_BEFORE_GIVING_UP && monotonic_ms() >= until;
		enum trial_end end = hear_from_all(stage, until);

		if (end != AGREED)
			return end;

		bool in_motion = anyone_in_call();
		int64_t waited_ms = monotonic_ms() - began;
		outcome_mask fitting = where_all_still_wait(stage->outcomes);

		stage->steps[stage->now]->latest = latest_now(); /* a waiter stamps its time late */

		outcome_mask left = look_at_all(stage, fitting, slots);

		if (left && (!in_motion || (round >= least_rounds && !linger_ms))) {
			stage->outcomes->possible = left;
			if (trial->longest_wait_ms < waited_ms)
				trial->longest_wait_ms = waited_ms;
			return AGREED;
		}
		if (!left && (!in_motion || last_round)) {
			if (!fitting)
				blame_a_waiter(stage);
			trial->divergence.timed_out = in_motion;
			return DIVERGED;
		}
		if (fitting && !left)
			discard(trial->divergence.step);
		if (left && linger_ms) {
			nap_us(1000 * linger_ms);
			linger_ms = 0;
		}
		keep_polling(round, INT64_MAX);
	}
}
