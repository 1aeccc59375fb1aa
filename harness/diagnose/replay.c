#include "harness/diagnose/replay.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/ipc.h>

#include "harness/actor/events.h"
#include "harness/actor/removal.h"
#include "harness/actor/system.h"
#include "harness/actor/unused_key.h"
#include "harness/diagnose/replay_state.h"
#include "harness/diagnose/scope.h"
#include "harness/os/clock.h"
#include "harness/util/alloc.h"

enum { ROUNDS_AFTER_HARMLESS_SIGNAL = 4, NAP_US = 5000, MOST_NAPS = 12 };
enum {
	LONGEST_JUDGED_LIST = 1025
}; /* the model's time grows with the square of an array's length */

/* A step on its way from being given to being made. */
struct attempt {
	struct step step; /* resolved; it owns its call's list, and no more */
	struct process *process;
	struct object *object; /* the existing one that it is about, or NULL */
	feature_set features;
};

static struct replay_state state;
static struct outcomes outcome_lists[2];

static struct outcomes *next_outcomes(void)
{
	return &outcome_lists[state.outcomes == outcome_lists];
}

static void begin(struct replay *replay, size_t step_count)
{
	long limits[LIMITS];

	clear_transcript();
	reuse_actors();
	release_keys(); /* a fault may have left the old ones taken */
	free_bindings(&state.bindings);
	free(state.made);
	state = (struct replay_state){
		.replay = replay,
		.outcomes = outcome_lists,
		.beyond_scope = features_beyond_scope(replay->facility, the_system.standard),
		.made = allocate(2 * step_count + 1, sizeof(struct step *)),
	};
	known_limits(limits);
	bind_limits(&state.bindings, limits);
	for (const struct identity *const *identity = identities; *identity; identity++) {
		struct ipc_caller ids =
			caller_here(identity_in_scope(*identity, the_system.standard));

		bind_symbol(&state.bindings, KIND_UID, (*identity)->name, ids.uid);
		bind_symbol(&state.bindings, KIND_GID, (*identity)->name, ids.gid);
	}
	/* Other programs share these: see ran_out_of_room(). */
	limits[replay->facility->object_limit] = limits[replay->facility->total_size_limit] = 0;
	outcomes_start(state.outcomes, limits);
	replay->divergence = (struct divergence){.symptom = ASPECTS};
}

static void end_with(enum replay_end end)
{
	if (end == DIVERGED)
		transcript.failed = record(state.replay->divergence.step);
	for (size_t i = 0; i < state.process_count; i++) {
		struct actor *actor = state.processes[i].actor;

		if (!actor->dead && (actor->pending || actor->has_left_namespace)) {
			send_signal(actor, SIGKILL);
			await_death(actor);
		}
	}
	remove_owned_objects();
}

/* A process starts with its first call. */
static struct process *process_for(const struct step *step)
{
	for (size_t i = 0; i < state.process_count; i++)
		if (same_name(state.processes[i].name, step->who))
			return &state.processes[i];
	if (step->kind != STEP_CALL || state.process_count == MOST_PROCESSES)
		return NULL;

	const struct identity *identity =
		identity_in_scope(identity_of_process(step->who), the_system.standard);
	struct process process = {step->who, spawn_as(identity, step->who),
				  .caller = caller_here(identity)};

	process.caller.pid = process.actor->pid;
	process.caller.thread = (int)state.process_count;
	state.processes[state.process_count] = process;
	return &state.processes[state.process_count++];
}

static bool can_take(const struct process *process, const struct step *step)
{
	if (!process || process->actor->dead || process->actor->has_left_namespace)
		return false;

	bool waits = process->actor->pending != NULL;

	switch (step->kind) {
	case STEP_CALL:
		return !waits && !does(&step->call, BEYOND_MODEL);
	case STEP_NEW_NAMESPACE:
		return process->has_called && !waits &&
		       (process->caller.privileges & PRIVILEGE_CONTROL);
	case STEP_EXIT:
	case STEP_QUICK_EXIT:
		return process->has_called && !waits;
	case STEP_KILL:
	case STEP_FATAL_SIGNAL:
		return process->has_called;
	default:
		return waits && event_form(step->kind) && event_form(step->kind)->command;
	}
}

static object_mask live_objects(void)
{
	object_mask objects = 0;

	for (size_t i = 0; i < state.object_count; i++)
		objects |= (object_mask)state.objects[i].live << i;
	return objects;
}

static struct object *object_named(const char *name)
{
	for (size_t i = state.object_count; name && i-- > 0;)
		if (same_name(state.objects[i].name, name))
			return &state.objects[i];
	return NULL;
}

static struct object *live_object_for(const struct call *call)
{
	key_t key = (key_t)number_of(call, KIND_KEY);

	for (struct object *object = state.objects; object < state.objects + state.object_count;
	     object++)
		if (object->live && (does(call, GETS) ? key != IPC_PRIVATE && object->key == key
						      : object->id == id_of(call)))
			return object;
	return NULL;
}

