/* What the steps need: which objects are ours, who must be a process, and with what rights. */
#include <errno.h>
#include <sys/ipc.h>

#include "harness/diagnose/program_parts.h"
#include "harness/util/alloc.h"
#include "harness/util/escape.h"

enum { MOST_ENTRIES = 2000, MOST_OBJECTS = 200, MOST_PROCESSES = 100 };

struct call_code code_of(const struct call *call)
{
	return call->form->facility->code->of_call(call);
}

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
	writer->switches_ids |= process->identity != USER && process->identity != INVOKER;
	return process;
}

static bool plan_limit(struct writer *writer, struct part part)
{
	struct value *value = part.value;
	enum ipc_limit limit = find_limit(value->symbol);
	long known = writer->origin->limits[limit];

	if (known <= 0)
		return complain(writer->why_not, "it rests on %s, which is not known",
				value->symbol);
	writer->limits_named |= 1U << limit;
	value->number = (value->negated ? -known : known) + value->offset;
	return (value->number >= part.least && value->number <= part.most) ||
	       complain(writer->why_not, "a number near %s does not fit its place", value->symbol);
}

static bool plan_symbol(struct writer *writer, struct part part)
{
	const char *symbol = part.value->symbol;
	struct process *process = part.kind == KIND_PID ? find_process(writer, symbol) : NULL;

	if (!symbol)
		return true;
	if (may_be_limit(part.kind))
		return plan_limit(writer, part);
	if (part.kind == KIND_KEY) {
		index_of(&writer->keys, symbol);
		part.value->number = 1; /* anything but IPC_PRIVATE */
	}
	if (part.kind == KIND_UID || part.kind == KIND_GID)
		index_of(&writer->owners, symbol);
	if (process)
		process->leader->is_named = true;
	if ((part.kind == KIND_ID && !find_object(writer, symbol)) ||
	    (part.kind == KIND_PID && !process))
		return complain(writer->why_not, "no step brings in '%s'", symbol);
	return true;
}

static bool plan_symbols(struct writer *writer, struct call *call)
{
	struct part part;

	for (size_t i = 0; part_of_call(call, i, &part); i++)
		if (!plan_symbol(writer, part))
			return false;
	list_measure(&call->list);
	return true;
}

static bool plan_expectations(struct writer *writer, struct step *step)
{
	for (size_t i = 0; i < step->expected_count; i++) {
		struct expectation *wanted = &step->expected[i];
		struct call listing = {step->call.form, .list = wanted->list};
		enum kind kind = kind_of_field(step->call.form, wanted->field);

		if (!plan_symbols(writer, &listing) ||
		    !plan_symbol(writer, lone_part(kind, &wanted->value)))
			return false;
		wanted->list = listing.list;
		writer->permission_matters |=
			kind == KIND_UID || kind == KIND_GID ||
			(wanted->kind == EXPECT_ERROR &&
			 (wanted->value.number == EACCES || wanted->value.number == EPERM));
	}
	return true;
}

/* Whatever id it gives is that of a new object, even if it ought to have failed. */
static bool can_only_create(const struct writer *writer, const struct call *get)
{
	struct value key = argument_of(get, KIND_KEY);

	if (key.number == IPC_PRIVATE || !asks_to_create(get) ||
	    number_of(get, KIND_FLAGS) & IPC_EXCL)
		return asks_to_create(get);
	for (size_t i = 0; i < writer->object_count; i++) {
		const struct object *object = &writer->objects[i];
		const struct step *made = object->made->step;

		if (object->is_ours && !object->removed && succeeded(made) &&
		    made->call.form == get->form &&
		    same_value(argument_of(&made->call, KIND_KEY), key))
			return false;
	}
	return true;
}

static void plan_get(struct writer *writer, struct entry *entry)
{
	const struct call *call = &entry->step->call;
	struct value key = argument_of(call, KIND_KEY);
	bool is_ours = can_only_create(writer, call) && !entry->process->leader->has_left_namespace;

	writer->needs_namespace |= !key.symbol && key.number != IPC_PRIVATE;
	if (!is_ours && (!entry->step->creates || entry == writer->last))
		return;
	entry->makes = &writer->objects[writer->object_count++];
	*entry->makes = (struct object){entry, .is_ours = is_ours};
}

static void plan_use(struct writer *writer, struct entry *entry)
{
	const struct call *call = &entry->step->call;
	struct value id = argument_of(call, KIND_ID);
	struct object *object = find_object(writer, id.symbol);

	if (!object || id.offset || !object->is_ours)
		writer->needs_namespace |= (id.symbol ? id.offset : id.number) >= 0;
	else if (object->removed || entry->process->leader->has_left_namespace)
		writer->needs_namespace |= could_change_object(call);
	else
		entry->uses = object;
	if (entry->uses && does(call, REMOVES) && succeeded(entry->step) && entry != writer->last)
		entry->uses->removed = entry;
}

