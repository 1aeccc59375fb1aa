/* Puts a program together. program_parts.h says what it is made of. */
#include "harness/diagnose/program.h"

#include <stdlib.h>

#include "harness/diagnose/program_parts.h"
#include "harness/util/alloc.h"

#define STATUSES "Status 1 shows the fault, 0 its absence, 2 a failed set-up."

static void write_comment(struct writer *writer, struct buffer *program)
{
	const struct origin *origin = writer->origin;
	const char *needs = text_of(writer, "%s%s%s%s", writer->needs_linux ? ", Linux" : "",
				    writer->needs_namespace ? ", an IPC namespace" : "",
				    needs_root(writer) ? ", root" : "",
				    writer->has_threads ? ", -pthread" : "");

	buffer_printf(program, "/* ");
	append_comment(program, origin->title ? origin->title : "A fault");
	buffer_printf(program, "\n * ");
	append_comment(program,
		       text_of(writer, "vsx-ipc saw this on %s. " STATUSES, origin->system_name));
	if (*needs)
		buffer_printf(program, "\n * It needs%s.", needs + 1);
	if (writer->assumptions.length) {
		buffer_printf(program, "\n * ");
		append_comment(program,
			       text_of(writer, "It assumes that %s.", writer->assumptions.data));
	}
	buffer_printf(program, " */\n");
}

static bool write_planned(struct writer *writer, struct buffer *program)
{
	struct buffer functions = {0}, code = {0};

	/* A step starts at most a process and its parent. */
	writer->blocks = allocate(2 * writer->entry_count + 1, sizeof(struct block));
	writer->running = &writer->blocks[writer->block_count++];
	writer->running->identity = INVOKER;
	if (!write_limits(writer))
		return false;
	write_opening(writer);
	write_steps(writer);
	write_functions(writer, &functions);

	if (writer->needs_linux)
		buffer_printf(&code, "\n#ifdef __linux__");
	write_helpers(writer, &code, functions.data);
	buffer_printf(&code, "%s", functions.data);
	if (writer->needs_linux)
		buffer_printf(&code,
			      "#else\nint main(void) { errx(2, \"this needs Linux\"); }\n#endif\n");

	write_comment(writer, program);
	write_headers(writer, program, code.data);
	append_folded(program, code.data);
	buffer_free(&functions);
	buffer_free(&code);
	return true;
}

static void free_writer(struct writer *writer)
{
	for (size_t i = 0; i < writer->entry_count; i++)
		free_step(writer->entries[i].step);
	for (size_t i = 0; i < writer->block_count; i++)
		buffer_free(&writer->blocks[i].code);
	free(writer->entries);
	free(writer->objects);
	free(writer->processes);
	free(writer->blocks);
	index_free(&writer->texts);
	index_free(&writer->keys);
	index_free(&writer->owners);
	index_free(&writer->names);
	buffer_free(&writer->constants);
	buffer_free(&writer->globals);
	buffer_free(&writer->members);
	buffer_free(&writer->first_values);
	buffer_free(&writer->assumptions);
}

bool write_program(struct buffer *program, const struct steps *steps, const struct origin *origin,
		   struct problem *why_not)
{
	struct writer writer = {origin, .why_not = why_not};
	bool written = plan_program(&writer, steps) && can_judge(&writer) &&
		       write_planned(&writer, program);

	free_writer(&writer);
	return written;
}
