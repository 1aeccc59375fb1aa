/* Puts a program together. program_parts.h says what it is made of. */
#include "harness/diagnose/program.h"

#include <stdlib.h>
#include <string.h>

#include "harness/diagnose/program_parts.h"
#include "harness/step/text.h"
#include "harness/util/alloc.h"

#define STATUSES "Status 1 shows the fault, 0 its absence, 2 a failed set-up."

/* Those for one header stand together, and an empty cue is in every program. */
static const struct snippet headers[] = {
	{"", "err.h"},
	{"errno", "errno.h"},
	{"setgroups(", "grp.h"},
	{"pthread_", "pthread.h"},
	{"unshare(", "sched.h"},
	{"", "signal.h"},
	{"tmpfile(", "stdio.h"},
	{"\texit(", "stdlib.h"},
	{"atoi(", "stdlib.h"},
	{"memset(", "string.h"},
	{"memcmp(", "string.h"},
	{"", "sys/mman.h"},
	{"", NULL}, /* the facilities' */
	{"umask(", "sys/stat.h"},
	{"", "sys/wait.h"},
	{"time(", "time.h"},
	{"timespec", "time.h"},
	{"", "unistd.h"},
};

static void write_headers(const struct writer *writer, struct buffer *program, const char *code)
{
	const char *latest = NULL;

	if (writer->needs_linux || writer->needs_namespace || strstr(code, "IPC_INFO"))
		buffer_printf(program, "#define _GNU_SOURCE\n");
	for (const struct snippet *header = headers; header < headers + COUNT_OF(headers);
	     header++) {
		for (size_t i = 0; !header->text && writer->facilities[i]; i++)
			buffer_printf(program, "#include <%s>\n",
				      writer->facilities[i]->code->header);
		if (!header->text || same_name(header->text, latest) || !strstr(code, header->cue))
			continue;
		buffer_printf(program, "#include <%s>\n", header->text);
		latest = header->text;
	}
	if (strstr(code, "syscall("))
		buffer_printf(program, "#ifdef __linux__\n#include <sys/syscall.h>\n#endif\n");
}

static void write_comment(struct writer *writer, struct buffer *program, const char *code)
{
	const struct origin *origin = writer->origin;
	const char *needs = text_of(writer, "%s%s%s%s", writer->needs_linux ? ", Linux" : "",
				    writer->needs_namespace ? ", an IPC namespace" : "",
				    writer->needs_root ? ", root" : "",
				    strstr(code, "pthread_create(") ? ", -pthread" : "");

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

static bool has_children(const struct writer *writer)
{
	for (size_t i = 0; i < writer->process_count; i++)
		if (writer->processes[i].is_apart)
			return true;
	return false;
}

static bool write_planned(struct writer *writer, struct buffer *program, const char *expected)
{
	struct buffer functions = {0}, code = {0};

	/* A step starts at most a process and its parent. */
	writer->running = writer->blocks =
		allocate(2 * writer->entry_count + 1, sizeof(struct block));
	writer->blocks[writer->block_count++] =
		(struct block){.head = "static int test(void)", .identity = INVOKER, .ends = true};
	if (has_children(writer))
		add_line(writer->running,
			 "setsid(); /* so that all children can be killed at once */");
	if (!write_limits(writer))
		return false;
	write_steps(writer, &functions);
	write_main(writer, &functions, expected);
	if (writer->needs_linux)
		buffer_printf(
			&code,
			"#ifndef __linux__\nint main(void) { errx(2, \"this needs Linux\"); }\n#else\n");
	write_helpers(writer, &code, functions.data);
	buffer_printf(&code, "%s%s", functions.data, writer->needs_linux ? "#endif\n" : "");

	write_comment(writer, program, code.data);
	write_headers(writer, program, code.data);
	buffer_printf(program, "\n");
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
	index_free(&writer->members);
	index_free(&writer->keys);
	buffer_free(&writer->initial_values);
	buffer_free(&writer->globals);
	buffer_free(&writer->assumptions);
	buffer_free(&writer->checks);
	buffer_free(&writer->checked_names);
}

bool write_program(struct buffer *program, const struct steps *steps, const struct origin *origin,
		   struct problem *why_not)
{
	struct writer writer = {origin, .why_not = why_not};
	struct buffer expected = {0};

	for (size_t i = steps->count; i-- > 0 && !expected.length;)
		print_expectations(&expected, steps->all[i]);
	share(&writer, "status", "2");

	bool written = plan_program(&writer, steps) && can_judge(&writer) &&
		       write_planned(&writer, program, buffer_text(&expected));

	free_writer(&writer);
	buffer_free(&expected);
	return written;
}
