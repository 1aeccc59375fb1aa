/* What stands around the steps: how main() begins, and the clean-up. */
#include <string.h>
#include <sys/ipc.h>

#include "harness/diagnose/program_parts.h"

enum { PATIENCE_SECONDS = 10 }; /* for a turn, besides the time that the steps sleep */

/* A child knows only the ids that were there when it was forked, and main() none that it made. */
static bool crosses_a_fork(const struct writer *writer, const struct object *object)
{
	bool child_before = false, child_after = false;

	for (const struct entry *entry = writer->entries; entry <= writer->last; entry++) {
		child_before |= entry->in_child && entry <= object->made;
		child_after |= entry->in_child && entry >= object->made;
	}
	return child_before && child_after;
}

static bool is_removed_by_a_child(const struct writer *writer, const struct object *object)
{
	for (const struct entry *entry = writer->entries; entry <= writer->last; entry++)
		if (entry->in_child && entry->uses == object && does(&entry->step->call, REMOVES))
			return true;
	return false;
}

/* The first step makes it, and the clean-up is registered only after that. */
bool is_surely_made(const struct writer *writer, const struct object *object)
{
	const struct entry *first = writer->entries;

	return object && object->made == first && first != writer->last && !first->in_child &&
	       succeeded(first->step);
}

static void declare_objects(struct writer *writer)
{
	for (const struct entry *entry = writer->entries; entry <= writer->last; entry++) {
		struct object *object = entry->makes ? entry->makes : entry->uses;
		const struct call *call = &entry->step->call;

		if (!entry->makes && !(entry->uses && does(call, REMOVES)))
			continue;

		const char *name = numbered(writer, call->form->facility->symbol,
					    (size_t)(object - writer->objects) + 1);

		if (!entry->makes)
			object->is_gone = global(writer, "int", text_of(writer, "%s_is_gone", name),
						 NULL, is_removed_by_a_child(writer, object));
		else if (writer->ends_in_one_place)
			object->id = name;
		else
			object->id = global(writer, "int", name,
					    is_surely_made(writer, object) ? NULL : "-1",
					    crosses_a_fork(writer, object));
	}
}

static void declare_keys(struct writer *writer)
{
	for (size_t i = 0; i < writer->keys.count; i++) {
		const char *name = numbered(writer, "key", i + 1);
		bool is_local = !writer->has_threads && !writer->execs;

		add_line(writer->running, "%s%s = %#x ^ getpid();", is_local ? "key_t " : "",
			 is_local ? name : global(writer, "key_t", name, NULL, false),
			 (hash_of(name) >> 2) | 1U << 30);
	}
	add_gap(writer->running);
}

static void check_keys(struct writer *writer)
{
	struct index probes = {0};

	for (const struct entry *entry = writer->entries; entry <= writer->last; entry++) {
		const struct call *call = &entry->step->call;
		struct value key = argument_of(call, KIND_KEY);

		if (!does(call, GETS) || key.number == IPC_PRIVATE)
			continue;

		struct call probe =
			with_argument(get_call(call->form->facility, 0, 0, 0), KIND_KEY, key);

		index_of(&probes, call_in_c(writer, &probe, NULL));
	}
	for (size_t i = 0; i < probes.count; i++)
		add_line(writer->running,
			 "if (%s >= 0 || errno == EACCES)\n\terrx(2, \"the key is in use\");",
			 probes.keys[i]);
	add_gap(writer->running);
	index_free(&probes);
}

static bool has_clean_up(const struct writer *writer)
{
	bool has_object = false;

	for (size_t i = 0; i < writer->object_count; i++)
		has_object |= writer->objects[i].is_ours;
	return writer->children || (has_object && !writer->ends_in_one_place);
}

/* Nothing can fail between the making of its one object and the last call. */
static bool ends_in_one_place(const struct writer *writer)
{
	return writer->entry_count <= 2 && writer->object_count == 1 && writer->entries[0].makes &&
	       (writer->entry_count == 1 || succeeded(writer->entries[0].step)) &&
	       !writer->children && !writer->switches_ids &&
	       !does(&writer->last->step->call, CONTROLS);
}

void write_opening(struct writer *writer)
{
	struct block *block = writer->running;

	writer->ends_in_one_place = ends_in_one_place(writer);
	declare_objects(writer);
	declare_keys(writer);
	if (writer->needs_namespace)
		add_line(block,
			 "if (unshare(CLONE_NEWIPC) < 0%s)\n"
			 "\terr(2, \"this needs an IPC namespace of its own\");\n",
			 needs_root(writer) ? "" : " && unshare(CLONE_NEWUSER | CLONE_NEWIPC) < 0");
	give_up_root(writer);
	check_keys(writer);
}

void register_clean_up(struct writer *writer)
{
	struct block *block = writer->blocks;

	if (writer->children)
		add_line(block, "%s = getpid();", global(writer, "pid_t", "parent", NULL, false));
	if (has_clean_up(writer))
		add_line(block, "atexit(clean_up);");
}

/*
 * The condition on which it is to be removed, which may be empty. A faulty system may give the id
 * of one object for the next as well.
 */
