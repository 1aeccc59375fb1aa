/*
 * Each process has a block of code, and one block runs at a time. Where the next step is another
 * block's, the turn is passed to it, unless a fork or a death does that anyway.
 */
#include <string.h>

#include "harness/diagnose/program_parts.h"

enum { MOST_CHECKS_IN_ONE = 3 };

void end_checks(struct writer *writer)
{
	if (writer->check_count)
		add_line(writer->running, "if (%s)\n\terr(2, \"%s\");", writer->checks.data,
			 writer->checked_names.data);
	buffer_clear(&writer->checks);
	buffer_clear(&writer->checked_names);
	writer->check_count = 0;
}

/* The set-up has failed if this holds. */
void add_check(struct writer *writer, const char *failure, const char *name)
{
	buffer_printf(&writer->checks, "%s%s", writer->check_count ? " ||\n    " : "", failure);
	if (!strstr(buffer_text(&writer->checked_names), name))
		buffer_printf(&writer->checked_names, "%s%s", writer->check_count ? " or " : "",
			      name);
	if (++writer->check_count == MOST_CHECKS_IN_ONE)
		end_checks(writer);
}

/* The block that is running, ready for a statement. */
struct block *running_block(struct writer *writer)
{
	end_checks(writer);
	return writer->running;
}

void pass_turn(struct writer *writer, struct block *to)
{
	if (writer->running == to)
		return;
	add_line(running_block(writer), "p->turn = %d;", ++writer->turns);
	add_line(to, "await(%d);", writer->turns);
	writer->running = to;
}

static bool has_chosen_capabilities(const struct identity *identity)
{
	return identity != INVOKER && (identity->uid == 0 || identity->privileges);
}

void take_identity(struct writer *writer, const struct identity *identity)
{
	static const char *const capabilities[] = {"0", "1 << 15 /* CAP_IPC_OWNER */",
						   "1 << 21 /* CAP_SYS_ADMIN */"};
	struct block *block = writer->running;

	if (!writer->needs_identities || block->identity == identity)
		return;
	if (has_chosen_capabilities(block->identity) && block->identity->uid == 0)
		add_line(running_block(writer), "use_capabilities(~0U);");
	add_line(running_block(writer), "become(&as_%s);", identity->name);
	block->identity = identity;
	if (!has_chosen_capabilities(identity))
		return;
	add_line(block, "use_capabilities(%s);", capabilities[identity->privileges]);
	/* Elsewhere root has every privilege, and nobody else has any. */
	writer->needs_linux |= identity->uid != 0 || !identity->privileges ||
			       expects(writer->last->step, EXPECT_ERROR);
}

void catch_signal(struct writer *writer, const char *flags)
{
	add_line(running_block(writer),
		 "sigaction(SIGUSR1, &(struct sigaction){.sa_handler = do_nothing%s}, NULL);",
		 flags);
}

/* The block starts to run at once, so the turn need not be passed. */
void begin_block(struct writer *writer, struct process *process, const char *head)
{
	struct block *parent = running_block(writer),
		     *block = &writer->blocks[writer->block_count++];

	*block = (struct block){.head = head,
				.parent = parent,
				.offset = parent->code.length,
				.identity = parent->identity};
	writer->running = process->block = block;
	if (process->leader != process)
		return;
	if (process->events >> STEP_CAUGHT_SIGNAL & 1)
		catch_signal(writer, "");
	if (process->events >> STEP_IGNORED_SIGNAL & 1)
		add_line(block, "signal(SIGHUP, SIG_IGN);");
	if (process->events >> STEP_MASKED_SIGNAL & 1)
		add_line(block, "mask(SIGALRM);");
}

void start_process(struct writer *writer, struct process *process)
{
	pass_turn(writer, process->parent ? process->parent->block : writer->blocks);
	if (!process->is_apart) {
		process->block = writer->blocks;
	} else if (process->leader == process) {
		add_line(running_block(writer), "if (fork() == 0) { /* %s */", process->name);
		begin_block(writer, process, NULL);
	} else {
		size_t number = (size_t)(process - writer->processes);

		buffer_printf(&writer->globals, "static pthread_t thread%zu;\n", number);
		add_check(writer,
			  text_of(writer,
				  "(errno = pthread_create(&thread%zu, NULL, run_thread%zu, NULL))",
				  number, number),
			  "pthread_create");
		begin_block(writer, process,
			    text_of(writer, "static void *run_thread%zu(void *unused) /* %s */",
				    number, process->name));
		add_line(writer->running, "(void)unused;");
	}
	if (process->member)
		add_line(running_block(writer), "%s = getpid();",
			 share(writer, process->member, NULL));
}

void pass_turn_to(struct writer *writer, struct process *process)
{
	if (!process->block)
		start_process(writer, process);
	pass_turn(writer, process->block);
	take_identity(writer, process->identity);
}

/* From the last block to the first, so that each child is whole before it goes into its parent. */
void join_blocks(struct writer *writer, struct buffer *code)
{
	for (struct block *block = writer->blocks + writer->block_count;
	     block-- > writer->blocks;) {
		struct buffer joined = {0};

		if (!block->ends)
			add_line(block, "for (;;)\n\tpause();%s",
				 !block->head	       ? ""
				 : block->follows_exec ? "\nreturn 0;"
						       : "\nreturn NULL;");
		if (block->head) {
			buffer_printf(code, "\n%s\n{\n", block->head);
			buffer_indent(code, buffer_text(&block->code), "\t");
			buffer_printf(code, "}\n");
			continue;
		}
		buffer_append(&joined, block->parent->code.data, block->offset);
		buffer_indent(&joined, buffer_text(&block->code), "\t");
		buffer_printf(&joined, "}\n%s", block->parent->code.data + block->offset);
		buffer_free(&block->parent->code);
		block->parent->code = joined;
	}
}
