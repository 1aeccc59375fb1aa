/* What the steps need: which objects are ours, who must be a process, and with what rights. */
#include <errno.h>
#include <sys/ipc.h>

#include "harness/diagnose/program_parts.h"
#include "harness/util/alloc.h"

enum { MOST_ENTRIES = 2000, MOST_OBJECTS = 200, MOST_PROCESSES = 100 };

bool expects(const struct step *step, enum expected kind)
{
	for (size_t i = 0; i < step->expected_count; i++)
		if (step->expected[i].kind == kind)
			return true;
	return false;
}

bool expects_only_errors(const struct step *step)
{
	for (size_t i = 0; i < step->expected_count; i++)
		if (step->expected[i].kind != EXPECT_ERROR)
			return false;
	return true;
}

static struct process *process_named(struct writer *writer, const char *name)
{
	struct process *process = find_process(writer, name);

	if (process)
		return process;
	process = &writer->processes[writer->process_count++];
	*process = (struct process){name, .identity = identity_of_process(name), .leader = process};
	writer->needs_identities |= process->identity != USER && process->identity != INVOKER;
	return process;
}

static bool has_object(const struct writer *writer, const struct call *get)
{
	struct value key = argument_of(get, KIND_KEY);

	for (size_t i = 0; i < writer->object_count && key.number != IPC_PRIVATE; i++) {
		const struct object *object = &writer->objects[i];

		if (object->is_ours && object->removed_at == SIZE_MAX &&
		    object->facility == get->form->facility && same_value(object->key, key))
			return true;
	}
	return false;
}

/* An id that comes where nothing should have been made may be another program's. */
static void plan_get(struct writer *writer, struct entry *entry, bool should_succeed)
{
	const struct step *step = entry->step;
	const struct call *call = &step->call;
	struct value key = argument_of(call, KIND_KEY);
	bool is_ours = should_succeed && asks_to_create(call) && !has_object(writer, call) &&
		       !entry->process->leader->has_left_namespace;

	writer->needs_namespace |= !key.symbol && key.number != IPC_PRIVATE;
	if (!is_ours && (!step->creates || entry == writer->last))
		return;
	entry->makes = &writer->objects[writer->object_count++];
	*entry->makes = (struct object){
		.facility = call->form->facility,
		.symbol = entry == writer->last ? NULL : step->creates,
		.member = numbered(writer, call->form->facility->symbol, writer->object_count),
		.key = key,
		.size = argument_of(call, KIND_SIZE),
		.maker = entry->process->identity,
		.is_ours = is_ours,
		.made_at = (size_t)(entry - writer->entries),
		.removed_at = SIZE_MAX};
	share(writer, entry->makes->member, "-1");
}

static void plan_use(struct writer *writer, struct entry *entry, struct object *object)
{
	const struct step *step = entry->step;
	const struct call *call = &step->call;
	struct value id = argument_of(call, KIND_ID);

	if (!object || id.offset || !object->is_ours)
		writer->needs_namespace |= id.number >= 0;
	else if (object->removed_at != SIZE_MAX || entry->process->leader->has_left_namespace)
		writer->needs_namespace |= could_change_object(call);
	else
		entry->uses = object;
	if (entry->uses && does(call, REMOVES)) {
		entry->uses->may_be_removed = true;
		if (succeeded(step) && entry != writer->last)
			entry->uses->removed_at = (size_t)(entry - writer->entries);
	}
}

static bool plan_call(struct writer *writer, struct entry *entry)
{
	struct step *step = entry->step;
	struct call *call = &step->call;
	const struct facility *facility = call->form->facility;
	struct object *object = object_named(writer, argument_of(call, KIND_ID).symbol);
	bool is_last = entry == writer->last;
	size_t known = 0;

	if (!facility->code)
		return complain(writer->why_not, "it rests on files");
	if (!rename_in_call(writer, call) || (is_last && !rename_in_expectations(writer, step)))
		return false;
	if (!facility->code->of_call(call).text)
		return complain(writer->why_not, "it has a number that means more on some systems");
	while (known < MOST_FACILITIES - 1 && writer->facilities[known] &&
	       writer->facilities[known] != facility)
		known++;
	writer->facilities[known] = facility;
	if (step->result.ending == UNKNOWN_ENDING)
		step->result.ending = RETURNED;
	writer->needs_linux |= facility->code->of_call(call).linux_only;
	writer->names_owners |= does(call, SETS_OWNER);
	writer->permission_matters |= failed_with(step, EACCES) || failed_with(step, EPERM);
	entry->process->changes_things |= !does(call, ONLY_READS | GETS);
	if (step->kind == STEP_FINISH)
		return true;
	if (does(call, GETS)) {
		plan_get(writer, entry, is_last ? !expects_only_errors(step) : succeeded(step));
	} else if (takes(call, KIND_ID)) {
		plan_use(writer, entry, object);
	} else if (call->form->returns == KIND_ID) {
		entry->finds = object_named(writer, step->result.value.symbol);
		writer->needs_namespace = true;
	}
	return true;
}

