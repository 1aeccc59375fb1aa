#include <errno.h>
#include <string.h>

#include "harness/actor/describe.h"
#include "harness/actor/expect.h"
#include "harness/repro/draft.h"

#define UNSWITCHED "invoker"

void say(struct draft *draft, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	buffer_vprintf(&draft->body, format, args);
	va_end(args);
	buffer_append(&draft->body, "\n", 1);
}

static void become(struct draft *draft, const char *identity)
{
	if (draft->stage->audience == ROOT_ONLY && strcmp(draft->acting, identity) != 0)
		say(draft, "MUST(become(&%s));", identity);
	draft->acting = identity;
}

static bool is_sent(const struct script *script, const struct actor *actor, int number)
{
	for (const struct move *move = script->moves; move < last_move(script); move++)
		if (move->step->actor == actor && move->step->kind == STEP_SIGNAL &&
		    move->step->number == number)
			return true;
	return false;
}

static void prepare_for_signals(struct draft *draft, const struct part *part)
{
	const struct script *script = draft->stage->script;

	if (is_sent(script, part->actor, CAUGHT_SIGNAL))
		say(draft, "MUST_IN(%s, handle(%s, do_nothing, 0));", part->name.text,
		    signal_name(CAUGHT_SIGNAL));
	if (is_sent(script, part->actor, IGNORED_SIGNAL))
		say(draft, "MUST_IN(%s, handle(%s, SIG_IGN, 0));", part->name.text,
		    signal_name(IGNORED_SIGNAL));
	if (is_sent(script, part->actor, MASKED_SIGNAL))
		say(draft, "MUST_IN(%s, mask(%s));", part->name.text, signal_name(MASKED_SIGNAL));
}

/* A process starts when it is first needed, with the identity that main() has then. */
static void start_if_new(struct draft *draft, const struct move *move)
{
	const struct stage *stage = draft->stage;
	const struct actor *actor =
		move->step->actor->parent ? move->step->actor->parent : move->step->actor;
	const struct part *part = part_of(stage, actor);

	for (const struct move *earlier = stage->script->moves; earlier < move; earlier++)
		if (earlier->step->actor &&
		    (earlier->step->actor == actor || earlier->step->actor->parent == actor))
			return;
	if (!part->apart)
		return;
	for (size_t i = 0; i < stage->part_count; i++)
		if (stage->parts[i].actor->parent == actor)
			say(draft, "MUST(socketpair(AF_UNIX, SOCK_STREAM, 0, process[%s].ends));",
			    stage->parts[i].name.text);
	become(draft, part->identity.text);
	say(draft, "MUST(start(%s));", part->name.text);
	prepare_for_signals(draft, part);
}

static bool is_alive(const struct script *script, const struct move *now, const struct actor *actor)
{
	for (const struct move *move = script->moves; move < now; move++)
		if (move->step->actor == actor && ends_actor(move->step))
			return false;
	return true;
}

/* Only its parent can wait for an heir. */
static void write_wait(struct draft *draft, const struct move *move, const char *name)
{
	const struct actor *parent = move->step->actor->parent;

	if (!parent)
		say(draft, "MUST(reap(%s));", name);
	else if (!is_alive(draft->stage->script, move, parent))
		say(draft, "sleep(2); /* an orphan cannot be waited for */\nprocess[%s].gone = 1;",
		    name);
	else if (move->step->actor->is_thread)
		say(draft, "MUST_IN(%s, -pthread_join(thread, NULL));",
		    part_of(draft->stage, parent)->name.text);
	else
		say(draft, "MUST_IN(%s, reap(%s));\nprocess[%s].gone = 1;",
		    part_of(draft->stage, parent)->name.text, name, name);
}

