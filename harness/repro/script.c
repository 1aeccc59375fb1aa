#include "harness/repro/script.h"

#include <errno.h>
#include <limits.h>

#include "harness/actor/expect.h"
#include "harness/util/alloc.h"

enum { MOST_MOVES = 2000 };

bool is_call(const struct step *step)
{
	return step->kind == STEP_CALL || step->kind == STEP_BEGIN || step->kind == STEP_FINISH;
}

bool takes_index(const struct call *call)
{
	return is_command(call, LINUX_SEM_STAT) || is_command(call, LINUX_SEM_STAT_ANY);
}

bool ends_actor(const struct step *step)
{
	return step->kind == STEP_EXIT || step->kind == STEP_QUICK_EXIT ||
	       step->kind == STEP_THREAD_END ||
	       (step->kind == STEP_SIGNAL &&
		(step->number == SIGKILL || step->number == FATAL_SIGNAL));
}

const struct move *last_move(const struct script *script)
{
	return &script->moves[script->count - 1];
}

static const struct move *move_for(const struct script *script, const struct step *step)
{
	for (size_t i = 0; i < script->count; i++)
		if (script->moves[i].step == step)
			return &script->moves[i];
	return NULL;
}

bool allows(const struct script *script, int kind)
{
	for (size_t i = 0; i < script->allowed_count; i++)
		if ((int)script->allowed[i].kind == kind)
			return true;
	return false;
}

bool allows_error(const struct script *script, int error)
{
	for (size_t i = 0; i < script->allowed_count; i++)
		if (script->allowed[i].kind == EXPECT_ERROR && script->allowed[i].value == error)
			return true;
	return false;
}

static bool made_a_set(const struct move *move)
{
	return move->may_create && succeeded(move->step);
}

/* The latest, among the first `count` moves. */
static const struct step *set_with_id(const struct script *script, size_t count, long long id)
{
	while (count-- > 0)
		if (made_a_set(&script->moves[count]) &&
		    script->moves[count].step->result.value == id)
			return script->moves[count].step;
	return NULL;
}

static bool compares_return(const struct expectation *wanted)
{
	return (wanted->kind == EXPECT_EQUAL || wanted->kind == EXPECT_UNEQUAL) &&
	       wanted->field == FIELD_RETURN;
}

static bool expects_an_id(const struct script *script, const struct expectation *wanted)
{
	const struct call *call = &last_move(script)->step->call;

	return compares_return(wanted) && (call->function == CALL_SEMGET || takes_index(call));
}

static bool expects_a_pid(const struct script *script, const struct expectation *wanted)
{
	return compares_return(wanted) && is_command(&last_move(script)->step->call, GETPID) &&
	       wanted->value != 0;
}

const struct step *expected_set(const struct script *script, const struct expectation *wanted)
{
	return expects_an_id(script, wanted) ? set_with_id(script, script->count - 1, wanted->value)
					     : NULL;
}

const struct actor *expected_process(const struct script *script, const struct expectation *wanted)
{
	for (size_t i = script->count; expects_a_pid(script, wanted) && i-- > 0;) {
		const struct actor *actor = script->moves[i].step->actor;

		if (actor && actor->pid == wanted->value)
			return actor->is_thread ? actor->parent : actor;
	}
	return NULL;
}

static bool is_removed(const struct script *script, const struct step *set)
{
	for (size_t i = 0; i < script->count; i++) {
		const struct move *move = &script->moves[i];

		if (move->set == set && !move->flipped && move->step != transcript.failed &&
		    is_command(&move->step->call, IPC_RMID) && succeeded(move->step))
			return true;
	}
	return false;
}

static bool may_create(const struct script *script, const struct step *step)
{
	if (step->call.key == IPC_PRIVATE)
		return true;
	for (size_t i = 0; i < script->count; i++) {
		const struct step *earlier = script->moves[i].step;

		if (made_a_set(&script->moves[i]) && earlier->call.key == step->call.key &&
		    !is_removed(script, earlier))
			return false; /* another id for that key may be a stranger's */
	}
	return step->call.flags & IPC_CREAT;
}

static const struct step *set_at_index(const struct script *script, const struct step *step)
{
	const struct step *set = NULL;

	for (size_t i = 0; i <= script->count; i++) {
		const struct step *other = i < script->count ? script->moves[i].step : step;

		if (is_command(&other->call, LINUX_SEM_STAT) && other->call.id == step->call.id &&
		    succeeded(other) && other != transcript.failed)
			set = set_with_id(script, i, other->result.value);
	}
	return set;
}

