/*
 * Each process has a block of code, and one block runs at a time. main() starts a child by forking
 * it and goes on when it has ended. Only where that will not do are turns passed, in shared memory.
 */
#include "harness/diagnose/program_parts.h"
#include "harness/step/text.h"

static bool has_event(const struct process *process, enum step_kind kind)
{
	return process->events >> kind & 1;
}

/* Nobody could tell if it ended after its last step, though no step says that it does. */
bool may_exit_when_done(const struct process *process)
{
	return !process->parent && !process->exit_would_show && !has_event(process, STEP_FORK) &&
	       !has_event(process, STEP_THREAD);
}

const char *next_turn(struct writer *writer)
{
	global(writer, "_Atomic int", "turn", NULL, true);
	return text_of(writer, "%d", ++writer->turns);
}

static void pass_turn(struct writer *writer, struct block *to)
{
	const char *turn = next_turn(writer);

	add_line(writer->running, "shared->turn = %s;", turn);
	add_line(to, "await(%s);", turn);
	writer->running = to;
}

/* The running block waits for the end of its child, by this signal or with NULL by itself. */
static void reap(struct writer *writer, struct process *child, const char *signal)
{
	struct block *block = writer->running;
	const char *pid = writer->execs ? pid_in_c(writer, child) : child->handle;

	if (writer->waits && !block->process && !signal) {
		add_line(block, "if (wait_for(%s, 5) != 0)", pid);
	} else {
		const char *status = new_name(writer, "status");
		const char *wrong =
			signal ? text_of(writer, "!WIFSIGNALED(%s) || WTERMSIG(%s) != %s", status,
					 status, signal)
			       : text_of(writer, "%s != 0", status);

		add_gap(block);
		add_line(block, "int %s;\nif (waitpid(%s, &%s, 0) < 0 || %s)", status, pid, status,
			 wrong);
	}
	add_line(block, "\terrx(2, \"%s has failed\");", child->handle);
	add_gap(block);
}

void return_to_main(struct writer *writer)
{
	struct block *block = writer->running;
	struct process *process = block->process;

	if (!process)
		return;
	if (process->last_entry >= writer->now || !may_exit_when_done(process)) {
		pass_turn(writer, writer->blocks);
		return;
	}
	add_line(block, "exit(0);");
	block->ends = true;
	writer->running = writer->blocks;
	reap(writer, process, NULL);
}

void catch_signal(struct writer *writer, const char *signal, const char *flags)
{
	add_line(writer->running,
		 "sigaction(%s, &(struct sigaction){.sa_handler = do_nothing%s}, NULL);", signal,
		 flags);
}

/* The block starts to run at once. */
static void begin_block(struct writer *writer, struct process *process, const char *head)
{
	struct block *parent = writer->running, *block = &writer->blocks[writer->block_count++];

	*block = (struct block){.process = process,
				.head = head,
				.parent = parent,
				.offset = parent->code.length,
				.identity = parent->identity};
	writer->running = process->block = block;
	if (has_event(process, STEP_CAUGHT_SIGNAL))
		catch_signal(writer, "SIGUSR1", "");
	if (has_event(process, STEP_IGNORED_SIGNAL))
		add_line(block, "signal(SIGHUP, SIG_IGN);");
	if (has_event(process, STEP_MASKED_SIGNAL))
		add_line(block, "mask(SIGALRM);");
}

static void start_process(struct writer *writer, struct process *process)
{
	bool is_thread = process->leader != process;
	const char *name = process->handle = new_name(writer, is_thread ? "thread" : "child");

	declare_static(writer, is_thread ? "pthread_t" : "pid_t", name);
	add_gap(writer->running);
	if (!is_thread) {
		add_line(writer->running, "CHECK(%s = fork());\nif (%s == 0) {", name, name);
		begin_block(writer, process, NULL);
		return;
	}
	add_line(writer->running,
		 "if (pthread_create(&%s, NULL, run_%s, NULL) != 0)\n\terrx(2, \"no thread\");",
		 name, name);
	begin_block(writer, process, text_of(writer, "static void *run_%s(void *unused)", name));
	add_line(writer->running, "(void)unused;");
}

