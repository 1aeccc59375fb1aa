#include <errno.h>
#include <string.h>

#include "harness/actor/describe.h"
#include "harness/actor/facts.h"
#include "harness/repro/draft.h"

/* Every system allows this much, and Linux fixes the last. */
enum { FEW_OPS = 8, FEW_SEMAPHORES = 25, LINUX_HIGHEST = 32767 };

static const struct {
	const char *member, *mask, *format;
} fields[] = {
	[FIELD_UID] = {"sem_perm.uid", "", "%lld"},
	[FIELD_GID] = {"sem_perm.gid", "", "%lld"},
	[FIELD_CUID] = {"sem_perm.cuid", "", "%lld"},
	[FIELD_CGID] = {"sem_perm.cgid", "", "%lld"},
	[FIELD_MODE] = {"sem_perm.mode", " & 0777", "%04llo"},
	[FIELD_ACCESS] = {"sem_perm.mode", " & 0666", "%04llo"},
	[FIELD_NSEMS] = {"sem_nsems", "", "%lld"},
	[FIELD_OTIME] = {"sem_otime", "", "%lld"},
	[FIELD_CTIME] = {"sem_ctime", "", "%lld"},
	[FIELD_WHOLE_MODE] = {"sem_perm.mode", "", "%04llo"},
	[FIELD_KEY] = {"key", "", "%#llx"},
};

static void assume(struct draft *draft, const char *member, enum ipc_limit limit,
		   const char *relation, long long number)
{
	buffer_printf(&draft->assumed, "%s%s %s %lld", draft->assumed.length ? " and " : "",
		      ipc_limit_name(limit), relation, number);
	if (member)
		say(draft, "ASSUME(%s %s %lld);", member, relation, number);
}

static void assume_highest(struct draft *draft, const char *member, enum ipc_limit limit)
{
	long value = facts.limits[limit].value;

	if (value > 0)
		assume(draft, value == LINUX_HIGHEST ? NULL : member, limit, "==", value);
}

/* A set-up step that meets another limit gives status 2 by itself; the last step must not. */
void write_limit_checks(struct draft *draft)
{
	const struct script *script = draft->stage->script;
	const struct move *last = last_move(script);
	const struct call *call = &last->step->call;
	bool is_negative = is_command(call, SETVAL) && call->value < 0;

	if (is_semop(call) && (call->count > FEW_OPS || allows_error(script, E2BIG)))
		assume(draft, "semopm", LIMIT_SEMOPM,
		       allows_error(script, E2BIG) ? "<" : ">=", (long long)call->count);
	if (last->may_create && call->nsems > 0 &&
	    (call->nsems > FEW_SEMAPHORES || allows_error(script, EINVAL)))
		assume(draft, "semmsl", LIMIT_SEMMSL,
		       allows_error(script, EINVAL) ? "<" : ">=", call->nsems);
	if (is_negative || !(allows_error(script, ERANGE) ||
			     (last->step->result.error == ERANGE && !allows(script, EXPECT_ERROR))))
		return;
	assume_highest(draft, "semvmx", LIMIT_SEMVMX);
	if (has_undo(call))
		assume_highest(draft, "semaem", LIMIT_SEMAEM);
}

static void write_field(struct buffer *text, enum field field, const char *of)
{
	if (field == FIELD_RETURN)
		buffer_printf(text, "got");
	else if (field == FIELD_KEY)
		buffer_printf(text, "key_in(&%s)", of);
	else
		buffer_printf(text, *fields[field].mask ? "(%s.%s%s)" : "%s.%s%s", of,
			      fields[field].member, fields[field].mask);
}