static void write_event(struct draft *draft, const struct move *move, const struct part *part)
{
	const struct part *parent = part_of(draft->stage, move->step->actor->parent);
	const char *name = part->name.text;

	switch (move->step->kind) {
	case STEP_SIGNAL:
		become(draft, UNSWITCHED);
		say(draft, "MUST(kill(process[%s].pid, %s));",
		    move->step->actor->is_thread ? parent->name.text : name,
		    signal_name(move->step->number));
		break;
	case STEP_EXIT:
	case STEP_QUICK_EXIT:
		say(draft, "END(%s, %sexit(0));", name, move->step->kind == STEP_EXIT ? "" : "_");
		break;
	case STEP_THREAD_END:
		say(draft, "END(%s, pthread_exit(NULL));", name);
		break;
	case STEP_FORK:
		say(draft, "MUST_IN(%s, fork_as(%s));", parent->name.text, name);
		say(draft, "process[%s].pid = got;", name);
		prepare_for_signals(draft, part);
		break;
	case STEP_THREAD:
		say(draft,
		    "MUST_IN(%s, -pthread_create(&thread, NULL, serve_as, &process[%s].ends[1]));",
		    parent->name.text, name);
		break;
	case STEP_EXEC:
		say(draft, "MUST_IN(%s, exec_self(%s));", name, name);
		prepare_for_signals(draft, part);
		break;
	case STEP_RESTART_CALLS:
		say(draft, "MUST_IN(%s, handle(%s, do_nothing, SA_RESTART));", name,
		    signal_name(CAUGHT_SIGNAL));
		break;
	default:
		say(draft, "MUST_IN(%s, unshare(CLONE_NEWIPC));", name);
	}
	if (ends_actor(move->step))
		write_wait(draft, move, name);
}

static bool is_other(const struct script *script, const struct step *step, int kind)
{
	for (size_t i = 0; i < script->allowed_count; i++)
		if ((int)script->allowed[i].kind == kind && script->allowed[i].other == step)
			return true;
	return false;
}

/* A call that blocks may stamp any time from its start on. */
static bool starts_the_clock(const struct script *script, const struct move *move)
{
	const struct move *end = move;

	if (move->step->kind == STEP_BEGIN && is_other(script, move->step, EXPECT_NOW))
		return true;
	if (move->step->kind == STEP_FINISH)
		return false;
	if (move->step->kind == STEP_BEGIN)
		while (end < last_move(script) &&
		       (end->step->actor != move->step->actor || end->step->kind != STEP_FINISH))
			end++;
	return is_other(script, end->step, EXPECT_NOW);
}

/* An id that should name no set must not, on another system, turn out to name one. */
static void keep_ids_apart(struct draft *draft, const struct move *move)
{
	const struct stage *stage = draft->stage;
	bool is_stale = move->flipped || !move->set;

	if (move->step->call.function == CALL_SEMGET || move->step->kind == STEP_FINISH ||
	    move->step->call.id < 0 || fills_info(&move->step->call) ||
	    takes_index(&move->step->call))
		return;
	for (const struct move *earlier = stage->script->moves; earlier < move; earlier++) {
		is_stale |= earlier->set == move->set && succeeded(earlier->step) &&
			    is_command(&earlier->step->call, IPC_RMID);
		if (is_stale && earlier->may_create && earlier->step != move->set &&
		    succeeded(earlier->step))
			say(draft, "must(%s != %s%s%s);",
			    set_variable(stage, "set", earlier->step).text,
			    move->flipped ? "(" : "", c_id(stage, move).text,
			    move->flipped ? ")" : "");
	}
}

static bool is_found_by_index(const struct script *script, const struct step *set)
{
	for (size_t i = 0; i < script->count; i++)
		if (script->moves[i].set == set && takes_index(&script->moves[i].step->call))
			return true;
	return false;
}

static void remember(struct draft *draft, const struct move *move)
{
	const struct stage *stage = draft->stage;
	const struct script *script = stage->script;
	bool may_succeed = move < last_move(script)
				   ? succeeded(move->step)
				   : allows(script, EXPECT_EQUAL) || allows(script, EXPECT_SUCCESS);

	if (is_command(&move->step->call, IPC_RMID) && move->set && !move->flipped && may_succeed)
		say(draft, "%s = %s;", set_variable(stage, "removed", move->set).text,
		    move < last_move(script) ? "1" : "got == 0");
	if (is_other(script, move->step, EXPECT_UNCHANGED))
		say(draft, "before = ds;");
	if (move->may_create && is_found_by_index(script, move->step))
		say(draft, "MUST(%s = index_of(%s));", set_variable(stage, "slot", move->step).text,
		    set_variable(stage, "set", move->step).text);
}

