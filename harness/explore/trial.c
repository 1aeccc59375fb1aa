#include "harness/explore/trial.h"

#include <string.h>

#include "harness/actor/director.h"
#include "harness/actor/expect.h"
#include "harness/actor/facts.h"
#include "harness/actor/ledger.h"
#include "harness/actor/life.h"
#include "harness/actor/limit.h"
#include "harness/actor/sets.h"
#include "harness/explore/scope.h"
#include "harness/explore/stage.h"
#include "harness/os/clock.h"

enum { ROUNDS_AFTER_HARMLESS_SIGNAL = 4, NAP_US = 5000, MOST_NAPS = 12 };

static struct stage stage;
static struct outcomes outcome_lists[2];
static bool has_called[PLAYERS], has_left[PLAYERS];

static struct outcomes *next_outcomes(void)
{
	return &outcome_lists[stage.outcomes == outcome_lists];
}

/*
 * New ones each time, since a fault may have left the old taken. They differ only in high bits,
 * where a careless comparison does not look.
 */
static void find_keys(key_t keys[KEYS])
{
	release_keys();
	keys[0] = unused_key();
	for (int i = 1; i < KEYS; i++) {
		keys[i] = (key_t)((uint32_t)keys[0] ^ (i == 1 ? 0x10000U : 0x80000000U));
		if (keys[i] == IPC_PRIVATE || !try_key(keys[i]))
			keys[i] = unused_key();
	}
}

static void set_stage(struct trial *trial)
{
	struct scene scene = {0};

	transcript_clear();
	forget_dead_players();
	find_keys(scene.keys);
	for (int limit = 0; limit < LIMITS; limit++)
		scene.limits[limit] = known_limit((enum ipc_limit)limit);
	scene.limits[LIMIT_SEMMNI] = scene.limits[LIMIT_SEMMNS] = 0; /* see ran_out_of_room() */
	cast_players(trial->standard == STANDARD_LINUX, scene.callers);
	stage = (struct stage){.trial = trial, .scene = scene, .outcomes = outcome_lists};
	outcomes_start(stage.outcomes, scene.limits);
	memset(has_called, 0, sizeof(has_called));
	trial->divergence = (struct divergence){.symptom = NO_SYMPTOM};
}

static void clear_stage(enum trial_end end)
{
	if (end == DIVERGED)
		record(stage.trial->divergence.step);
	for (enum player player = 0; player < PLAYERS; player++) {
		const struct actor *actor = living_actor_of(player);

		if (actor && (actor->pending || has_left[player]))
			kill_player(player);
		has_left[player] = false;
	}
	remove_own_sets();
}

/* The slot of the existing set that a call is about, or -1. */
static int slot_meant(const struct move *move)
{
	if (move->kind != MOVE_SEMGET)
		return move->naming == BY_ID && stage.scene.slots[move->slot].live ? move->slot
										   : -1;
	for (int slot = 0; slot < SLOTS && move->key; slot++)
		if (stage.scene.slots[slot].live && stage.sets[slot].key == move->key)
			return slot;
	return -1;
}

static bool is_possible(const struct move *move)
{
	const struct actor *actor = living_actor_of(move->player);
	bool waits = actor && actor->pending;

	if (has_left[move->player])
		return false;
	if (is_call(move))
		return !waits;
	if (move->kind == MOVE_LEAVE_NAMESPACE &&
	    !(stage.scene.callers[move->player].privileges & PRIVILEGE_CONTROL))
		return false;
	if (!actor || !has_called[move->player])
		return false;
	return consequence_of(move) != AN_EXIT ? waits : move->kind == MOVE_SIGNAL || !waits;
}

static bool needs_known_values(const struct move *move)
{
	return move->kind == MOVE_SEMOP ||
	       (move->kind == MOVE_SEMCTL && (move->command == GETVAL || move->command == GETALL));
}

