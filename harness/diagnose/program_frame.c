/* What stands around the steps: main(), the clean-up, and the helpers that this program needs. */
#include <string.h>

#include "harness/diagnose/program_parts.h"

/* For a call to return, and to be sure that it blocks. Each wait in the steps adds to these. */
enum { PATIENCE_MS = 5000, BLOCKED_MS = 2000 };
enum { FEW_STEPS = 100 }; /* whose symbols fit a page */

/* clang-format off */
static const struct snippet helpers[] = {
{"become(",
 "\n"
 "/* The saved uid stays 0, so there is a way back. */\n"
 "static void become(const struct identity *to)\n"
 "{\n"
 "	gid_t groups[] = {to->gid, to->groups[0], to->groups[1], to->groups[2]};\n"
 "#ifdef __linux__\n"
 "	int first = 1;\n"
 "#else\n"
 "	int first = 0; /* the first group is the effective one */\n"
 "#endif\n"
 "\n"
 "	if (seteuid(0) || setgroups(1 + to->group_count - first, groups + first) ||\n"
 "	    setregid(to->real_gid, to->gid) || setreuid(to->real_uid, 0) || seteuid(to->uid))\n"
 "		err(2, \"switching ids, which needs root\");\n"
 "}\n"},
{"use_capabilities(",
 "\n"
 "/* Makes just these effective, or with ~0U all that are permitted. */\n"
 "static void use_capabilities(unsigned wanted)\n"
 "{\n"
 "#ifdef __linux__\n"
 "	unsigned header[] = {0x20080522, 0};\n"
 "	struct { unsigned effective, permitted, inheritable; } sets[2] = {{0}};\n"
 "\n"
 "	syscall(SYS_capget, header, sets);\n"
 "	sets[0].effective = ~wanted ? wanted : sets[0].permitted;\n"
 "	sets[1].effective = ~wanted ? 0 : sets[1].permitted;\n"
 "	if (syscall(SYS_capset, header, sets) < 0)\n"
 "		err(2, \"capset\");\n"
 "#else\n"
 "	(void)wanted;\n"
 "#endif\n"
 "}\n"},
{"await(",
 "\n"
 "static void await(int turn)\n"
 "{\n"
 "	while (p->turn < turn)\n"
 "		if (usleep(1000) == 0 && waitpid(-1, NULL, WNOHANG) > 0)\n"
 "			errx(2, \"a child has died\");\n"
 "}\n"},
{"reap(",
 "\n"
 "static void reap(int signal)\n"
 "{\n"
 "	int how;\n"
 "\n"
 "	if (wait(&how) < 0 || (WIFSIGNALED(how) ? WTERMSIG(how) != signal : how || signal))\n"
 "		errx(2, \"a child has not ended as it should\");\n"
 "}\n"},
{"= do_nothing",
 "\n"
 "static void do_nothing(int signal)\n"
 "{\n"
 "	(void)signal;\n"
 "}\n"},
{"mask(SIG",
 "\n"
 "static void mask(int signal)\n"
 "{\n"
 "	sigset_t masked;\n"
 "\n"
 "	sigemptyset(&masked);\n"
 "	sigaddset(&masked, signal);\n"
 "	sigprocmask(SIG_BLOCK, &masked, NULL);\n"
 "}\n"},
{"was_written(",
 "\n"
 "static int was_written(const void *end)\n"
 "{\n"
 "	const unsigned char *guard = end;\n"
 "\n"
 "	return guard[0] != 0xa5 || memcmp(guard, guard + 1, 255);\n"
 "}\n"},
{0},
};
/* clang-format on */

static void write_identity(struct buffer *text, const struct identity *identity)
{
	buffer_printf(text, "static const struct identity as_%s = {%lu, %lu, %lu, %lu, %zu, {",
		      identity->name, (unsigned long)identity->uid,
		      (unsigned long)identity->real_uid, (unsigned long)identity->gid,
		      (unsigned long)identity->real_gid, identity->group_count);
	for (size_t i = 0; i == 0 || i < identity->group_count; i++)
		buffer_printf(text, "%s%lu", i ? ", " : "", (unsigned long)identity->groups[i]);
	buffer_printf(text, "}};\n");
}