/* Gives a call its numbers and finds its object. False if it means nothing here. */
static bool resolve(struct attempt *attempt)
{
	struct call *call = &attempt->step.call;
	const struct facility *facility = call->form->facility;
	const char *key_name = argument_of(call, KIND_KEY).symbol;
	const struct object *named = object_named(argument_of(call, KIND_ID).symbol);

	if (key_name && !binding_of(&state.bindings, KIND_KEY, key_name))
		bind_symbol(&state.bindings, KIND_KEY, key_name, find_unused_key(facility));
	if (!resolve_call(&state.bindings, call))
		return false;

	key_t key = (key_t)number_of(call, KIND_KEY);
	const struct object *object = attempt->object = live_object_for(call);

	/* An id that should name nothing must not happen to name another object. */
	if ((named && object && object != named) ||
	    (object && object->contents_unknown && does(call, USES_CONTENTS)))
		return false;
	if (takes(call, KIND_LIST) && call->form->shape->length != KIND_SIZE)
		return call->list.length <= LONGEST_JUDGED_LIST;
	if (takes(call, KIND_LIST) && object)
		list_resize(&call->list, (size_t)object->size);
	return key_is_claimed(facility, key) || claim_if_unused(facility, key);
}

/* Adds what the model expects of it. False if that rules it out. */
static bool find_features(struct attempt *attempt)
{
	const struct call *call = &attempt->step.call;
	const struct object *object = attempt->object;
	const struct outcomes *next = next_outcomes();
	bool waits = false, creates = false;

	for (const struct outcome *outcome = next->all; outcome < next->all + next->count;
	     outcome++) {
		waits |= outcome->result.ending == BLOCKED;
		creates |= does(call, GETS) && !object && !outcome->result.error;
	}
	attempt->features =
		features_of_step(&attempt->step, object ? object->size : LONG_MAX, waits);
	if (!object) {
		attempt->features |=
			feature_if(takes(call, KIND_ID) && id_of(call) >= 0, WITH_UNUSED_ID);
		return !creates ||
		       (state.object_count < MOST_OBJECTS &&
			(size_t)__builtin_popcountll(live_objects()) < state.replay->most_objects);
	}

	struct result status = status_in_model(&state, state.outcomes->possible, object);

	attempt->features |=
		feature_if(does(call, GETS), WITH_OPENING) |
		features_of_caller(&attempt->process->caller, &status, does(call, CONTROLS));
	return !waits || can_count_waiters(&state, object, call);
}

static bool may_be_made(struct attempt *attempt)
{
	return find_features(attempt) && !(attempt->features & state.beyond_scope) &&
	       call_in_scope(&attempt->step.call, attempt->features, the_system.standard,
			     state.replay->most_objects) &&
	       !leads_to_known_fault(state.replay->faults, state.history | attempt->features);
}

static struct step *make_event(struct actor *actor, enum step_kind kind)
{
	if (kind == STEP_EXIT)
		exit_actor(actor);
	else if (kind == STEP_QUICK_EXIT)
		quick_exit_actor(actor);
	else if (kind == STEP_NEW_NAMESPACE)
		enter_new_namespace(actor);
	else
		signal_actor(actor, event_form(kind)->command);

	struct step *step = transcript.steps.all[transcript.steps.count - 1];

	step->latest = latest_now();
	return step;
}

/* One that may wait is left to poll_until_agreed(). The others get our full patience. */
static struct step *make_call(struct process *process, const struct call *call)
{
	struct replay *replay = state.replay;
	struct step *step = does(call, MAY_WAIT) ? send_call(process->actor, STEP_CALL, *call)
						 : ask(process->actor, *call);

	process->has_called = true;
	replay->tally.calls++;
	if (step->result.ending == RETURNED &&
	    replay->usual_ms < (step->ended_us - step->began_us) / 1000)
		replay->usual_ms = (step->ended_us - step->began_us) / 1000;
	return record(step);
}

/* After a call that succeeded, as the model allows. */
static void follow_objects(const struct attempt *attempt, const struct step *made)
{
	const struct call *call = &made->call;

	if (attempt->step.creates)
		bind_symbol(&state.bindings, KIND_ID, attempt->step.creates, returned(made));
	if (attempt->object) {
		attempt->object->live = !does(call, REMOVES);
		attempt->object->contents_unknown &= !does(call, SETS_ALL_CONTENTS);
		return;
	}
	state.objects[state.object_count++] = (struct object){
		.name = attempt->step.creates,
		.id = returned(made),
		.model_id = (int)first_outcome(state.outcomes, state.outcomes->possible)
				    ->result.value.number,
		.key = (key_t)number_of(call, KIND_KEY),
		.size = (long)number_of(call, KIND_SIZE),
		.maker = attempt->process->actor->identity,
		.live = true,
		.is_new = true,
		.contents_unknown = state.overlooked >> ABOUT_FIRST_CONTENTS & 1,
	};
}