/* An id that was never given out is replayed as so many bits away from the newest set's. */
static void find_set(const struct script *script, struct move *move)
{
	int id = move->step->call.id;

	move->set = set_with_id(script, script->count, id);
	for (size_t i = script->count; !move->set && i-- > 0;) {
		if (!made_a_set(&script->moves[i]))
			continue;

		int flipped = id ^ (int)script->moves[i].step->result.value;

		if (id >= 0 || flipped == INT_MIN) {
			move->set = script->moves[i].step;
			move->flipped = flipped;
		}
	}
}

static bool add_move(struct script *script, const struct step *step, struct problem *why_not)
{
	struct move move = {.step = step};
	bool is_set_up = step != transcript.failed;

	if (step->kind == STEP_OPAQUE)
		return complain(why_not, "it rests on more than calls: %s", step->text);
	if (step->kind == STEP_REPEAT)
		return complain(why_not, "it is a race, which no one order of calls shows");
	if (step->kind == STEP_NOTE)
		return true;
	if (is_call(step) && is_set_up && step->kind != STEP_BEGIN &&
	    step->result.ending != RETURNED)
		return (step->kind == STEP_FINISH && step->result.ending != DIED) ||
		       complain(why_not, "an earlier call did not return");
	if (!is_call(step) || fills_info(&step->call)) {
		/* It names no set. */
	} else if (step->call.function == CALL_FTOK) {
		return complain(why_not, "it rests on files for ftok");
	} else if (step->call.function == CALL_SEMGET) {
		move.may_create = may_create(script, step);
	} else if (takes_index(&step->call)) {
		move.set = set_at_index(script, step);
	} else {
		find_set(script, &move);
	}
	script->moves = grow(script->moves, script->count, sizeof(move));
	script->moves[script->count++] = move;
	return script->count <= MOST_MOVES ||
	       complain(why_not, "it takes more than %d steps", MOST_MOVES);
}

/* No program can ask for these limits, or fill the system without harm to others. */
static bool rests_on_room(const struct script *script)
{
	const struct move *last = last_move(script);
	bool valid = last->set && !last->flipped && !is_removed(script, last->set);

	return script->allowed_count == 1 &&
	       (allows_error(script, ENOSPC) ||
		(allows_error(script, EINVAL) && valid && has_undo(&last->step->call)));
}

static bool can_state(const struct script *script, const struct expectation *wanted,
		      struct problem *why_not)
{
	const struct move *last = last_move(script);
	const struct call *call = &last->step->call;

	if (wanted->kind == EXPECT_IN_WORDS ||
	    (wanted->kind == EXPECT_NO_OVERRUN && call->function != CALL_SEMCTL))
		return complain(why_not, "what it expects is stated only in words");
	if ((wanted->kind == EXPECT_NOW || wanted->kind == EXPECT_UNCHANGED) &&
	    (!move_for(script, wanted->other) || wanted->other == last->step))
		return complain(why_not, "it compares with a call that does not come before");
	if ((expects_an_id(script, wanted) && !expected_set(script, wanted)) ||
	    (expects_a_pid(script, wanted) && !expected_process(script, wanted)) ||
	    (compares_return(wanted) && fills_info(call)) || (takes_index(call) && !last->set))
		return complain(why_not,
				"it rests on a number that each system chooses for itself");
	return true;
}

bool script_read(struct script *script, const struct expectation *allowed, size_t count,
		 struct problem *why_not)
{
	*script = (struct script){.allowed = allowed, .allowed_count = count};
	if (!transcript.failed || !is_call(transcript.failed) || count == 0)
		return complain(why_not, "no call is at fault");
	for (size_t i = 0; i < transcript.count && !move_for(script, transcript.failed); i++)
		if (!add_move(script, transcript.steps[i], why_not))
			return false;
	if (!move_for(script, transcript.failed))
		return complain(why_not, "the call at fault is not in the transcript");
	if (rests_on_room(script))
		return complain(why_not, "it uses up a limit that differs between systems");
	for (size_t i = 0; i < count; i++)
		if (!can_state(script, &allowed[i], why_not))
			return false;
	return true;
}