/* The number that is expected, as C, by what it stands for. */
static void write_number(const struct stage *stage, struct buffer *text,
			 const struct expectation *wanted)
{
	const struct step *set = expected_set(stage->script, wanted);
	const struct part *part = part_of(stage, expected_process(stage->script, wanted));
	enum field field = wanted->field;

	if (set)
		buffer_printf(text, "%s", set_variable(stage, "set", set).text);
	else if (part && part->apart)
		buffer_printf(text, "process[%s].pid", part->name.text);
	else if (part)
		buffer_printf(text, "getpid()");
	else if (field == FIELD_KEY)
		buffer_printf(text, "%s", key_variable(stage, (key_t)wanted->value).text);
	else if (field >= FIELD_UID && field <= FIELD_CGID)
		buffer_printf(text, "%s",
			      c_owner(stage, (unsigned long)wanted->value,
				      field == FIELD_GID || field == FIELD_CGID)
				      .text);
	else if (field == FIELD_MODE || field == FIELD_ACCESS || field == FIELD_WHOLE_MODE)
		buffer_printf(text, "%04llo", wanted->value);
	else
		buffer_printf(text, "%lld", wanted->value);
}

static void write_words(const struct stage *stage, struct buffer *text,
			const struct expectation *wanted)
{
	const struct call *call = &last_move(stage->script)->step->call;

	if (wanted->field != FIELD_RETURN)
		buffer_printf(text, "%s%s ", fields[wanted->field].member,
			      fields[wanted->field].mask);
	switch (wanted->kind) {
	case EXPECT_EQUAL:
	case EXPECT_UNEQUAL:
		if (wanted->kind == EXPECT_UNEQUAL)
			buffer_printf(text, "success, with anything but ");
		else if (wanted->field != FIELD_RETURN)
			buffer_printf(text, "to be ");
		write_number(stage, text, wanted);
		break;
	case EXPECT_ERROR:
		describe_error(text, (int)wanted->value);
		break;
	case EXPECT_VALUES:
		buffer_printf(text, "values ");
		describe_values(text, wanted->values, call->count);
		break;
	default:
		buffer_printf(text, "%s",
			      (const char *const[]){
				      [EXPECT_SUCCESS] = "success",
				      [EXPECT_NOW] = "to be the time of the call that sets it",
				      [EXPECT_UNCHANGED] = "to be as it was",
				      [EXPECT_BLOCKED] = "it not to return",
				      [EXPECT_NO_OVERRUN] = "no write past the end of the buffer",
				      [EXPECT_INPUT_KEPT] = "no write to its arguments",
			      }[wanted->kind]);
	}
}

static void write_input_condition(struct buffer *text, const struct call *call)
{
	buffer_printf(text, "!memcmp(ops, OPS(");
	write_ops(text, call->data, call->count);
	buffer_printf(text, "), sizeof(ops))");
	if (call->function == CALL_SEMTIMEDOP)
		buffer_printf(text, " && timeout.tv_sec == %lld && timeout.tv_nsec == %ld",
			      (long long)call->timeout.tv_sec, (long)call->timeout.tv_nsec);
}

static void write_comparison(const struct stage *stage, struct buffer *text,
			     const struct expectation *wanted)
{
	if (wanted->field != FIELD_RETURN || wanted->kind != EXPECT_EQUAL)
		buffer_printf(text, "got >= 0 && ");
	buffer_printf(text, "%s", wanted->kind == EXPECT_NOW ? "is_recent(" : "");
	write_field(text, wanted->field, "ds");
	buffer_printf(text, "%s",
		      wanted->kind == EXPECT_NOW       ? ")"
		      : wanted->kind == EXPECT_UNEQUAL ? " != "
						       : " == ");
	if (wanted->kind == EXPECT_UNCHANGED)
		write_field(text, wanted->field, "before");
	else if (wanted->kind != EXPECT_NOW)
		write_number(stage, text, wanted);
}