static trait_set traits_of(const struct move *move, const struct call *call, int slot)
{
	trait_set traits = traits_of_move(move, call, &stage.scene);

	if (slot >= 0) {
		struct sem_status status = status_in_model(&stage, stage.outcomes->possible, slot);

		traits |= traits_of_caller(&stage.scene.callers[move->player], &status,
					   is_command(call, IPC_SET) || is_command(call, IPC_RMID));
		traits |= move->kind == MOVE_SEMGET ? TRAIT(WITH_OPENING) : 0;
	}
	return traits;
}

/* What the model expects of a call adds to its traits, or rules it out. */
static bool foresee(const struct move *move, const struct call *call, int slot, trait_set *traits)
{
	const struct outcomes *next = next_outcomes();

	for (const struct outcome *outcome = next->all; outcome < next->all + next->count;
	     outcome++) {
		if (outcome->reply.blocked)
			*traits |= TRAIT(WITH_WAIT) |
				   (call->count > 1 ? TRAIT(WITH_BLOCKED_ARRAY) : 0);
		if (move->kind == MOVE_SEMGET && slot < 0 && !outcome->reply.error &&
		    stage.scene.slots[move->slot].live)
			return false;
	}
	return !(*traits & TRAIT(WITH_WAIT)) || can_count_waiters(&stage, slot);
}

static struct step *make_event(const struct move *move)
{
	struct actor *actor = actor_of(move->player);
	time_t earliest = earliest_now();

	if (move->kind == MOVE_EXIT)
		exit_actor(actor);
	else if (move->kind == MOVE_QUICK_EXIT)
		quick_exit_actor(actor);
	else if (move->kind == MOVE_SIGNAL)
		signal_actor(actor, move->signal);
	else
		enter_new_namespace(actor);
	has_left[move->player] = move->kind == MOVE_LEAVE_NAMESPACE;
	has_called[move->player] = consequence_of(move) != AN_EXIT;

	struct step *step = transcript.steps[transcript.count - 1];

	step->earliest = earliest;
	step->latest = latest_now();
	return step;
}

/* A semop is left to settle(). The others never block, so they get the director's full patience. */
static struct step *make_call(const struct move *move, const struct call *call)
{
	struct actor *actor = actor_of(move->player);
	struct step *step =
		move->kind == MOVE_SEMOP ? send_call(actor, STEP_BEGIN, *call) : ask(actor, *call);

	has_called[move->player] = true;
	stage.trial->tally.calls++;
	if (move->kind != MOVE_SEMOP && step->result.ending == RETURNED &&
	    stage.trial->usual_ms < (step->ended_us - step->began_us) / 1000)
		stage.trial->usual_ms = (step->ended_us - step->began_us) / 1000;
	record(step);
	return step;
}

/* Brings the slots up to date after a semget or semctl that the model allows. */
static void follow_sets(const struct move *move, const struct step *step, int slot)
{
	if (!succeeded(step))
		return;
	if (is_command(&step->call, IPC_RMID))
		stage.scene.slots[slot].live = false;
	if (is_command(&step->call, SETALL))
		stage.sets[slot].values_unknown = false;
	if (move->kind != MOVE_SEMGET || slot >= 0)
		return;
	stage.scene.slots[move->slot] =
		(struct slot){true, (int)step->result.value, step->call.nsems};
	stage.sets[move->slot] = (struct set_notes){
		.model_id = first_outcome(stage.outcomes)->reply.value,
		.key = move->key,
		.maker = move->player,
		.values_unknown = stage.overlooked >> WRONG_FIRST_VALUES & 1,
		.is_new = true,
	};
}

static unsigned live_slots(void)
{
	unsigned slots = 0;

	for (int slot = 0; slot < SLOTS; slot++)
		slots |= (unsigned)stage.scene.slots[slot].live << slot;
	return slots;
}

static enum trial_end make_move(const struct move *move, const struct call *call, int slot)
{
	struct outcomes *outcomes = stage.outcomes = next_outcomes();
	struct step *step = stage.steps[++stage.now] =
		call ? make_call(move, call) : make_event(move);
	unsigned slots_before = live_slots();

	stage.trial->tally.moves++;
	if (call && move->kind != MOVE_SEMOP) {
		outcomes->possible = judge_ending(&stage, outcomes->possible, move->player, step);
		if (!outcomes->possible)
			return ran_out_of_room(step) ? ABANDONED : DIVERGED;
		follow_sets(move, step, slot);
	}