/* Pairs each call that blocks with its finish. */
static bool plan_wait(struct writer *writer, struct entry *entry)
{
	struct process *process = entry->process;
	const struct step *step = entry->step;
	bool goes_on = entry != writer->last && step->result.ending != RETURNED;

	if (goes_on && (step->result.ending == DIED || !does(&step->call, MAY_WAIT) ||
			(step->kind == STEP_CALL && step->result.ending == HUNG)))
		return complain(writer->why_not, "an earlier call did not return");
	if (step->kind == STEP_FINISH) {
		if (!process->wait || process->wait->step->call.form != step->call.form)
			return complain(writer->why_not, "'%s' is not in that call", process->name);
		if (goes_on)
			return true;
		entry->begin = process->wait;
		entry->begin->finish = entry;
	}
	entry->blocks = goes_on;
	process->is_apart |= goes_on;
	process->wait = goes_on ? entry : NULL;
	return true;
}

static bool plan_event(struct writer *writer, struct entry *entry)
{
	struct process *process = entry->process;
	const struct step *step = entry->step;
	bool is_thread = process->leader != process;

	process->is_apart = true;
	if (step->call.form->command) { /* a signal is sent to the whole process */
		process = entry->process = process->leader;
		pid_member(writer, process);
	}
	process->events |= 1U << step->kind;
	if (step->kind == STEP_EXEC && (is_thread || process->events >> STEP_THREAD & 1))
		return complain(writer->why_not, "it has an exec among threads");
	if (ends_process(step) && process->parent && process->parent->wait)
		return complain(writer->why_not, "a child ends while its parent is in a call");
	if (ends_process(step) && process->parent && process->parent->leader->has_ended)
		pid_member(writer, process); /* nobody of ours can reap it */
	process->has_ended |= ends_process(step);
	writer->execs |= step->kind == STEP_EXEC;
	if (step->kind == STEP_NEW_NAMESPACE) {
		process->leader->has_left_namespace = true;
		writer->needs_namespace = writer->needs_linux = true;
	}
	return true;
}

static bool plan_birth(struct writer *writer, struct entry *entry)
{
	const struct step *step = entry->step;
	struct process *parent = process_named(writer, step->call.arguments[0].symbol);

	if (find_process(writer, step->who) || parent->has_ended || parent->leader->has_ended)
		return complain(writer->why_not, "'%s' cannot start there", step->who);
	entry->process = process_named(writer, step->who);
	entry->process->parent = parent;
	entry->process->identity = parent->identity;
	entry->process->has_left_namespace = parent->leader->has_left_namespace;
	entry->process->is_apart = parent->is_apart = true;
	if (step->kind == STEP_THREAD) {
		entry->process->leader = parent->leader;
		parent->leader->events |= 1U << STEP_THREAD;
	}
	return true;
}

static bool plan_step(struct writer *writer, struct entry *entry)
{
	const struct step *step = entry->step;

	if (step->kind == STEP_OPAQUE)
		return complain(writer->why_not, "it rests on more than calls: %s",
				in_quotes(writer, step->words));
	if (step->kind == STEP_REPEAT)
		return complain(writer->why_not, "it is a race, which no one order of calls shows");
	if (writer->object_count > MOST_OBJECTS || writer->process_count > MOST_PROCESSES)
		return complain(writer->why_not, "it takes too many objects or processes");
	writer->seconds += step->kind == STEP_NEXT_SECOND;
	if (!step->who)
		return true;
	if (step->kind == STEP_FORK || step->kind == STEP_THREAD)
		return plan_birth(writer, entry);
	entry->process = process_named(writer, step->who);
	if (entry->process->has_ended || entry->process->leader->has_ended)
		return complain(writer->why_not, "'%s' has a step after its end", step->who);
	return is_call(step) ? plan_call(writer, entry) && plan_wait(writer, entry)
			     : plan_event(writer, entry);
}

/* Two that change things under one identity are there for the sake of being two, as with a pid. */
static bool must_differ(const struct process *one, const struct process *other)
{
	return one->member || other->member ||
	       (one->changes_things && other->changes_things && one->identity == other->identity);
}

static void choose_processes(struct writer *writer)
{
	for (size_t i = 0; i < writer->process_count; i++) {
		struct process *process = &writer->processes[i];

		for (const struct process *other = writer->processes; other < process; other++)
			process->is_apart |= !other->is_apart && must_differ(process, other);
		writer->needs_identities |=
			process->identity == INVOKER && writer->permission_matters;
		process->wait = NULL; /* the steps are gone through again, to write them */
		process->has_ended = false;
	}
}

bool plan_program(struct writer *writer, const struct steps *steps)
{
	writer->entries = allocate(steps->count + 1, sizeof(struct entry));
	writer->objects = allocate(MOST_OBJECTS + 1, sizeof(struct object));
	writer->processes = allocate(MOST_PROCESSES + 2, sizeof(struct process));
	for (size_t i = 0; i < steps->count; i++) {
		if (steps->all[i]->kind != STEP_NOTE) {
			writer->last = &writer->entries[writer->entry_count++];
			writer->last->step = copy_step(steps->all[i]);
		}
	}
	if (writer->entry_count > MOST_ENTRIES)
		return complain(writer->why_not, "it takes more than %d steps", MOST_ENTRIES);
	for (size_t i = 0; i < writer->entry_count; i++)
		if (!plan_step(writer, &writer->entries[i]))
			return false;
	if (!writer->last || writer->last->step->expected_count == 0)
		return complain(writer->why_not, "no call is at fault");
	choose_processes(writer);
	/* In a user namespace, which anybody may make, a process has every privilege and no ids. */
	writer->needs_root =
		writer->needs_identities ||
		(writer->needs_namespace && (writer->permission_matters || writer->names_owners));
	return true;
}