/* Always by way of main(), so that it tells the whole story. */
void pass_turn_to(struct writer *writer, struct process *process)
{
	if (writer->running != process->block) {
		return_to_main(writer);
		if (process->block)
			pass_turn(writer, process->block);
		else
			start_process(writer, process);
	}
	take_identity(writer, process->identity);
}

static void send_signal(struct writer *writer, struct process *process, const char *signal)
{
	if (!process->block)
		pass_turn_to(writer, process);
	return_to_main(writer);
	take_right_to_signal(writer);
	add_line(writer->running, "CHECK(kill(%s, %s));", pid_in_c(writer, process), signal);
}

static void write_end(struct writer *writer, struct process *process, const struct step *step,
		      const char *signal)
{
	bool is_thread = process->leader != process;
	bool is_orphan = process->parent && process->parent->leader->has_ended;

	if (!signal) {
		pass_turn_to(writer, process);
		if (is_orphan)
			return_to_main(writer);
		if (is_thread)
			add_line(process->block, "return NULL;");
		else
			add_line(process->block,
				 step->kind == STEP_EXIT ? "exit(0);" : "_exit(0);");
		process->block->ends = true;
	}
	process->has_ended = true;
	writer->running = process->parent && !is_orphan ? process->parent->block : writer->blocks;
	if (is_thread)
		add_line(writer->running, "pthread_join(%s, NULL);", process->handle);
	else if (is_orphan)
		add_line(writer->running, "sleep(1); /* %s is an orphan, which init waits for */",
			 process->handle);
	else
		reap(writer, process, signal);
}

static void write_exec(struct writer *writer, struct process *process)
{
	size_t number = writer->block_count;

	add_line(writer->running, "execlp(self, self, \"%zu\", (char *)NULL);\nerr(2, \"exec\");",
		 number);
	process->block->ends = true;
	begin_block(writer, process, text_of(writer, "static int after_exec%zu(void)", number));
	process->block->follows_exec = true;
}

void write_event(struct writer *writer, struct process *process, const struct step *step)
{
	int number = step->call.form->command;
	const char *signal = number ? constant_name(signal_names, number) : NULL;

	if (signal)
		send_signal(writer, process, signal);
	if (ends_process(step)) {
		write_end(writer, process, step, signal);
	} else if (step->kind == STEP_FORK || step->kind == STEP_THREAD) {
		pass_turn_to(writer, process->parent);
		start_process(writer, process);
	} else if (!signal) {
		pass_turn_to(writer, process);
		if (step->kind == STEP_EXEC)
			write_exec(writer, process);
		else if (step->kind == STEP_RESTART_CALLS)
			catch_signal(writer, "SIGUSR1", ", .sa_flags = SA_RESTART");
		else
			add_line(writer->running, "CHECK(unshare(CLONE_NEWIPC));");
	}
}

static void end_block(struct block *block)
{
	if (may_exit_when_done(block->process) && block->process->wait)
		add_line(block, "exit(0);");
	else if (!block->head)
		add_line(block, "for (;;)\n\tpause();");
	else
		add_line(block, "for (;;)\n\tpause();\nreturn %s;",
			 block->follows_exec ? "0" : "NULL");
}

/* From the last block to the first, so that each child is whole before it goes into its parent. */
void join_blocks(struct writer *writer, struct buffer *functions)
{
	for (struct block *block = writer->blocks + writer->block_count;
	     --block > writer->blocks;) {
		struct buffer *outer = &block->parent->code, joined = {0};

		if (!block->ends)
			end_block(block);
		if (block->head) {
			buffer_printf(functions, "\n%s\n{\n", block->head);
			buffer_indent(functions, block->code.data, "\t");
			buffer_printf(functions, "}\n");
			continue;
		}
		buffer_append(&joined, outer->data, block->offset);
		if (block->process->shares_pid)
			buffer_printf(&joined, "\tshared->%s = getpid();\n",
				      block->process->handle);
		buffer_indent(&joined, block->code.data, "\t");
		buffer_printf(&joined, "}\n%s", outer->data + block->offset);
		buffer_free(outer);
		*outer = joined;
	}
}
