#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "harness/actor/cast.h"
#include "harness/actor/describe.h"
#include "harness/actor/expect.h"
#include "harness/actor/facts.h"
#include "harness/os/privilege.h"
#include "harness/repro/draft.h"
#include "harness/repro/library.h"
#include "harness/runner/session.h"
#include "harness/util/escape.h"
#include "harness/util/words.h"

enum { MOST_BLANKS = 24, GUARD_BYTES = 512 };

static struct buffer *blank(struct blank *blanks, const char *name)
{
	while (blanks->name && strcmp(blanks->name, name) != 0)
		blanks++;
	blanks->name = name;
	return &blanks->text;
}

static bool has_step(const struct script *script, enum step_kind kind)
{
	for (size_t i = 0; i < script->count; i++)
		if (script->moves[i].step->kind == kind)
			return true;
	return false;
}

static void fill_variables(const struct stage *stage, struct blank *blanks)
{
	const struct script *script = stage->script;
	const struct call *last = &last_move(script)->step->call;
	struct buffer *sets = blank(blanks, "$SETS"), *each_set = blank(blanks, "$EACH_SET");
	struct buffer *each_key = blank(blanks, "$EACH_KEY");
	int largest = 1;

	if (stage->set_count > 1)
		buffer_printf(each_set, "[%zu]", stage->set_count);
	if (stage->key_count > 1)
		buffer_printf(each_key, "[%zu]", stage->key_count);
	buffer_printf(sets, "set%s = %s-1", buffer_text(each_set), each_set->length ? "{" : "");
	for (size_t i = 1; i < stage->set_count; i++)
		buffer_printf(sets, ", -1%s", i + 1 == stage->set_count ? "}" : "");
	for (const struct move *move = script->moves; move < last_move(script); move++)
		if (move->may_create && succeeded(move->step) && move->step->call.nsems > largest)
			largest = move->step->call.nsems;
	if (is_command(last, GETALL) && last->count > (size_t)largest)
		largest = (int)last->count;
	buffer_printf(blank(blanks, "$LARGEST"), "%d", largest);
	buffer_printf(blank(blanks, "$ROOM"), "%d", 2 * largest + GUARD_BYTES);
	if (is_semop(last))
		write_ops(blank(blanks, "$OPS"), last->data, last->count);
	buffer_printf(blank(blanks, "$TIMEOUT"), ".tv_sec = %lld, .tv_nsec = %ld",
		      (long long)last->timeout.tv_sec, (long)last->timeout.tv_nsec);
}

static void write_identity(struct buffer *text, const struct part *part, bool capabilities)
{
	const struct identity *role = part->role;

	buffer_printf(text,
		      "static const struct identity %s = {\n"
		      "\t.uid = %lu, .gid = %lu, .real_uid = %lu, .real_gid = %lu",
		      part->identity.text, (unsigned long)role->uid, (unsigned long)role->gid,
		      (unsigned long)role->real_uid, (unsigned long)role->real_gid);
	if (role->group_count)
		buffer_printf(text, ",\n\t.group_count = %zu, .groups = {", role->group_count);
	for (size_t i = 0; i < role->group_count; i++)
		buffer_printf(text, "%lu%s", (unsigned long)role->groups[i],
			      i + 1 < role->group_count ? ", " : "}");
	if (capabilities && role->privileges)
		buffer_printf(text, ",\n\t.capabilities = %s",
			      role->privileges == PRIVILEGE_ACCESS    ? "IPC_OWNER"
			      : role->privileges == PRIVILEGE_CONTROL ? "SYS_ADMIN"
								      : "IPC_OWNER | SYS_ADMIN");
	buffer_printf(text, "};\n");
}

static void fill_identities(const struct stage *stage, struct blank *blanks)
{
	struct buffer *text = blank(blanks, "$IDENTITIES"),
		      *then = blank(blanks, "$THEN_CAPABILITIES");
	bool capabilities = false;

	/*
	 * Where uid 0 is not all there is to privilege, a program must hold just what the actor
	 * did.
	 */
	for (size_t i = 0; i < stage->part_count; i++)
		capabilities |= has_capabilities() && (stage->parts[i].role->privileges ||
						       stage->parts[i].role->uid == 0);
	if (capabilities)
		buffer_printf(then, " || use_capabilities(to->capabilities)");
	for (const struct part *part = stage->parts; part < stage->parts + stage->part_count;
	     part++) {
		const struct part *first = stage->parts;

		while (first->role != part->role)
			first++;
		if (first == part && part->role != INVOKER)
			write_identity(text, part, capabilities);
	}
	buffer_printf(text, "static const struct identity invoker = {.uid = 0%s};",
		      capabilities ? ", .capabilities = ALL" : "");
	buffer_printf(blank(blanks, "$UID"), "%lu", (unsigned long)USER->uid);
	buffer_printf(blank(blanks, "$GID"), "%lu", (unsigned long)USER->gid);
}