static const char *is_there(struct writer *writer, const struct object *object)
{
	const char *text =
		is_surely_made(writer, object) ? "" : text_of(writer, " && %s >= 0", object->id);

	if (object->is_gone)
		text = text_of(writer, "%s && !%s", text, object->is_gone);
	for (const struct object *other = writer->objects; other < object; other++)
		if (other->is_ours &&
		    other->made->step->call.form == object->made->step->call.form &&
		    (!other->removed || other->removed > object->made))
			text = text_of(writer, "%s && %s != %s", text, object->id, other->id);
	return *text ? text + strlen(" && ") : text;
}

static void write_removal(struct writer *writer, const struct object *object)
{
	const struct facility *facility = object->made->step->call.form->facility;
	const char *removal = text_of(writer, "%s(%s, %s)", facility->code->removal.function,
				      object->id, facility->code->removal.other_arguments);

	if (writer->switches_ids)
		become_maker(writer, object);
	if (may_lose_control(writer))
		add_line(writer->running, "if (%s < 0 && seteuid(0) == 0)\n\t%s;", removal,
			 removal);
	else
		add_line(writer->running, "%s;", removal);
}

void write_removals(struct writer *writer)
{
	struct block *outer = writer->running;
	bool has_braces = writer->switches_ids || may_lose_control(writer);

	for (const struct object *object = writer->objects;
	     object < writer->objects + writer->object_count; object++) {
		struct block inner = {0};
		const char *condition = is_there(writer, object);

		if (!object->is_ours)
			continue;
		writer->running = &inner;
		write_removal(writer, object);
		writer->running = outer;
		if (*condition)
			add_line(outer, "if (%s)%s", condition, has_braces ? " {" : "");
		buffer_indent(&outer->code, inner.code.data, *condition ? "\t" : "");
		if (*condition && has_braces)
			add_line(outer, "}");
		buffer_free(&inner.code);
	}
}

/* Without waits or turns, main() goes on only when a child has ended. */
static void write_kills(struct writer *writer)
{
	for (size_t i = 0; i < writer->process_count && (writer->waits || writer->turns); i++) {
		struct process *process = &writer->processes[i];

		if (!process->block || process->leader != process)
			continue;

		const char *pid = pid_in_c(writer, process);

		if (process->parent)
			add_line(writer->running, "if (%s > 0)", pid);
		else
			add_line(writer->running, "if (%s > 0 && waitpid(%s, NULL, WNOHANG) == 0)",
				 pid, pid);
		add_line(writer->running, "\tkill(%s, SIGKILL);", pid);
	}
}

static void write_clean_up(struct writer *writer, struct buffer *code)
{
	struct block body = {.identity = writer->blocks->identity};

	writer->running = &body;
	if (writer->children)
		add_line(&body, "if (getpid() != %s)\n\treturn;",
			 global(writer, "pid_t", "parent", NULL, false));
	if (writer->children)
		take_right_to_signal(writer);
	write_kills(writer);
	write_removals(writer);
	writer->running = writer->blocks;
	buffer_printf(code, "\nstatic void clean_up(void)\n{\n");
	buffer_indent(code, buffer_text(&body.code), "\t");
	buffer_printf(code, "}\n");
	buffer_free(&body.code);
}

static void write_sharing(struct writer *writer, struct block *block)
{
	if (writer->execs)
		add_line(block,
			 "self = argv[0];\n"
			 "if (argc == 1) { /* the memory is a file's, so as to outlast exec */\n"
			 "\tFILE *file = tmpfile();\n\n"
			 "\tif (!file)\n\t\terr(2, \"tmpfile\");\n"
			 "\tCHECK(dup2(fileno(file), 9));\n"
			 "\tCHECK(ftruncate(9, sizeof(*shared)));\n}");
	add_line(block,
		 "shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED%s, 0);\n"
		 "if (shared == MAP_FAILED)\n\terr(2, \"mmap\");",
		 writer->execs ? ", 9" : " | MAP_ANON, -1");
	for (size_t i = 0; i < writer->block_count; i++)
		if (writer->blocks[i].follows_exec)
			add_line(block,
				 "if (argc > 1 && atoi(argv[1]) == %zu)\n\treturn after_exec%zu();",
				 i, i);
	add_line(block, "%s", buffer_text(&writer->first_values));
}

void write_functions(struct writer *writer, struct buffer *code)
{
	struct block start = {0};

	if (has_clean_up(writer))
		write_clean_up(writer, code);
	join_blocks(writer, code);
	if (writer->turns)
		buffer_printf(&writer->constants, "enum { PATIENCE_MS = %d };\n",
			      1000 * (PATIENCE_SECONDS + writer->waits + 2 * writer->seconds));
	if (writer->execs)
		declare_static(writer, "const char", "*self");
	if (writer->members.length)
		write_sharing(writer, &start);
	buffer_printf(code, "\nint main(%s)\n{\n",
		      writer->execs ? "int argc, char **argv" : "void");
	buffer_indent(code, buffer_text(&start.code), "\t");
	buffer_indent(code, writer->blocks->code.data, "\t");
	buffer_printf(code, "}\n");
	buffer_free(&start.code);
}
