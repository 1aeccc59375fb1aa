/* Each step, as statements at the end of its process's block. */
#include <string.h>
#include <sys/ipc.h>

#include "harness/diagnose/program_parts.h"
#include "harness/step/text.h"

/* Only whether a call of the set-up succeeds is checked, since systems may differ in the rest. */
static void check_result(struct writer *writer, const struct entry *entry, const char *call)
{
	const struct step *step = entry->step;
	const char *name = name_of_call(writer, &step->call);
	const char *failed = text_of(writer, "%s < 0", call);
	const char *worked = text_of(writer, "%s != -1", call);

	if (entry->makes)
		failed = text_of(writer, "(p->%s = %s) < 0", entry->makes->member, call);
	if (entry->uses && does(&step->call, REMOVES)) {
		worked = text_of(
			writer, "(%s = %s == 0)",
			share(writer, text_of(writer, "%s_removed", entry->uses->member), NULL),
			call);
		failed = text_of(writer, "!%s", worked);
	}
	if (entry->finds)
		failed = text_of(writer, "%s != p->%s", call, entry->finds->member);
	if (succeeded(step))
		add_check(writer, failed, name);
	else
		add_line(running_block(writer), "if (%s)\n\terrx(2, \"%s did not fail\");", worked,
			 name);
}

/* The sum of the counts that show this wait, and the others on its object. */
static const char *count_waiters(struct writer *writer, const struct entry *wait, int *waiters)
{
	struct value id = argument_of(&wait->step->call, KIND_ID);
	struct call calls[MOST_READINGS];
	const char *sum = "";

	for (size_t i = 0; i < writer->process_count; i++) {
		const struct entry *other = writer->processes[i].wait;

		if (!other || !same_value(argument_of(&other->step->call, KIND_ID), id))
			continue;

		const struct call *call = &other->step->call;
		size_t count = call->form->facility->count_waiters(call, calls);

		for (size_t n = 0; n < count; n++) {
			struct call reading = with_argument(calls[n], KIND_ID, id);
			const char *term = call_in_c(writer, &reading);

			if (!strstr(sum, term))
				sum = text_of(writer, "%s%s%s", sum, *sum ? " + " : "", term);
		}
		++*waiters;
	}
	return sum;
}

static void write_wait(struct writer *writer, struct entry *entry)
{
	struct block *block = running_block(writer);
	int number = ++writer->waits, waiters = 0;

	pass_turn(writer, writer->blocks); /* just before the call, which may never return */
	writer->running = block;
	if (entry->finish == writer->last)
		write_judged_call(writer, entry);
	else if (entry->finish)
		add_line(block, "int got%td = %s;", entry - writer->entries,
			 call_in_c(writer, &entry->step->call));
	else
		add_line(block, "%s;", call_in_c(writer, &entry->step->call));
	add_line(block, "p->returned = %d;", number);
	writer->running = writer->blocks;
	take_identity(writer, INVOKER); /* who may read any count */
	entry->process->wait = entry;

	const char *sum = count_waiters(writer, entry, &waiters);

	if (*sum)
		add_line(writer->blocks,
			 "for (int ms = 0; ms < 1000 && %s < %d; ms++)\n\tusleep(1000);", sum,
			 waiters);
	else
		add_line(writer->blocks, "sleep(1); /* no count shows this wait */");
	add_line(writer->blocks, "if (p->returned == %d)\n\terrx(2, \"%s did not block\");", number,
		 entry->process->name);
}

static bool somebody_waits(const struct writer *writer)
{
	for (size_t i = 0; i < writer->process_count; i++)
		if (writer->processes[i].wait)
			return true;
	return false;
}

static void write_call(struct writer *writer, struct entry *entry)
{
	bool is_last = entry == writer->last;

	if (entry->step->kind == STEP_FINISH && !entry->begin)
		return; /* it still blocks */
	if (is_last && entry->begin)
		add_line(running_block(writer), "p->status = 1; /* should the waiter %s */",
			 expects(entry->step, EXPECT_BLOCKED) ? "crash" : "hang or crash");
	pass_turn_to(writer, entry->process);
	entry->process->wait = NULL;
	if (is_last || !is_written_out(&entry->step->call.list))
		end_checks(writer);
	if (is_last && !entry->begin && somebody_waits(writer))
		add_line(writer->running,
			 "usleep(200000); /* for a waiter that was woken in vain */");
	if (is_last && !entry->begin)
		write_judged_call(writer, entry);
	if (is_last)
		write_verdict(writer);
	else if (entry->blocks)
		write_wait(writer, entry);
	else if (entry->begin)
		check_result(writer, entry,
			     text_of(writer, "got%td", entry->begin - writer->entries));
	else
		check_result(writer, entry, call_in_c(writer, &entry->step->call));
}