static void call_in_main(struct draft *draft, const struct move *move, const char *call)
{
	const struct stage *stage = draft->stage;
	/*
	 * A private set that was refused may well be made where limits are higher, and does no
	 * harm.
	 */
	bool may_differ =
		move->may_create && move->step->call.key == IPC_PRIVATE && !succeeded(move->step);
	const char *macro = move == last_move(stage->script) || may_differ ? "CALL"
			    : succeeded(move->step)			   ? "MUST"
									   : "MUST_FAIL";

	if (move->may_create)
		say(draft, "%s(%s = %s);", macro, set_variable(stage, "set", move->step).text,
		    call);
	else
		say(draft, "%s(%s);", macro, call);
}

static void call_apart(struct draft *draft, const struct move *move, const char *name,
		       const char *call)
{
	const struct step *step = move->step;
	bool is_last = move == last_move(draft->stage->script);
	const char *test = succeeded(step) ? ">= 0" : "== -1";

	if (step->kind == STEP_BEGIN && !is_last) {
		become(draft, UNSWITCHED);
		say(draft, "BLOCK(%s, %s, %s);", name, c_id(draft->stage, move).text, call);
		return;
	}
	if (step->kind == STEP_CALL && !is_last && succeeded(step) && !move->may_create) {
		say(draft, "MUST_IN(%s, %s);", name, call);
		return;
	}
	if (step->kind != STEP_FINISH)
		say(draft, "BEGIN(%s, %s);", name, call);
	if (move->may_create) {
		say(draft, "%s = finish(%s);", set_variable(draft->stage, "set", step).text, name);
		if (!is_last)
			say(draft, "must(got %s);", test);
	} else if (is_last) {
		say(draft, "finish(%s);", name);
	} else {
		say(draft, "must(finish(%s) %s);", name, test);
	}
}

static void write_call_move(struct draft *draft, const struct move *move, const struct part *part)
{
	const struct script *script = draft->stage->script;
	struct buffer call = {0};

	if (move->step->kind != STEP_FINISH)
		write_call(draft, &call, move);
	if (!part->apart)
		become(draft, part->identity.text);
	keep_ids_apart(draft, move);
	if (starts_the_clock(script, move))
		say(draft, "began = time(NULL);");
	if (move == last_move(script))
		write_expecting(draft);
	if (part->apart)
		call_apart(draft, move, part->name.text, buffer_text(&call));
	else
		call_in_main(draft, move, buffer_text(&call));
	remember(draft, move);
	buffer_free(&call);
}

static void write_preparations(struct draft *draft)
{
	const struct stage *stage = draft->stage;

	write_limit_checks(draft);
	if (stage->has_namespace)
		say(draft, "MUST(unshare(CLONE_NEWIPC));");
	if (stage->audience == ORDINARY_USER)
		say(draft, "MUST(stop_being_root());");
	for (size_t i = 0; i < stage->key_count; i++) {
		key_t key = stage->keys[i];

		say(draft, is_special_key(key) ? "%s = (key_t)0x%08x;" : "%s = unused_key(0x%08x);",
		    key_variable(stage, key).text, (unsigned)key);
	}
}

void write_moves(struct draft *draft)
{
	const struct script *script = draft->stage->script;

	draft->acting = UNSWITCHED;
	write_preparations(draft);
	for (const struct move *move = script->moves; move <= last_move(script); move++) {
		if (move->step->kind == STEP_NEXT_SECOND) {
			say(draft,
			    "sleep(2); /* so that a new timestamp cannot pass for an old one */");
		} else if (move->step->kind == STEP_UMASK) {
			say(draft, "umask(%04o);", (unsigned)move->step->number);
		} else {
			start_if_new(draft, move);
			(is_call(move->step) ? write_call_move : write_event)(
				draft, move, part_of(draft->stage, move->step->actor));
		}
	}
	write_verdict(draft);
}
