/* Each step, as statements at the end of its process's block. */
#include "harness/diagnose/program_parts.h"

/* Only whether a call of the set-up succeeds is checked, since systems may differ in the rest. */
static void write_checked_call(struct writer *writer, const struct entry *entry)
{
	const struct entry *end = entry->finish ? entry->finish : entry;
	const char *call = call_in_c(writer, &entry->step->call, end);
	const char *name = name_of_call(writer, &entry->step->call);
	const char *is_gone =
		entry->uses && does(&entry->step->call, REMOVES) ? entry->uses->is_gone : NULL;
	struct block *block = writer->running;

	if (entry->makes && writer->ends_in_one_place) {
		add_line(block, "int %s = %s;\nif (%s < 0)\n\terr(2, \"%s\");", entry->makes->id,
			 call, entry->makes->id, name);
	} else if (!succeeded(end->step)) {
		if (entry->makes)
			add_line(block, "%s = %s;\nif (%s != -1)", entry->makes->id, call,
				 entry->makes->id);
		else if (is_gone)
			add_line(block, "%s = %s == 0;\nif (%s)", is_gone, call, is_gone);
		else
			add_line(block, "if (%s != -1)", call);
		add_line(block, "\terrx(2, \"%s did not fail\");", name);
	} else if (entry->finds) {
		add_line(block, "if (%s != %s)\n\terrx(2, \"%s did not find it\");", call,
			 entry->finds->id, name);
	} else if (entry->makes) {
		add_line(block, "CHECK(%s = %s);", entry->makes->id, call);
	} else {
		add_line(block, "CHECK(%s);", call);
		if (is_gone)
			add_line(block, "%s = 1;", is_gone);
	}
}

/* Once this call returns, its process can run to its end without waiting for a turn. */
static bool runs_to_its_end(const struct writer *writer, const struct entry *wait)
{
	const struct process *process = wait->process;
	const struct entry *finish = wait->finish;
	bool is_on_its_own = !process->parent && !(process->events >> STEP_THREAD & 1);

	if (!finish || (finish == process->last_entry && finish != writer->last))
		return may_exit_when_done(process);
	if (finish == writer->last)
		return is_on_its_own;
	if (!is_on_its_own || finish != wait + 2) /* else it may return before its time */
		return false;
	for (const struct entry *entry = finish + 1; entry <= process->last_entry; entry++)
		if (entry->process != process || entry->blocks ||
		    (!is_call(entry->step) && entry->step->call.form->command))
			return false;
	return process->last_entry == writer->last || ends_process(process->last_entry->step);
}

static void write_wait(struct writer *writer, const struct entry *entry)
{
	const struct process *leader = entry->process->leader;
	const char *name = name_of_call(writer, &entry->step->call);
	const char *turn = runs_to_its_end(writer, entry) ? NULL : next_turn(writer);
	struct block *block = writer->running;

	if (entry->finish == writer->last)
		write_judged_call(writer, entry);
	else if (entry->finish)
		write_checked_call(writer, entry);
	else
		add_line(block, "%s;", call_in_c(writer, &entry->step->call, entry));
	if (turn)
		add_line(block, "if (shared->turn < %s)\n\terrx(2, \"%s has returned at once\");",
			 turn, name);

	block = writer->running = writer->blocks;
	add_line(block, "sleep(1);");
	if (!leader->parent)
		add_line(block,
			 "if (waitpid(%s, NULL, WNOHANG) != 0)\n\terrx(2, \"%s did not block\");",
			 leader->handle, name);
	if (turn)
		add_line(block, "shared->turn = %s;", turn);
	add_gap(block);
}

static void write_finish(struct writer *writer, const struct entry *entry)
{
	if (runs_to_its_end(writer, entry->begin)) {
		return_to_main(writer);
		writer->running = entry->process->block;
	} else {
		pass_turn_to(writer, entry->process);
	}
}

/* A system may wake a waiter after any change, and count it again only when it has looked. */
static bool waiter_may_be_astir(const struct writer *writer)
{
	for (const struct entry *entry = writer->entries; entry + 1 < writer->last; entry++)
		if (entry->blocks && !entry->finish && !entry->process->leader->has_ended)
			return true;
	return false;
}

static void write_call(struct writer *writer, const struct entry *entry)
{
	if (entry->in_child) {
		pass_turn_to(writer, entry->process);
	} else {
		return_to_main(writer);
		take_identity(writer, entry->process->identity);
	}
	if (entry == writer->last && waiter_may_be_astir(writer))
		add_line(writer->running, "usleep(200000); /* for the waiters to settle */");
	if (entry == writer->last)
		write_judged_call(writer, entry);
	else if (entry->blocks)
		write_wait(writer, entry);
	else
		write_checked_call(writer, entry);
}

/* Whether the verdict needs the time at which that many waits for the next second were over. */
static bool bounds_a_timestamp(const struct writer *writer, int second)
{
	const struct step *step = writer->last->step;

	for (size_t i = 0; i < step->expected_count; i++) {
		const struct expectation *wanted = &step->expected[i];
		int from = writer->seconds + wanted->value.offset;

		if (kind_of_field(step->call.form, wanted->field) == KIND_TIME &&
		    wanted->value.symbol && (second == from || second == from + 1))
			return true;
	}
	return false;
}

static void write_next_second(struct writer *writer, int second)
{
	add_gap(writer->running);
	if (bounds_a_timestamp(writer, second))
		add_line(writer->running, "%s = time(NULL) + 1;", second_in_c(writer, second));
	add_line(writer->running, "sleep(2);");
}

void write_steps(struct writer *writer)
{
	const struct entry *first_guarded =
		writer->entries + is_surely_made(writer, writer->entries->makes);
	int second = 0;

	if (bounds_a_timestamp(writer, 0))
		add_line(writer->running, "%s = time(NULL) - 1;", second_in_c(writer, 0));
	for (const struct entry *entry = writer->entries; entry <= writer->last; entry++) {
		const struct step *step = entry->step;

		writer->now = entry;
		if (entry == first_guarded)
			register_clean_up(writer);
		if (!step->who)
			return_to_main(writer);
		if (step->kind == STEP_CALL)
			write_call(writer, entry);
		else if (entry->begin)
			write_finish(writer, entry);
		else if (step->kind == STEP_UMASK)
			add_line(writer->running, "umask(%#llo);",
				 number_of(&step->call, KIND_MODE));
		else if (step->kind == STEP_NEXT_SECOND)
			write_next_second(writer, ++second);
		else if (!is_call(step))
			write_event(writer, entry->process, step);
	}
	write_verdict(writer);
}