static enum replay_end make_step(const struct attempt *attempt)
{
	const struct step *given = &attempt->step;
	struct outcomes *outcomes = state.outcomes = next_outcomes();
	object_mask before = live_objects();
	struct step *made = is_call(given) ? make_call(attempt->process, &given->call)
					   : make_event(attempt->process->actor, given->kind);

	state.made[++state.now] = made;
	state.replay->tally.steps++;
	if (is_call(given) && !does(&given->call, MAY_WAIT)) {
		outcomes->possible =
			judge_ending(&state, outcomes->possible, attempt->process, made);
		if (!outcomes->possible)
			return ran_out_of_room(made) ? ABANDONED : DIVERGED;
		if (succeeded(made))
			follow_objects(attempt, made);
	}

	object_mask objects = attempt->object ? (object_mask)1 << (attempt->object - state.objects)
					      : live_objects() & ~before;

	return poll_until_agreed(&state, objects ? objects : live_objects(),
				 attempt->features & FEATURE(WITH_HARMLESS_SIGNAL)
					 ? ROUNDS_AFTER_HARMLESS_SIGNAL
					 : 0);
}

/* Whether no reading could tell apart the timestamps of two steps. The newest is yet to be made. */
static bool in_same_seconds(time_t one, time_t other)
{
	if (one == other || one == 0 || other == 0 || one > state.now || other > state.now)
		return one == other;
	return state.made[one]->earliest == state.made[other]->earliest &&
	       state.made[one]->latest == state.made[other]->latest;
}

static void take_features(feature_set features)
{
	struct replay *replay = state.replay;
	feature_set of_manuals = features_from(replay->facility, MANUALS);

	state.features = state.history | features;
	state.history = state.features & features_that(replay->facility, LASTS);
	state.overlooked = symptoms_beyond_scope(the_system.standard) |
			   known_symptoms(replay->faults, state.history);
	if (features & of_manuals)
		replay->divergence.of_manuals =
			features & (of_manuals | features_that(replay->facility, IS_FUNCTION));
}

static enum replay_end try_step(struct attempt *attempt)
{
	if (!can_take(attempt->process, &attempt->step) ||
	    (is_call(&attempt->step) && !resolve(attempt)))
		return AGREED;

	struct model_step next = {&attempt->step, &attempt->process->caller,
				  attempt->object ? attempt->object->model_id : -1, state.now + 1,
				  in_same_seconds};
	bool followed =
		outcomes_follow(state.outcomes, &next, state.replay->freedom, next_outcomes());

	if (next_outcomes()->met & latitudes_that_are(UNBOUNDED, the_system.standard))
		return AGREED;
	if (!followed)
		return ABANDONED;
	if (!may_be_made(attempt))
		return AGREED;
	/* Just after the second changes, either timestamp would pass, so that moment is sat out. */
	for (int round = 0; earliest_now() != latest_now() && round < MOST_NAPS; round++)
		nap_us(NAP_US);
	take_features(attempt->features);
	state.replay->met = next_outcomes()->met;
	return make_step(attempt);
}

static enum replay_end replay_step(const struct step *step)
{
	struct attempt attempt = {*step, .process = process_for(step)};
	enum replay_end end = AGREED;

	attempt.step.call.list = list_copy(&step->call.list);
	if (step->kind == STEP_NEXT_SECOND)
		await_next_second();
	else
		end = try_step(&attempt);
	list_free(&attempt.step.call.list);
	return end;
}

/* Where a new object's contents are not promised, its maker sets them, as a portable program would.
 */
static enum replay_end clear_if_new(const char *maker)
{
	struct object *object = &state.objects[state.object_count ? state.object_count - 1 : 0];
	bool is_due = object->is_new && object->contents_unknown;

	object->is_new = false;
	if (!is_due)
		return AGREED;

	struct step clearing = {STEP_CALL, maker,
				.call = state.replay->facility->clear(object->id, object->size)};
	feature_set history = state.history;
	latitude_set met = state.replay->met;
	enum replay_end end = replay_step(&clearing);

	list_free(&clearing.call.list);
	state.history = history;
	state.replay->met = met;
	return end;
}

enum replay_end replay_steps(struct replay *replay, const struct steps *steps)
{
	enum replay_end end = AGREED;

	begin(replay, steps->count);
	for (size_t i = 0; i < steps->count && end == AGREED && monotonic_ms() < replay->until;
	     i++) {
		replay->divergence.index = i;
		replay->met = 0;
		end = replay_step(steps->all[i]);
		if (end == AGREED)
			end = clear_if_new(steps->all[i]->who);
		if (end == AGREED && !replay->departures) {
			replay->departures = certain_departures(state.outcomes);
			replay->departed_at = i;
		}
	}
	end_with(end);
	return end;
}