static void write_end(struct writer *writer, struct process *process, const struct step *step)
{
	const char *signal = constant_name(signal_names, step->call.form->command);
	bool is_thread = process->leader != process;
	bool is_orphan = process->parent && process->parent->leader->has_ended;
	struct block *reaper =
		process->parent && !is_orphan ? process->parent->block : writer->blocks;

	if (signal) {
		pass_turn(writer, reaper);
	} else {
		pass_turn_to(writer, process);
		if (is_orphan)
			pass_turn(writer, reaper);
		end_checks(writer);
		add_line(process->block, is_thread		   ? "return NULL;"
					 : step->kind == STEP_EXIT ? "exit(0);"
								   : "_exit(0);");
		process->block->ends = true;
		writer->running = reaper;
	}
	if (reaper == writer->blocks && (signal || is_orphan))
		take_identity(writer, INVOKER);
	if (signal)
		add_line(running_block(writer), "kill(p->%s, %s);", process->member, signal);
	if (is_thread)
		add_line(reaper, "pthread_join(thread%td, NULL);", process - writer->processes);
	else if (is_orphan)
		add_line(reaper,
			 "for (int ms = 0; ms < 1000 && kill(p->%s, 0) == 0; ms++)\n"
			 "\tusleep(1000);",
			 process->member);
	else
		add_line(reaper, "reap(%s);", signal ? signal : "0");
	writer->waits += is_orphan;
	process->has_ended = true;
	for (size_t i = 0; i < writer->process_count; i++)
		if (&writer->processes[i] == process || writer->processes[i].leader == process)
			writer->processes[i].wait = NULL;
}

static void write_exec(struct writer *writer, struct process *process)
{
	size_t number = writer->block_count;

	add_line(running_block(writer),
		 "execlp(self, self, \"%zu\", (char *)NULL);\nerr(2, \"exec\");", number);
	process->block->ends = true;
	begin_block(
		writer, process,
		text_of(writer, "static int after_exec%zu(void) /* %s */", number, process->name));
	process->block->follows_exec = true;
}

static void write_event(struct writer *writer, struct process *process, const struct step *step)
{
	if (step->kind == STEP_FORK || step->kind == STEP_THREAD) {
		pass_turn_to(writer, process->parent);
		start_process(writer, process);
		return;
	}
	if (!process->block || (!ends_process(step) && !step->call.form->command))
		pass_turn_to(writer, process);
	if (ends_process(step)) {
		write_end(writer, process, step);
	} else if (step->call.form->command) {
		pass_turn(writer, writer->blocks);
		take_identity(writer, INVOKER); /* who may signal anybody */
		add_line(running_block(writer), "kill(p->%s, %s);", process->member,
			 constant_name(signal_names, step->call.form->command));
	} else if (step->kind == STEP_EXEC) {
		write_exec(writer, process);
	} else if (step->kind == STEP_RESTART_CALLS) {
		catch_signal(writer, ", .sa_flags = SA_RESTART");
	} else {
		add_check(writer, "unshare(CLONE_NEWIPC) < 0", "unshare");
	}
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

		index_of(&probes, fill_in_call(writer, &probe, (struct array){0}, NULL));
	}
	for (size_t i = 0; i < probes.count; i++)
		add_line(writer->running, "%s%s >= 0 || errno == EACCES%s", i ? "    " : "if (",
			 probes.keys[i],
			 i + 1 < probes.count ? " ||" : ")\n\terrx(2, \"the key is in use\");");
	index_free(&probes);
}

void write_steps(struct writer *writer, struct buffer *code)
{
	int second = 0;

	check_keys(writer);
	for (struct entry *entry = writer->entries; entry <= writer->last; entry++) {
		const struct step *step = entry->step;

		if (is_call(step)) {
			write_call(writer, entry);
		} else if (step->who) {
			write_event(writer, entry->process, step);
		} else if (step->kind == STEP_UMASK) {
			pass_turn(writer, writer->blocks);
			add_line(running_block(writer), "umask(%#llo);",
				 number_of(&step->call, KIND_MODE));
		} else {
			add_line(running_block(writer), "p->since[%d] = time(NULL) + 1;\nsleep(2);",
				 ++second);
			writer->reads_clock = true;
		}
	}
	if (writer->running != writer->blocks) {
		pass_turn(writer, writer->blocks);
		add_line(writer->blocks, "return p->status;");
	}
	join_blocks(writer, code);
}