static void write_identities(struct writer *writer, struct buffer *text, const char *code)
{
	buffer_printf(text, "\nstruct identity { uid_t uid, real_uid; gid_t gid, real_gid; "
			    "int group_count; gid_t groups[3]; };\n");
	for (const struct identity *const *identity = identities; *identity; identity++) {
		const char *name = (*identity)->name;

		if (strstr(code, text_of(writer, "&as_%s)", name)) ||
		    strstr(code, text_of(writer, "as_%s.", name)))
			write_identity(text, *identity);
	}
}

/* Each goes before those that were chosen already, which may be what calls for it. */
static void choose_snippets(struct buffer *text, const struct snippet *first, const char *code)
{
	const struct snippet *snippet = first;
	struct buffer chosen = {0};

	while (snippet->cue)
		snippet++;
	while (snippet-- > first) {
		struct buffer later = chosen;

		if (!strstr(code, snippet->cue) && !strstr(buffer_text(&later), snippet->cue))
			continue;
		chosen = (struct buffer){0};
		buffer_printf(&chosen, "%s%s", snippet->text, buffer_text(&later));
		buffer_free(&later);
	}
	buffer_printf(text, "%s", buffer_text(&chosen));
	buffer_free(&chosen);
}

void write_helpers(struct writer *writer, struct buffer *text, const char *code)
{
	buffer_printf(text, "static struct shared { int");
	for (size_t i = 0; i < writer->members.count; i++)
		buffer_printf(text, "%s %s", i ? "," : "", writer->members.keys[i]);
	if (writer->turns)
		buffer_printf(text, "; _Atomic int turn%s", writer->waits ? ", returned" : "");
	if (writer->reads_clock)
		buffer_printf(text, "; time_t since[%d]", writer->seconds + 1);
	buffer_printf(text, "; } *p;\n%s%s", writer->execs ? "static const char *self;\n" : "",
		      buffer_text(&writer->globals));
	for (const struct facility *const *facility = writer->facilities; *facility; facility++)
		choose_snippets(text, (*facility)->code->snippets, code);
	if (writer->needs_identities)
		write_identities(writer, text, code);
	choose_snippets(text, helpers, code);
}

/* A faulty system may give the id of one object for the next as well. */
static const char *is_there(struct writer *writer, const struct object *object)
{
	struct buffer condition = {0};

	buffer_printf(&condition, "p->%s >= 0", object->member);
	if (object->may_be_removed)
		buffer_printf(&condition, " && !p->%s_removed", object->member);
	for (const struct object *other = writer->objects; other < object; other++)
		if (other->is_ours && other->facility == object->facility &&
		    other->removed_at > object->made_at)
			buffer_printf(&condition, " && p->%s != p->%s", object->member,
				      other->member);

	const char *text = text_of(writer, "%s", condition.data);

	buffer_free(&condition);
	return text;
}

static const char *removal(struct writer *writer, const struct object *object)
{
	struct call call = with_argument(call_that(object->facility, REMOVES, 0), KIND_ID,
					 (struct value){.symbol = object->member});

	return call_in_c(writer, &call);
}

/* Returns an expression that removes all that was made, or NULL if that is nothing. */
static const char *write_clean_up(struct writer *writer, struct buffer *code)
{
	const char *expression = NULL;
	struct block function = {0};
	size_t count = 0;

	for (const struct object *object = writer->objects;
	     object < writer->objects + writer->object_count; object++) {
		if (!object->is_ours)
			continue;

		const char *there = is_there(writer, object), *remove = removal(writer, object);

		count++;
		expression = text_of(writer, "%s && %s", there, remove);
		if (writer->needs_identities && object->maker->uid != 0)
			add_line(&function,
				 "if (%s < 0 && errno != EINVAL) {\n"
				 "\tbecome(&as_%s); /* root may lack the privilege */\n"
				 "\t%s;\n\tbecome(&as_invoker);\n}",
				 expression, object->maker->name, remove);
		else
			add_line(&function, "if (%s)\n\t%s;", there, remove);
	}
	if (count > 1 || (count && writer->needs_identities)) {
		buffer_printf(code, "\nstatic int clean_up(void)\n{\n");
		buffer_indent(code, buffer_text(&function.code), "\t");
		buffer_printf(code, "\treturn 0;\n}\n");
		expression = "clean_up()";
	}
	buffer_free(&function.code);
	return expression;
}