static void write_condition(struct draft *draft, struct buffer *text,
			    const struct expectation *wanted)
{
	const struct call *call = &last_move(draft->stage->script)->step->call;
	const char *error = error_name((int)wanted->value);

	if (wanted->kind == EXPECT_SUCCESS) {
		buffer_printf(text, "got >= 0");
	} else if (wanted->kind == EXPECT_ERROR) {
		buffer_printf(text, "got == -1 && error == %s",
			      error ? error : c_number(wanted->value).text);
	} else if (wanted->kind == EXPECT_VALUES) {
		buffer_printf(text, "got >= 0 && !memcmp(values, ");
		write_values(draft, text, wanted->values, call->count);
		buffer_printf(text, ", %zu * sizeof(*values))", call->count);
	} else if (wanted->kind == EXPECT_NO_OVERRUN && is_command(call, GETALL)) {
		buffer_printf(text, "is_untouched(%zu * sizeof(short))", call->count);
	} else if (wanted->kind == EXPECT_NO_OVERRUN) {
		buffer_printf(text, "is_untouched(sizeof(struct %s))",
			      fills_info(call) ? "seminfo" : "semid_ds");
	} else if (wanted->kind == EXPECT_INPUT_KEPT) {
		write_input_condition(text, call);
	} else {
		write_comparison(draft->stage, text, wanted);
	}
}

/* A waiter that was woken in vain, or killed, may take a moment to be counted rightly. */
static void let_count_settle(struct draft *draft, const struct move *last)
{
	const struct stage *stage = draft->stage;
	const struct call *call = &last->step->call;

	if (stage->has_processes && last->step->result.ending == RETURNED &&
	    stage->script->allowed->kind == EXPECT_EQUAL &&
	    (is_command(call, GETNCNT) || is_command(call, GETZCNT)))
		say(draft,
		    "for (int i = 0; i < 100 && semctl(%s, %d, %s) != %lld; i++)\n"
		    "\tusleep(10000); /* the count may take a moment to settle */",
		    c_id(stage, last).text, call->semnum, command_name(call->command),
		    stage->script->allowed->value);
}

void write_expecting(struct draft *draft)
{
	const struct script *script = draft->stage->script;
	struct buffer words = {0};

	let_count_settle(draft, last_move(script));
	for (size_t i = 0; i < script->allowed_count; i++) {
		buffer_printf(&words, "%s", i ? " or " : "");
		write_words(draft->stage, &words, &script->allowed[i]);
	}
	say(draft, "\nexpect(\"%s\");", buffer_text(&words));
	buffer_free(&words);
}

static void show_output(struct draft *draft)
{
	const struct script *script = draft->stage->script;
	struct buffer field = {0};
	unsigned shown = 1U << FIELD_RETURN;

	if (allows(script, EXPECT_VALUES))
		say(draft, "show_values(%zu);", last_move(script)->step->call.count);
	for (size_t i = 0; i < script->allowed_count; i++) {
		enum field which = script->allowed[i].field;

		if (shown & 1U << which)
			continue;
		shown |= 1U << which;
		write_field(&field, which, "ds");
		say(draft, "printf(\"%s%s is %s\\n\", (long long)%s);", fields[which].member,
		    fields[which].mask, fields[which].format, buffer_text(&field));
		buffer_clear(&field);
		if (script->allowed[i].kind != EXPECT_UNCHANGED)
			continue;
		write_field(&field, which, "before");
		say(draft, "printf(\"it was %s\\n\", (long long)%s);", fields[which].format,
		    buffer_text(&field));
		buffer_clear(&field);
	}
	buffer_free(&field);
}

void write_verdict(struct draft *draft)
{
	const struct script *script = draft->stage->script;
	const struct move *last = last_move(script);
	bool several = script->allowed_count > 1;
	struct buffer condition = {0};

	show_output(draft);
	if (last->may_create && last->step->result.error != ENOSPC &&
	    (allows(script, EXPECT_SUCCESS) || allows(script, EXPECT_UNEQUAL)))
		say(draft, "must(error != ENOSPC); /* a full system proves nothing */");
	for (size_t i = 0; i < script->allowed_count; i++) {
		if (script->allowed[i].kind == EXPECT_BLOCKED)
			continue;
		buffer_printf(&condition, "%s%s", condition.length ? " ||\n\t" : "",
			      several ? "(" : "");
		write_condition(draft, &condition, &script->allowed[i]);
		buffer_printf(&condition, "%s", several ? ")" : "");
	}
	say(draft, "verdict(%s);", condition.length ? condition.data : "0 /* it returned */");
	buffer_free(&condition);
}
