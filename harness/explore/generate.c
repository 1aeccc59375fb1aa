/* Which step comes next. It leans toward several waiters, work for exit and objects given away. */
#include "harness/explore/generate.h"

#include <limits.h>
#include <sys/ipc.h>

#include "harness/diagnose/features.h"
#include "harness/diagnose/outcomes.h"
#include "harness/diagnose/weight.h"
#include "harness/step/symbols.h"

enum { STEPS_BEFORE_REMOVAL = 48, PROCESSES = COUNT_OF(plain_names), MOST_WAITERS = 3 };
enum { HIGH_BIT_OF_ID = 0x8000 }; /* it finds the object if a sequence number goes unchecked */

/* They differ only in high bits, where a careless comparison does not look. */
static const struct value keys[] = {
	{.symbol = "key"},
	{.symbol = "key", .offset = 0x10000},
	{.symbol = "key", .offset = INT_MIN},
};

/* When one ends, another of the same identity takes its place. */
struct process {
	const char *stem, *name;
	struct ipc_caller caller;
	const struct call *wait; /* that it is blocked in, or NULL */
	bool has_work_for_exit;	 /* or may have */
};

struct object {
	struct value id, size; /* no symbol for the id if there has been none in this place */
	struct process *maker;
	bool live;
};

struct generation {
	const struct facility *facility;
	struct situation situation;
	struct bindings bindings;
	struct steps steps;
	struct process processes[PROCESSES];
	struct object objects[GENERATED_OBJECTS];
	size_t objects_made;
};

static struct outcomes states[2], *before = &states[0], *after = &states[1];

static bool by_chance(struct generation *generation, int one_in_so_many)
{
	return one_in(&generation->situation.random, one_in_so_many);
}

static struct process *any_process(struct generation *generation)
{
	return &ANY_OF(&generation->situation.random, generation->processes);
}

static void start_process(struct generation *generation, struct process *process)
{
	size_t number = 1;

	while (binding_of(&generation->bindings, KIND_PID, numbered_name(process->stem, number)))
		number++;
	process->name = numbered_name(process->stem, number);
	process->wait = NULL;
	process->has_work_for_exit = false;
	bind_symbol(&generation->bindings, KIND_PID, process->name, process->caller.pid);
}

/* Any but USER, and the last two, which are for special uses. */
static const struct identity *any_other_identity(struct random *random)
{
	int count = 1;

	while (identities[1 + count] != NOBODY)
		count++;
	return identities[1 + below(random, count)];
}

static void choose_theme(struct generation *generation)
{
	struct theme *theme = &generation->situation.theme;

	theme->identities = by_chance(generation, 3);
	theme->keys = by_chance(generation, 3);
	theme->lists = by_chance(generation, 2);
	theme->exits = by_chance(generation, 2);
	theme->waits = by_chance(generation, 2);
	theme->extremes = by_chance(generation, 3);
	theme->mistakes = by_chance(generation, 3);
	for (int i = 0; i < PROCESSES; i++) {
		struct process *process = &generation->processes[i];
		const struct identity *identity =
			!theme->identities ? USER
			: i == 0	   ? CREATOR
					   : any_other_identity(&generation->situation.random);

		process->stem = identity == USER ? plain_names[i] : identity->name;
		process->caller = caller_with(identity);
		process->caller.pid = i + 1;
		process->caller.thread = i;
		start_process(generation, process);
	}
}

/* False if the model cannot take it. Either way, nothing has changed yet. */
static bool try_step(struct generation *generation, const struct process *process,
		     struct step *step)
{
	if (is_call(step) && (process->wait || !resolve_call(&generation->bindings, &step->call)))
		return false;
	return outcomes_follow(
		before, &(struct model_step){step, &process->caller, id_of(&step->call), .now = 1},
		NO_FREEDOM, after);
}

static bool may_wait(const struct generation *generation)
{
	int waiters = 0;

	for (int i = 0; i < PROCESSES; i++)
		waiters += generation->processes[i].wait != NULL;
	return generation->situation.theme.waits && waiters < MOST_WAITERS;
}

static void forbid_waiting(struct call *call)
{
	struct part part;

	for (size_t i = 0; part_of_call(call, i, &part); i++)
		if (part.kind == KIND_FLAGS)
			part.value->number |= IPC_NOWAIT;
}

static bool creates_object(const struct generation *generation, const struct step *step)
{
	const struct result *result = &after->all[0].result;

	for (int i = 0; i < GENERATED_OBJECTS; i++)
		if (generation->objects[i].live &&
		    generation->objects[i].id.number == result->value.number)
			return false;
	return does(&step->call, GETS) && !result->error;
}

static void follow_objects(struct generation *generation, struct process *process,
			   struct object *place, struct step *step)
{
	const struct result *result = &after->all[0].result;