static void fill_messages(const struct stage *stage, struct blank *blanks)
{
	const struct script *script = stage->script;
	struct buffer *names = blank(blanks, "$PROCESSES");
	struct buffer *put_input = blank(blanks, "$PUT_INPUT"),
		      *get_input = blank(blanks, "$GET_INPUT");
	struct buffer *put_output = blank(blanks, "$PUT_OUTPUT"),
		      *get_output = blank(blanks, "$GET_OUTPUT");
	const struct call *last = &last_move(script)->step->call;
	bool fills_ds = false, uses_slot = false;

	for (size_t i = 0; i < stage->part_count; i++)
		if (stage->parts[i].apart)
			buffer_printf(names, "%s%s", names->length ? ", " : "",
				      stage->parts[i].name.text);
	for (const struct move *move = script->moves; move <= last_move(script); move++) {
		bool apart = move->step->actor && part_of(stage, move->step->actor)->apart;

		fills_ds |= apart && fills_status(&move->step->call) &&
			    move->step->call.twist == AS_USUAL &&
			    !allows(script, EXPECT_NO_OVERRUN);
		uses_slot |= apart && move->set && takes_index(&move->step->call);
	}

	bool apart = part_of(stage, last_move(script)->step->actor)->apart;
	const struct {
		bool needed, is_output;
		const char *name;
	} shared[] = {
		{stage->set_count > 0, false, "set"},
		{uses_slot, false, "slot"},
		{stage->key_count > 0 && has_step(script, STEP_EXEC), false, "key"},
		{apart && allows(script, EXPECT_NO_OVERRUN), false, "room"},
		{apart && allows(script, EXPECT_NO_OVERRUN), true, "room"},
		{fills_ds, false, "ds"},
		{fills_ds, true, "ds"},
		{apart && allows(script, EXPECT_VALUES), false, "values"},
		{apart && allows(script, EXPECT_VALUES), true, "values"},
		{apart && allows(script, EXPECT_INPUT_KEPT), true, "ops"},
		{apart && allows(script, EXPECT_INPUT_KEPT) && last->function == CALL_SEMTIMEDOP,
		 true, "timeout"},
	};

	for (size_t i = 0; i < COUNT_OF(shared); i++) {
		if (!shared[i].needed)
			continue;
		buffer_printf(shared[i].is_output ? put_output : put_input, " && PUT(fd, %s)",
			      shared[i].name);
		buffer_printf(shared[i].is_output ? get_output : get_input, " && GET(fd, %s)",
			      shared[i].name);
	}
}

static void write_removal(const struct draft *draft, struct buffer *text, const struct move *move)
{
	const struct stage *stage = draft->stage;
	struct c_name set = set_variable(stage, "set", move->step);
	struct c_name removed = set_variable(stage, "removed", move->step);
	bool may_be_gone = strstr(buffer_text(&draft->body), "\nremoved") &&
			   strstr(buffer_text(&draft->body), removed.text);

	if (stage->audience != ROOT_ONLY) {
		buffer_printf(text, "\tif (%s >= 0%s%s)\n\t\tsemctl(%s, 0, IPC_RMID);\n", set.text,
			      may_be_gone ? " && !" : "", may_be_gone ? removed.text : "",
			      set.text);
		return;
	}
	if (may_be_gone)
		buffer_printf(text, "\tif (!%s)\n\t", removed.text);
	buffer_printf(text, "\tremove_as(&%s, %s);\n",
		      part_of(stage, move->step->actor)->identity.text, set.text);
}

/* The sets go before any wait, since a process may be stuck in the kernel. */
static void fill_clean_up(const struct draft *draft, struct buffer *text)
{
	const struct stage *stage = draft->stage;
	const struct script *script = stage->script;

	for (const struct move *move = script->moves; move <= last_move(script); move++)
		if (move->may_create)
			write_removal(draft, text, move);
	if (stage->audience == ROOT_ONLY && (stage->has_processes || stage->set_count == 0))
		buffer_printf(text, "\tbecome(&invoker);\n");
	if (stage->has_processes)
		buffer_printf(
			text,
			"\tfor (int who = PROCESSES - 1; who >= 0; who--)\n"
			"\t\tif (process[who].pid > 0 && !process[who].gone && !kill(process[who].pid, SIGKILL))\n"
			"\t\t\treap(who);\n");
}

static void name_error(struct buffer *text, int error)
{
	const char *name = error ? error_name(error) : NULL;

	if (name && !strstr(buffer_text(text), name))
		buffer_printf(text, "error == %s ? \"%s\" : ", name, name);
}

static void fill_outcomes(const struct script *script, struct blank *blanks)
{
	struct buffer *names = blank(blanks, "$ERROR_NAMES");
	bool may_block = allows(script, EXPECT_BLOCKED);

	for (size_t i = 0; i < script->allowed_count; i++)
		if (script->allowed[i].kind == EXPECT_ERROR)
			name_error(names, (int)script->allowed[i].value);
	for (size_t i = 0; i < script->count; i++)
		name_error(names, script->moves[i].step->result.error);
	buffer_printf(blank(blanks, "$PATIENCE"), "%d", may_block ? 2 : 5);
	buffer_printf(blank(blanks, "$IF_STOPPED"), "%s", may_block ? "number == SIGALRM" : "0");
}