static void write_sharing(struct writer *writer, struct block *body)
{
	if (writer->execs)
		add_line(body,
			 "FILE *file = argc == 1 ? tmpfile() : NULL; /* to outlast exec */\n\n"
			 "self = argv[0];\n"
			 "if (argc == 1 && (!file || dup2(fileno(file), 9) < 0 || "
			 "ftruncate(9, sizeof(*p)) < 0))\n\terr(2, \"tmpfile\");");
	add_line(body,
		 "if ((p = mmap(0, %s, PROT_READ | PROT_WRITE, MAP_SHARED%s, 0)) == MAP_FAILED)\n"
		 "\terr(2, \"mmap\");",
		 writer->entry_count < FEW_STEPS ? "4096" : "sizeof(*p)",
		 writer->execs ? ", 9" : " | MAP_ANON, -1");
	for (size_t i = 0; i < writer->block_count; i++)
		if (writer->blocks[i].follows_exec)
			add_line(body,
				 "if (argc > 1 && atoi(argv[1]) == %zu)\n\treturn after_exec%zu();",
				 i, i);
	add_line(body, "*p = (struct shared){%s%s};", writer->initial_values.data,
		 writer->reads_clock ? ", .since = {time(NULL) - 1}" : "");
}

static void write_isolation(struct writer *writer, struct block *body)
{
	if (writer->needs_namespace)
		add_line(body,
			 "#ifdef __linux__\nif (unshare(CLONE_NEWIPC) < 0%s)\n#endif\n"
			 "\terrx(2, \"this needs an IPC namespace of its own\");",
			 writer->needs_root ? "" : " && unshare(CLONE_NEWUSER | CLONE_NEWIPC) < 0");
	if (writer->permission_matters && !writer->needs_identities)
		add_line(body,
			 "if (geteuid() == 0 && (setgid(%lu) < 0 || setuid(%lu) < 0))\n"
			 "\terr(2, \"giving up root\");",
			 (unsigned long)USER->gid, (unsigned long)USER->uid);
}

/* Not a signal but a second process keeps the time, since a call may hang with all of them masked.
 */
static void write_child(struct writer *writer, struct block *body, const char *clean_up)
{
	bool may_block = expects(writer->last->step, EXPECT_BLOCKED);

	add_line(body, "int how = -1, pid = fork();\nif (pid == 0)");
	if (clean_up)
		add_line(body, "\treturn !tested ? test() : %s;", clean_up);
	else
		add_line(body, "\treturn test();");
	add_line(body,
		 "for (int ms = 0; ms < %d && !waitpid(pid, &how, WNOHANG); ms++)\n\tusleep(1000);",
		 (may_block ? BLOCKED_MS : PATIENCE_MS) + 1000 * writer->waits +
			 2000 * writer->seconds);
	add_line(body, "if (pid > 0 && !WIFEXITED(how))\n"
		       "\twarnx(how == -1 && !kill(pid, SIGKILL) ? \"timed out\" : \"crashed\");");
	if (may_block)
		add_line(body,
			 "if (%show == -1 && p->status == 1)\n\tp->status = 0; /* it blocks */",
			 clean_up ? "!tested && " : "");
	if (writer->block_count > 1)
		add_line(body, "if (pid > 0)\n\tkill(-pid, SIGKILL); /* its children */");
}

void write_main(struct writer *writer, struct buffer *code, const char *expected)
{
	const char *clean_up = write_clean_up(writer, code);
	struct block body = {0}, child = {0};

	write_sharing(writer, &body);
	write_isolation(writer, &body);
	if (writer->block_count > 1)
		add_line(&body, "signal(SIGINT, SIG_IGN); /* children must not be left waiting */");
	write_child(writer, clean_up ? &child : &body, clean_up);
	if (clean_up) {
		add_line(
			&body,
			"for (int tested = 0; tested < 2; tested++) { /* the test or its clean-up may hang */");
		buffer_indent(&body.code, child.code.data, "\t");
		add_line(&body, "}");
	}
	add_line(&body, "errx(p->status, \"%s; status %%d\", p->status);",
		 in_quotes(writer, expected));
	buffer_printf(code, "\nint main(%s)\n{\n",
		      writer->execs ? "int argc, char **argv" : "void");
	buffer_indent(code, body.code.data, "\t");
	buffer_printf(code, "}\n");
	buffer_free(&body.code);
	buffer_free(&child.code);
}