	if (creates_object(generation, step)) {
		step->creates =
			numbered_name(generation->facility->symbol, ++generation->objects_made);
		*place = (struct object){{result->value.number, .symbol = step->creates},
					 argument_of(&step->call, KIND_SIZE),
					 process,
					 true};
		bind_symbol(&generation->bindings, KIND_ID, step->creates, result->value.number);
	}
	if (does(&step->call, REMOVES) && !result->error)
		place->live = false;
}

static void follow_processes(struct generation *generation, struct process *process,
			     const struct step *step)
{
	const struct outcome *outcome = &after->all[0];

	process->has_work_for_exit |= (features_of_step(step, LONG_MAX, false) &
				       features_that(generation->facility, SHOWS_AT_EXIT)) != 0;
	if (outcome->result.ending == BLOCKED)
		process->wait = &step->call;
	if (is_exit_to_the_model(step))
		start_process(generation, process);
	for (int i = 0; i < PROCESSES; i++)
		if (outcome->endings[i] != NOT_ENDED)
			generation->processes[i].wait = NULL;
}

/* Adds it if it can. An object that it makes goes in that place, which must be free. */
static void propose(struct generation *generation, struct process *process, struct object *place,
		    struct step *step)
{
	struct outcomes *spare = before;
	bool possible = try_step(generation, process, step);

	if (possible && after->all[0].result.ending == BLOCKED && !may_wait(generation)) {
		forbid_waiting(&step->call);
		try_step(generation, process, step);
	}
	if (!possible || (place->live && creates_object(generation, step))) {
		free_step(step);
		return;
	}
	follow_objects(generation, process, place, step);
	follow_processes(generation, process, step);
	add_step(&generation->steps, step);
	before = after;
	after = spare;
	generation->situation.model = before->all[0].model;
}

static void propose_call(struct generation *generation, struct process *process,
			 struct object *place, struct call call)
{
	propose(generation, process, place, new_step(STEP_CALL, process->name, &call));
	list_free(&call.list);
}

/* An exit costs a fork, so it is kept for those whose end can show something. */
static enum step_kind any_event(struct generation *generation, const struct process *process)
{
	static const enum step_kind for_waiters[] = {STEP_CAUGHT_SIGNAL, STEP_CAUGHT_SIGNAL,
						     STEP_CAUGHT_SIGNAL, STEP_IGNORED_SIGNAL,
						     STEP_MASKED_SIGNAL, STEP_KILL};

	if (process->wait)
		return ANY_OF(&generation->situation.random, for_waiters);
	if ((process->caller.privileges & PRIVILEGE_CONTROL) && by_chance(generation, 2))
		return STEP_NEW_NAMESPACE;
	if (by_chance(generation, 4))
		return by_chance(generation, 2) ? STEP_KILL : STEP_FATAL_SIGNAL;
	return by_chance(generation, 4) ? STEP_QUICK_EXIT : STEP_EXIT;
}

static int any_mode(struct generation *generation)
{
	static const int modes[] = {0600, 0660, 0666, 0400, 0200, 0060, 0040, 0020,
				    0006, 0004, 0002, 0606, 0066, 0644, 0111, 0};

	if (!generation->situation.theme.identities && !by_chance(generation, 8))
		return 0600;
	if (by_chance(generation, 3))
		return below(&generation->situation.random, 01000);
	return ANY_OF(&generation->situation.random, modes);
}

static struct call get_with(struct generation *generation, bool has_key, bool to_create, int flags)
{
	struct call call = get_call(generation->facility, IPC_PRIVATE, 0, flags);

	if (has_key)
		call = with_argument(call, KIND_KEY, ANY_OF(&generation->situation.random, keys));
	return with_argument(
		call, KIND_SIZE,
		generation->facility->generator->size(&generation->situation, to_create));
}

static struct call any_creation(struct generation *generation)
{
	bool has_key = generation->situation.theme.keys && !by_chance(generation, 4);
	int flags = any_mode(generation);

	if (has_key || !by_chance(generation, 8))
		flags |= by_chance(generation, 4) ? IPC_CREAT | IPC_EXCL : IPC_CREAT;
	return get_with(generation, has_key, true, flags);
}

static struct call any_get(struct generation *generation)
{
	static const int ways[] = {0, 0, IPC_CREAT, IPC_CREAT, IPC_EXCL, IPC_CREAT | IPC_EXCL};
	static const int asked[] = {0,	  0,	0400, 0200, 0600, 0040,
				    0020, 0004, 0002, 0444, 0222, 0666};
	int flags = ANY_OF(&generation->situation.random, ways);

	flags |= ANY_OF(&generation->situation.random, asked);
	return get_with(generation, !by_chance(generation, 8), false, flags);
}

static struct call call_on(const struct generation *generation, enum effect effect,
			   const struct object *object)
{
	return with_argument(call_that(generation->facility, effect, 0), KIND_ID, object->id);
}