static bool shows_at_exit(const struct call *call)
{
	const struct facility *facility = call->form->facility;
	feature_set features = facility->features_of(call, 1, false);

	for (int i = 0; i < FACILITY_FEATURES; i++)
		if (features & FEATURE(i) && facility->features[i].flags & SHOWS_AT_EXIT)
			return true;
	return false;
}

static bool plan_call(struct writer *writer, struct entry *entry)
{
	struct step *step = entry->step;
	struct call *call = &step->call;
	const struct facility *facility = call->form->facility;
	size_t known = 0;

	if (!facility->code)
		return complain(writer->why_not, "it rests on files");
	if (entry != writer->last)
		clear_expectations(step);
	if (!plan_symbols(writer, call) || !plan_expectations(writer, step))
		return false;
	if (!code_of(call).text)
		return complain(writer->why_not, "it has a number that means more on some systems");
	while (known < MOST_FACILITIES - 1 && writer->facilities[known] &&
	       writer->facilities[known] != facility)
		known++;
	writer->facilities[known] = facility;
	if (step->result.ending == UNKNOWN_ENDING)
		step->result.ending = RETURNED;
	writer->needs_linux |= code_of(call).linux_only;
	writer->permission_matters |= failed_with(step, EACCES) || failed_with(step, EPERM);
	entry->process->changes_things |= !does(call, ONLY_READS | GETS);
	entry->process->exit_would_show |= shows_at_exit(call);
	if (step->kind == STEP_FINISH)
		return true;
	if (does(call, GETS)) {
		plan_get(writer, entry);
	} else if (takes(call, KIND_ID)) {
		plan_use(writer, entry);
	} else if (call->form->returns == KIND_ID) {
		entry->finds = find_object(writer, step->result.value.symbol);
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
	writer->waits += goes_on;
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
	if (step->call.form->command) /* a signal is sent to the whole process */
		process = entry->process = process->leader;
	process->events |= 1U << step->kind;
	if (step->kind == STEP_EXEC && (is_thread || process->events >> STEP_THREAD & 1))
		return complain(writer->why_not, "it has an exec among threads");
	if (ends_process(step) && process->parent && process->parent->wait)
		return complain(writer->why_not, "a child ends while its parent is in a call");
	process->has_ended |= ends_process(step);
	writer->execs |= step->kind == STEP_EXEC;
	if (step->kind == STEP_NEW_NAMESPACE) {
		process->leader->has_left_namespace = true;
		writer->needs_namespace = true;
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
	parent->leader->events |= 1U << step->kind;
	if (step->kind == STEP_THREAD) {
		entry->process->leader = parent->leader;
		writer->has_threads = true;
	}
	return true;
}

static bool refuse_words(struct writer *writer, const char *words)
{
	struct buffer plain_words = {0};

	append_plain(&plain_words, words, "");
	complain(writer->why_not, "it rests on more than calls: %.200s", buffer_text(&plain_words));
	buffer_free(&plain_words);
	return false;
}

static bool plan_step(struct writer *writer, struct entry *entry)
{
	const struct step *step = entry->step;

	writer->now = entry;
	if (step->kind == STEP_OPAQUE)
		return refuse_words(writer, step->words);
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
	return one->is_named || other->is_named ||
	       (one->changes_things && other->changes_things && one->identity == other->identity);
}

/* Only its parent can outlive a call that crashes, or that no signal interrupts. */
static bool must_be_watched(const struct step *last)
{
	return last->result.ending == HUNG || last->result.ending == DIED ||
	       (last->result.ending == BLOCKED && expects(last, EXPECT_ERROR) &&
		last->expected[0].value.number == EINTR) ||
	       (failed_with(last, EINTR) && expects(last, EXPECT_BLOCKED));
}

static void choose_processes(struct writer *writer)
{
	writer->last->process->is_apart |= must_be_watched(writer->last->step);
	for (size_t i = 0; i < writer->process_count; i++) {
		struct process *process = &writer->processes[i];

		for (const struct process *other = writer->processes; other < process; other++)
			process->is_apart |= !other->is_apart && must_differ(process, other);
		writer->children += process->is_apart;
		writer->switches_ids |= process->identity == INVOKER && writer->permission_matters;
	}
}

/* main() makes a child's first objects, so as to know their ids, unless their maker's end counts.
 */
static void place_steps(struct writer *writer)
{
	for (struct entry *entry = writer->entries; entry <= writer->last; entry++) {
		struct process *process = entry->process;

		if (!process || !process->is_apart)
			continue;
		entry->in_child = process->last_entry || !does(&entry->step->call, GETS) ||
				  entry == writer->last || process->has_ended ||
				  process->events >> STEP_EXEC & 1;
		if (entry->in_child)
			process->last_entry = entry;
	}
	for (size_t i = 0; i < writer->process_count; i++)
		writer->processes[i].has_ended = false; /* until that step is written */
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
	place_steps(writer);
	writer->needs_linux |= writer->needs_namespace;
	return true;
}