	unsigned slots = slot >= 0 ? 1U << slot : live_slots() & ~slots_before;

	return settle(&stage, slots ? slots : live_slots(),
		      consequence_of(move) == NOTHING ? ROUNDS_AFTER_HARMLESS_SIGNAL : 0);
}

/* Whether no reading could tell apart the timestamps of two steps. The newest is yet to be made. */
static bool in_same_seconds(time_t one, time_t other)
{
	if (one == other || one == 0 || other == 0 || one > stage.now || other > stage.now)
		return one == other;
	return stage.steps[one]->earliest == stage.steps[other]->earliest &&
	       stage.steps[one]->latest == stage.steps[other]->latest;
}

static enum trial_end play(const struct move *move)
{
	struct trial *trial = stage.trial;
	struct ipc_caller *caller = &stage.scene.callers[move->player];
	struct happening happening = {consequence_of(move), caller, .now = stage.now + 1,
				      .same_time = in_same_seconds};
	struct call room, *call = is_call(move) ? &room : NULL;
	int slot = call ? slot_meant(move) : -1;

	if (!is_possible(move) || (call && !call_for(move, &stage.scene, call)) ||
	    (slot >= 0 && stage.sets[slot].values_unknown && needs_known_values(move)))
		return AGREED;

	trait_set traits = traits_of(move, call, slot);

	caller->pid = actor_of(move->player)->pid;
	if (call)
		happening.request = request_for(call, slot >= 0 ? stage.sets[slot].model_id : -1);

	bool followed =
		outcomes_follow(stage.outcomes, &happening, trial->freedom, next_outcomes());

	if (next_outcomes()->met & latitudes_that_are(UNBOUND, trial->standard))
		return AGREED;
	if (!followed)
		return ABANDONED;
	if ((call && !foresee(move, call, slot, &traits)) ||
	    !within_scope(trial->standard, move, call, traits) ||
	    leads_to_known_fault(trial->faults, stage.history | traits))
		return AGREED;
	if (move->in_next_second)
		await_next_second();
	/* Just after the second changes, either timestamp would pass, so that moment is sat out. */
	for (int round = 0; earliest_now() != latest_now() && round < MOST_NAPS; round++)
		nap_us(NAP_US);
	stage.traits = stage.history | traits;
	stage.history = stage.traits & LASTING_TRAITS;
	stage.overlooked = symptoms_beyond_scope(trial->standard) |
			   known_symptoms(trial->faults, stage.history);
	trial->met = next_outcomes()->met;
	if (traits & MANUALS_TRAITS)
		trial->divergence.of_manuals =
			traits & (MANUALS_TRAITS | TRAIT(WITH_SEMCTL) | TRAIT(WITH_SEMOP));
	return make_move(move, call, slot);
}

/* Where a new set's values are not promised, its maker sets them, as a portable program would. */
static enum trial_end break_in(int slot)
{
	struct set_notes *set = &stage.sets[slot];
	struct move clearing = {MOVE_SEMCTL, set->maker, slot, .command = SETALL};
	trait_set history = stage.history;
	latitude_set met = stage.trial->met;

	set->is_new = false;

	enum trial_end end = set->values_unknown ? play(&clearing) : AGREED;

	stage.history = history;
	stage.trial->met = met;
	return end;
}

enum trial_end run_trial(struct trial *trial, const struct sequence *sequence)
{
	enum trial_end end = AGREED;

	set_stage(trial);
	for (size_t i = 0; i < sequence->count && end == AGREED && monotonic_ms() < trial->until;
	     i++) {
		const struct move *move = &sequence->moves[i];

		trial->divergence.move = i;
		trial->met = 0;
		end = play(move);
		if (end == AGREED && stage.sets[move->slot].is_new)
			end = break_in(move->slot);
		if (end == AGREED && !trial->departures) {
			trial->departures = certain_departures(stage.outcomes);
			trial->departed_at = i;
		}
	}
	clear_stage(end);
	return end;
}