static void write_main(const struct draft *draft, struct buffer *code)
{
	const struct stage *stage = draft->stage;

	buffer_printf(code, "%s", buffer_text(&draft->tables));
	if (stage->has_processes) {
		buffer_printf(code,
			      "static int replay(int line)\n{\n\tswitch (line) {\n\tdefault:\n");
		buffer_indent(code, buffer_text(&draft->body), "\t\t");
		buffer_printf(code, "\t}\n}\n\n");
	}
	if (has_step(stage->script, STEP_EXEC))
		buffer_printf(code, "int main(int argc, char **argv)\n{\n"
				    "\tself = argv[0];\n"
				    "\tif (argc > 1 && strcmp(argv[1], \"--after-exec\") == 0) {\n"
				    "\t\tanswer(0, 0);\n\t\tserve(0);\n\t\treturn 0;\n\t}\n");
	else
		buffer_printf(code, "int main(void)\n{\n");
	buffer_printf(code, "\tsetvbuf(stdout, NULL, _IONBF, 0);\n\tstop_on_signals(stop);\n"
			    "\talarm(30);\n");
	if (stage->has_processes) {
		buffer_printf(code, "\treturn replay(0);\n");
	} else {
		buffer_printf(code, "%s", *buffer_text(&draft->body) == '\n' ? "" : "\n");
		buffer_indent(code, buffer_text(&draft->body), "\t");
	}
	buffer_printf(code, "}\n");
}

/* Nothing in the text may end the comment, open another, join lines or steer a terminal. */
static void write_comment(struct buffer *program, const char *text)
{
	struct buffer plain = {0};

	append_plain(&plain, text, "\t\n");
	buffer_printf(program, "/*\n");
	for (const char *at = buffer_text(&plain); *at; at++) {
		if (at == plain.data || at[-1] == '\n')
			buffer_printf(program, *at == '\n' || *at == '\t' ? " *" : " * ");
		buffer_append(program, at, 1);
		if (*at == '\\' && *skip_blanks(at + 1) == '\n')
			buffer_printf(program, "x5c");
		if ((*at == '*' && at[1] == '/') || (*at == '/' && at[1] == '*') ||
		    (*at == '?' && at[1] == '?'))
			buffer_append(program, " ", 1);
	}
	buffer_printf(program, " */\n");
	buffer_free(&plain);
}

static void write_heading(const struct draft *draft, struct buffer *program, const char *title)
{
	const struct stage *stage = draft->stage;
	const struct step *last = last_move(stage->script)->step;
	struct buffer text = {0};

	buffer_printf(&text, "%s\n\n" PACKAGE_STRING " saw this on ", title);
	append_plain(&text, session_system_name(), "");
	if (facts.target != &host_target)
		buffer_printf(&text, " (the suite's own implementation)");
	buffer_printf(&text, ":\n\t");
	describe_call(&text, &last->call);
	buffer_printf(&text, " ");
	describe_result(&text, &last->call, &last->result);
	buffer_printf(&text, "\n");
	buffer_indent(&text, buffer_text(&transcript.complaint), "\t");
	buffer_printf(&text, "\nThe steps are in %s(), at the end. Build with cc%s, and run %s.\n",
		      stage->has_processes ? "replay" : "main",
		      has_step(stage->script, STEP_THREAD) ? " -pthread" : "",
		      stage->audience == ROOT_ONLY || stage->has_namespace ? "as root"
									   : "as any user");
	if (draft->assumed.length)
		buffer_printf(&text, "It assumes that %s.\n", draft->assumed.data);
	buffer_printf(&text,
		      "Exit status: 1 the fault is there; 0 it is not; 2 the set-up failed.\n");
	write_comment(program, text.data);
	buffer_free(&text);
}

static void write_staged(struct buffer *program, const char *title, const struct stage *stage)
{
	struct draft draft = {.stage = stage};
	struct blank blanks[MOST_BLANKS] = {{0}};
	struct buffer code = {0};

	write_moves(&draft);
	write_main(&draft, &code);
	fill_variables(stage, blanks);
	fill_identities(stage, blanks);
	fill_messages(stage, blanks);
	fill_outcomes(stage->script, blanks);
	fill_clean_up(&draft, blank(blanks, "$TIDY"));
	write_heading(&draft, program, title);
	link_program(program, code.data, blanks);
	for (size_t i = 0; i < MOST_BLANKS; i++)
		buffer_free(&blanks[i].text);
	buffer_free(&code);
	buffer_free(&draft.body);
	buffer_free(&draft.tables);
	buffer_free(&draft.assumed);
}

bool write_program(struct buffer *program, const char *title, const struct script *script,
		   struct problem *why_not)
{
	struct stage stage;
	bool staged = stage_set(&stage, script, why_not);

	if (staged)
		write_staged(program, title, &stage);
	stage_free(&stage);
	return staged;
}
