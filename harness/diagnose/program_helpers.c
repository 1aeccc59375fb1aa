/* The headers and small functions that a program gets if its code calls for them. */
#include <string.h>

#include "harness/diagnose/program_parts.h"

/* Those for one header stand together, and an empty cue is in every program. */
static const struct snippet headers[] = {
	{"err(", "err.h"},	   {"errx(", "err.h"},
	{"errno", "errno.h"},	   {"setgroups(", "grp.h"},
	{"pthread_", "pthread.h"}, {"unshare(", "sched.h"},
	{"SIG", "signal.h"},	   {"", "stdio.h"},
	{"exit(", "stdlib.h"},	   {"memset(", "string.h"},
	{"memcmp(", "string.h"},   {"strerror(", "string.h"},
	{"mmap(", "sys/mman.h"},   {"", NULL}, /* the facilities' */
	{"umask(", "sys/stat.h"},  {"waitpid(", "sys/wait.h"},
	{"time(", "time.h"},	   {"timespec", "time.h"},
	{"alarm(", "unistd.h"},	   {"sleep(", "unistd.h"},
	{"id(", "unistd.h"}, /* getpid(), seteuid() and their like */
};

/* clang-format off */
static const struct snippet helpers[] = {
{"become(",
 "\n"
 "static void become(uid_t uid, gid_t gid)\n"
 "{\n"
 "	CHECK(seteuid(0));\n"
 "	CHECK(setegid(gid));\n"
 "	CHECK(seteuid(uid));\n"
 "}\n"},
{"set_real_ids(",
 "\n"
 "/* The saved uid stays 0, so there is a way back. */\n"
 "static void set_real_ids(uid_t uid, gid_t gid)\n"
 "{\n"
 "	CHECK(seteuid(0));\n"
 "	CHECK(setregid(gid, -1));\n"
 "	CHECK(setreuid(uid, 0));\n"
 "}\n"},
{"set_groups(",
 "\n"
 "/* The first is the effective gid, which macOS and the BSDs keep in this list. */\n"
 "static void set_groups(int count, const gid_t *groups)\n"
 "{\n"
 "	CHECK(seteuid(0));\n"
 "#ifdef __linux__\n"
 "	CHECK(setgroups(count - 1, groups + 1));\n"
 "#else\n"
 "	CHECK(setgroups(count, groups));\n"
 "#endif\n"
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
 "	for (int ms = 0; shared->turn < turn; ms++) {\n"
 "		if (ms == PATIENCE_MS)\n"
 "			errx(2, \"turn %d has not come\", turn);\n"
 "		usleep(1000);\n"
 "	}\n"
 "}\n"},
{"wait_for(",
 "\n"
 "/* Returns its wait status, or -1 if it has not ended in time. */\n"
 "static int wait_for(pid_t pid, int seconds)\n"
 "{\n"
 "	int how;\n"
 "\n"
 "	for (int ms = 0; ms < 1000 * seconds; ms += 10) {\n"
 "		if (waitpid(pid, &how, WNOHANG) == pid)\n"
 "			return how;\n"
 "		usleep(10000);\n"
 "	}\n"
 "	return -1;\n"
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

#define CHECK_TEXT "#define CHECK(call) do { if ((call) < 0) err(2, \"%s\", #call); } while (0)\n"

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

void write_helpers(struct writer *writer, struct buffer *text, const char *functions)
{
	struct buffer chosen = {0};

	choose_snippets(&chosen, helpers, functions);
	if (strstr(functions, "CHECK(") || strstr(buffer_text(&chosen), "CHECK("))
		buffer_printf(text, "\n%s", CHECK_TEXT);
	for (const struct facility *const *facility = writer->facilities; *facility; facility++)
		choose_snippets(text, (*facility)->code->snippets, functions);
	if (writer->constants.length)
		buffer_printf(text, "\n%s", writer->constants.data);
	if (writer->globals.length)
		buffer_printf(text, "\n%s", writer->globals.data);
	if (writer->members.length)
		buffer_printf(text, "\nstatic struct {\n%s} *shared;\n", writer->members.data);
	buffer_printf(text, "%s", buffer_text(&chosen));
	buffer_free(&chosen);
}

void write_headers(const struct writer *writer, struct buffer *program, const char *code)
{
	const char *latest = NULL;

	if (writer->needs_linux || strstr(code, "IPC_INFO"))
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