/* Mostly to OWNER, round whom and CREATOR the other identities are built. */
static struct value any_owner(struct generation *generation)
{
	const struct identity *usual = generation->situation.theme.identities ? OWNER : USER;

	if (by_chance(generation, 4))
		usual = identity_of_process(any_process(generation)->name);
	return (struct value){.symbol = usual->name};
}

static struct call any_change_of_owner(struct generation *generation, const struct object *object)
{
	struct call call = call_on(generation, SETS_OWNER, object);

	call = with_argument(call, KIND_UID, any_owner(generation));
	call = with_argument(call, KIND_GID, any_owner(generation));
	return with_argument(call, KIND_MODE, plain(any_mode(generation)));
}

static struct situation *situation_of(struct generation *generation, const struct object *object)
{
	generation->situation.id = object->id;
	generation->situation.size = object->size;
	return &generation->situation;
}

static struct object *object_of_wait(struct generation *generation, const struct call *wait)
{
	struct object *object = generation->objects;

	while (!object->live || object->id.number != id_of(wait))
		object++;
	return object;
}

static void add_mistake(struct generation *generation, const struct object *object,
			struct call *call)
{
	struct value wrong_id = {.symbol = object->id.symbol, .offset = HIGH_BIT_OF_ID};

	if (by_chance(generation, 5))
		*call = with_argument(*call, KIND_ID,
				      by_chance(generation, 2) ? plain(-1) : wrong_id);
	else
		generation->facility->generator->spoil(situation_of(generation, object), call);
}

static void propose_use(struct generation *generation, struct process *process,
			struct object *object)
{
	const struct generator *generator = generation->facility->generator;
	const struct call *wait = any_process(generation)->wait;
	bool identities_matter = generation->situation.theme.identities;
	struct call call;

	if (by_chance(generation, identities_matter ? 6 : 30)) {
		process = by_chance(generation, 3) ? process : object->maker;
		call = any_change_of_owner(generation, object);
	} else if (by_chance(generation, identities_matter ? 20 : 40)) {
		call = call_on(generation, REMOVES, object);
	} else if (wait && by_chance(generation, 2)) {
		object = object_of_wait(generation, wait);
		call = generator->release(situation_of(generation, object), wait);
	} else {
		call = generator->use(situation_of(generation, object));
	}
	if ((call.form->oddities >> JUNK_BYTES & 1) && by_chance(generation, 3))
		call.oddity = JUNK_BYTES;
	if (generation->situation.theme.mistakes && by_chance(generation, 3))
		add_mistake(generation, object, &call);
	propose_call(generation, process, object, call);
}

static void propose_any_step(struct generation *generation)
{
	struct process *process = any_process(generation);
	struct object *place = by_chance(generation, 4)
				       ? &ANY_OF(&generation->situation.random, generation->objects)
				       : generation->objects;

	if (by_chance(generation, process->wait ? 6 : process->has_work_for_exit ? 12 : 400)) {
		propose(generation, process, place,
			new_event(any_event(generation, process), process->name));
	} else if (generation->situation.theme.keys && by_chance(generation, 4)) {
		propose_call(generation, process, place, any_get(generation));
	} else if (place->live || (place->id.symbol && by_chance(generation, 3))) {
		propose_use(generation, process, place);
	} else {
		process = by_chance(generation, 4) ? process : generation->processes;
		propose_call(generation, process, place, any_creation(generation));
	}
}

/* By its maker, who is first roused if need be. */
static void remove_object(struct generation *generation, struct object *object)
{
	struct process *maker = object->maker;

	if (maker->wait)
		propose(generation, maker, object, new_event(STEP_CAUGHT_SIGNAL, maker->name));
	propose_call(generation, maker, object, call_on(generation, REMOVES, object));
}

struct steps generate(const struct facility *facility, uint32_t seed, uint64_t number)
{
	struct generation generation = {facility,
					.situation.random = {(uint64_t)seed << 32 ^ number}};

	bind_limits(&generation.bindings, facility->generator->limits);
	bind_identities(&generation.bindings);
	bind_symbol(&generation.bindings, KIND_KEY, keys[0].symbol, 1);
	outcomes_start(before, facility->generator->limits);
	generation.situation.model = before->all[0].model;
	choose_theme(&generation);
	while (generation.steps.count < STEPS_BEFORE_REMOVAL)
		propose_any_step(&generation);
	for (int i = 0; i < GENERATED_OBJECTS; i++)
		if (generation.objects[i].live)
			remove_object(&generation, &generation.objects[i]);
	/* A key that stays taken shows only when it is asked for. */
	for (size_t i = 0; generation.situation.theme.keys && i < COUNT_OF(keys); i++)
		propose_call(
			&generation, generation.processes, generation.objects,
			with_argument(get_call(facility, IPC_PRIVATE, 0, 0), KIND_KEY, keys[i]));
	free_bindings(&generation.bindings);
	return generation.steps;
}
