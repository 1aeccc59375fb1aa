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
	bool waits; /* or may, by the model */
};

static struct replay_state state;
static struct outcomes outcome_lists[2];

static struct outcomes *next_outcomes(void)
{
	return &outcome_lists[state.outcomes == outcome_lists];
}

static void begin(struct replay *replay, const struct steps *steps)
{
	long limits[LIMITS];

	clear_transcript();
	release_keys(); /* a fault may have left the old ones taken */
	free_bindings(&state.bindings);
	free(state.made);
	state = (struct replay_state){
		.replay = replay,
		.outcomes = outcome_lists,
		.beyond_scope = features_beyond_scope(replay->facility, the_system.standard),
		.made = allocate(2 * steps->count + 1, sizeof(struct step *)),
	};
	/* Where the steps' own results alone are judged, nothing rests on what a count shows. */
	if (replay->readings != READ_ALL)
		state.beyond_scope &= ~features_from(replay->facility, POSIX2024);
	begin_processes(&state, steps);
	known_limits(limits);
	bind_limits(&state.bindings, limits);
	for (const struct identity *const *identity = identities; *identity; identity++) {
		struct ipc_caller ids =
			caller_here(identity_in_scope(*identity, the_system.standard));

		/* An object can be given to ids that no process here can take. */
		if (replay->readings != READ_ALL && *identity != USER && able(NEEDS_OTHER_IDS) &&
		    !able(NEEDS_IDENTITIES))
			ids = caller_with(*identity);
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
	end_processes(&state);
	remove_owned_objects();
}

static enum replay_end pass_over(enum replay_end end, const char *obstacle)
{
	state.replay->obstacle = obstacle;
	return state.replay->needs_every_step ? end : AGREED;
}

static enum replay_end abandon(const char *obstacle)
{
	state.replay->obstacle = obstacle;
	return ABANDONED;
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

/* Gives a call its numbers and finds its object. Returns why it means nothing here, or NULL. */
static const char *resolve(struct attempt *attempt)
{
	struct call *call = &attempt->step.call;
	const struct facility *facility = call->form->facility;
	const char *key_name = argument_of(call, KIND_KEY).symbol;
	const struct object *named = object_named(argument_of(call, KIND_ID).symbol);

	if (key_name && !binding_of(&state.bindings, KIND_KEY, key_name))
		bind_symbol(&state.bindings, KIND_KEY, key_name, find_unused_key(facility));
	if (!resolve_call(&state.bindings, call))
		return "an id or limit has no number here, or one that does not fit";

	key_t key = (key_t)number_of(call, KIND_KEY);
	const struct object *object = attempt->object = live_object_for(call);

	if (named && object && object != named)
		return "its id happens to be another's";
	if (object && object->contents_unknown && does(call, USES_CONTENTS))
		return "this standard does not say what a new one holds";
	if (takes(call, KIND_LIST) && call->form->shape->length != KIND_SIZE)
		return call->list.length > LONGEST_JUDGED_LIST ? "the model takes no list so long"
							       : NULL;
	if (takes(call, KIND_LIST) && object)
		list_resize(&call->list, (size_t)object->size);
	if (!key_is_claimed(facility, key) && !claim_if_unused(facility, key))
		return "another program has that key";
	return NULL;
}

static bool has_room_for_an_object(void)
{
	size_t most = state.replay->most_objects;

	return state.object_count < MOST_OBJECTS &&
	       (most == 0 || (size_t)__builtin_popcountll(live_objects()) < most);
}

static void find_features(struct attempt *attempt, bool waits)
{
	const struct call *call = &attempt->step.call;
	const struct object *object = attempt->object;

	attempt->features =
		features_of_step(&attempt->step, object ? object->size : LONG_MAX, waits) |
		feature_if(!object && takes(call, KIND_ID) && id_of(call) >= 0, WITH_UNUSED_ID);
	if (!object)
		return;

	struct result status = status_in_model(&state, state.outcomes->possible, object);

	attempt->features |=
		feature_if(does(call, GETS), WITH_OPENING) |
		features_of_caller(&attempt->process->caller, &status, does(call, CONTROLS));
}

static const char *words_for(feature_set beyond_scope)
{
	static struct buffer words;

	if (!state.replay->needs_every_step)
		return "";
	buffer_clear(&words);
	name_feature(&words, state.replay->facility, __builtin_ctzll(beyond_scope));
	buffer_printf(&words, " takes a later --standard, more privilege or a private namespace");
	return words.data;
}

/* With what the model expects of it. Returns why it must not be made, or NULL. */
static const char *foresee(struct attempt *attempt)
{
	const struct call *call = &attempt->step.call;
	const struct outcomes *next = next_outcomes();
	const struct replay *replay = state.replay;
	bool creates = false;

	for (size_t i = 0; is_call(&attempt->step) && i < next->count; i++) {
		if (next->all[i].result.ending == UNKNOWN_ENDING)
			return "the model takes only timeouts of under a second, or of an hour or more";
		attempt->waits |= next->all[i].result.ending == BLOCKED;
		creates |= does(call, GETS) && !attempt->object && !next->all[i].result.error;
	}
	find_features(attempt, attempt->waits);
	if (attempt->features & state.beyond_scope)
		return words_for(attempt->features & state.beyond_scope);
	if (creates && !has_room_for_an_object())
		return "it makes one object too many";
	if (!call_in_scope(call, attempt->features, the_system.standard,
			   replay->most_objects ? replay->most_objects : 1))
		return "it rests on privileges or room that are not known here";
	if (attempt->waits && !can_count_waiters(&state, attempt->object, call)) {
		if (replay->readings == READ_ALL)
			return "nobody could count it as waiting";
		state.cannot_count = true;
	}
	return leads_to_known_fault(replay->faults, state.history | attempt->features)
		       ? "it leads to a known fault"
		       : NULL;
}

/* One that may wait is left to poll_until_agreed(). The others get our full patience. */
static bool is_left_pending(const struct attempt *attempt)
{
	const struct call *call = &attempt->step.call;

	return does(call, MAY_WAIT) && (attempt->waits || !does(call, MAY_TIME_OUT));
}

static struct step *make_call(const struct attempt *attempt)
{
	struct replay *replay = state.replay;
	struct process *process = attempt->process;
	const struct call *call = &attempt->step.call;
	struct step *step = is_left_pending(attempt) ? send_call(process->actor, STEP_CALL, *call)
						     : ask(process->actor, *call);

	process->has_called = true;
	replay->tally.calls++;
	if (step->result.ending == RETURNED && !does(call, MAY_WAIT) &&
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
	struct step *made = is_call(given) ? make_call(attempt)
					   : make_event(&state, attempt->process->actor, given);

	state.made[++state.now] = made;
	state.replay->tally.steps++;
	if (is_call(given) && !is_left_pending(attempt)) {
		outcomes->possible =
			judge_ending(&state, outcomes->possible, attempt->process, made);
		if (!outcomes->possible)
			return ran_out_of_room(made) ? abandon(NO_ROOM) : DIVERGED;
		if (succeeded(made))
			follow_objects(attempt, made);
	}
	if (state.replay->needs_every_step && given->expected_count > 0 &&
	    given->expected->field == FIELD_KEY && judge_as_stated(&state, given, made) &&
	    made->expected)
		return DIVERGED;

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
	state.overlooked = symptoms_beyond_scope(the_system.standard) | replay->overlooked |
			   known_symptoms(replay->faults, state.history);
	if (features & of_manuals)
		replay->divergence.of_manuals =
			features & (of_manuals | features_that(replay->facility, IS_FUNCTION));
}

/* Such a call only reads, so the model loses nothing by it. */
static enum replay_end try_beyond_model(struct attempt *attempt)
{
	if (!state.replay->needs_every_step)
		return AGREED;
	if (!standard_includes(the_system.standard, LINUX) || the_system.target != &host_target)
		return pass_over(OUT_OF_SCOPE, "it takes the host, and --standard linux");

	struct step *made = make_call(attempt);

	if (!judge_as_stated(&state, &attempt->step, made))
		return pass_over(OUT_OF_SCOPE,
				 "the model lacks this call, and what is expected cannot be told");
	return made->expected ? DIVERGED : AGREED;
}

static enum replay_end try_step(struct attempt *attempt)
{
	static const struct step thread_end = {.kind = STEP_NOTE}; /* nothing, to the model */
	const struct process *process = attempt->process;
	const struct step *step = &attempt->step;
	const char *obstacle = obstacle_to(&state, process, step);

	if (obstacle || (is_call(step) && (obstacle = resolve(attempt))))
		return pass_over(IMPOSSIBLE, obstacle);
	if (does(&step->call, BEYOND_MODEL))
		return try_beyond_model(attempt);

	struct model_step next = {
		process->actor->is_thread && !is_call(step) ? &thread_end : step,
		&process->caller,
		attempt->object ? attempt->object->model_id : -1,
		state.now + 1,
		threads_with(&state, process) & ~((uint64_t)1 << process->caller.thread),
		in_same_seconds,
	};
	bool followed =
		outcomes_follow(state.outcomes, &next, state.replay->freedom, next_outcomes());

	if (next_outcomes()->met & latitudes_that_are(UNBOUNDED, the_system.standard))
		return pass_over(OUT_OF_SCOPE, "this standard allows any outcome");
	if (!followed)
		return abandon("the model has too many outcomes to follow");
	if ((obstacle = foresee(attempt)))
		return pass_over(OUT_OF_SCOPE, obstacle);
	/* Just after the second changes, either timestamp would pass, so that moment is sat out. */
	for (int round = 0; earliest_now() != latest_now() && round < MOST_NAPS; round++)
		nap_us(NAP_US);
	take_features(attempt->features);
	state.replay->met = next_outcomes()->met;
	return make_step(attempt);
}

static enum replay_end replay_step(const struct step *step)
{
	if (step->kind == STEP_REPEAT || step->kind == STEP_OPAQUE)
		return pass_over(OUT_OF_SCOPE, "it is more than one order of calls can show");
	if (step->kind == STEP_NEXT_SECOND && state.object_count > 0)
		await_next_second();
	if (step->kind == STEP_UMASK) {
		use_umask((mode_t)number_of(&step->call, KIND_MODE));
		state.history |= FEATURE(WITH_UMASK);
	}
	if (step->kind == STEP_FINISH || !step->who)
		return AGREED;

	struct attempt attempt = {*step, .process = process_for(&state, step)};

	attempt.step.call.list = list_copy(&step->call.list);

	enum replay_end end = try_step(&attempt);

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

	begin(replay, steps);
	for (size_t i = 0; i < steps->count && end == AGREED &&
			   (!replay->until || monotonic_ms() < replay->until);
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
