#include "harness/repro/stage.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/actor/cast.h"
#include "harness/actor/facts.h"
#include "harness/actor/safety.h"
#include "harness/util/alloc.h"

const struct part *part_of(const struct stage *stage, const struct actor *actor)
{
	for (size_t i = 0; i < stage->part_count; i++)
		if (stage->parts[i].actor == actor)
			return &stage->parts[i];
	return NULL;
}

bool is_special_key(key_t key)
{
	return key == -1 || (key & 0xffff) == 0;
}

static struct c_name element(const char *name, size_t index, size_t count)
{
	struct c_name variable;

	if (count > 1)
		snprintf(variable.text, sizeof(variable.text), "%s[%zu]", name, index);
	else
		snprintf(variable.text, sizeof(variable.text), "%s", name);
	return variable;
}

struct c_name set_variable(const struct stage *stage, const char *name, const struct step *set)
{
	size_t index = 0;

	for (const struct move *move = stage->script->moves; move->step != set; move++)
		index += move->may_create;
	return element(name, index, stage->set_count);
}

static size_t key_index(const struct stage *stage, key_t key)
{
	size_t index = 0;

	while (index < stage->key_count && stage->keys[index] != key)
		index++;
	return index;
}

struct c_name key_variable(const struct stage *stage, key_t key)
{
	return key == IPC_PRIVATE ? element("IPC_PRIVATE", 0, 1)
				  : element("key", key_index(stage, key), stage->key_count);
}

/* The word as an identifier, with the number unless that is 1. */
static struct c_name identifier(const char *word, int (*in_case)(int), int number)
{
	bool may_clash = strlen(word) < 3 || !isalpha((unsigned char)word[0]);
	struct c_name name;

	snprintf(name.text, sizeof(name.text), number > 1 ? "%s%.20s_%d" : "%s%.20s",
		 may_clash ? "actor_" : "", word, number);
	for (char *at = name.text; *at; at++)
		*at = (char)(isalnum((unsigned char)*at) ? in_case((unsigned char)*at) : '_');
	return name;
}

static bool is_taken(const struct stage *stage, const struct part *part)
{
	for (const struct part *other = stage->parts; other < part; other++)
		if (strcmp(other->name.text, part->name.text) == 0 ||
		    (other->role != part->role &&
		     strcmp(other->identity.text, part->identity.text) == 0))
			return true;
	return false;
}

static void add_part(struct stage *stage, const struct actor *actor)
{
	if (!actor || part_of(stage, actor))
		return;
	stage->parts = grow(stage->parts, stage->part_count, sizeof(*stage->parts));

	struct part *part = &stage->parts[stage->part_count++];

	*part = (struct part){.actor = actor, .role = actor->role};
	for (int number = 1; number == 1 || is_taken(stage, part); number++)
		part->name = identifier(actor->name, toupper, number);
	for (int number = 1; number == 1 || is_taken(stage, part); number++)
		part->identity = identifier(part->role->name, tolower, number);
}

/* Whether something happens to it that main() could not live through, or wait for. */
static bool needs_process(const struct script *script, const struct actor *actor)
{
	for (const struct move *move = script->moves; move < last_move(script); move++)
		if (move->step->actor &&
		    (move->step->actor->parent == actor ||
		     (move->step->actor == actor && move->step->kind != STEP_CALL)))
			return true;
	return last_move(script)->step->actor == actor &&
	       last_move(script)->step->result.ending != RETURNED;
}

static bool uses_undo(const struct script *script, const struct actor *actor)
{
	for (size_t i = 0; i < script->count; i++)
		if (script->moves[i].step->actor == actor && has_undo(&script->moves[i].step->call))
			return true;
	return false;
}

/* Two actors of one identity are there for the sake of being two processes. */
static bool can_share_main(const struct stage *stage, const struct part *one,
			   const struct part *other)
{
	const struct script *script = stage->script;

	return one->role != other->role && !is_command(&last_move(script)->step->call, GETPID) &&
	       !(uses_undo(script, one->actor) && uses_undo(script, other->actor));
}

static void share_out_processes(struct stage *stage)
{
	for (struct part *part = stage->parts; part < stage->parts + stage->part_count; part++) {
		part->apart = needs_process(stage->script, part->actor);
		for (const struct part *other = stage->parts; other < part; other++)
			part->apart |= !other->apart && !can_share_main(stage, part, other);
		stage->has_processes |= part->apart;
	}
}

static bool permission_matters(const struct script *script)
{
	for (size_t i = 0; i < script->allowed_count; i++)
		if (script->allowed[i].field >= FIELD_UID && script->allowed[i].field <= FIELD_CGID)
			return true;
	for (size_t i = 0; i < script->count; i++) {
		const struct step *step = script->moves[i].step;

		if (step->result.error == EACCES || step->result.error == EPERM ||
		    is_command(&step->call, IPC_SET) ||
		    (script->moves[i].may_create && (step->call.flags & 0600) != 0600))
			return true;
	}
	return allows_error(script, EACCES) || allows_error(script, EPERM);
}

static bool choose_audience(struct stage *stage, struct problem *why_not)
{
	bool matters = permission_matters(stage->script);

	stage->audience = matters ? ORDINARY_USER : ANYBODY;
	for (size_t i = 0; i < stage->part_count; i++) {
		const struct part *part = &stage->parts[i];

		if (matters && !part->actor->identity && part->actor->uid == 0 &&
		    !able(NEEDS_UNPRIVILEGED))
			return complain(
				why_not,
				"it is about permission, and ran as a root whose privileges are not known");
		if (able(NEEDS_IDENTITIES) && part->role != USER &&
		    (part->role != INVOKER || matters))
			stage->audience = ROOT_ONLY;
	}
	return true;
}

static bool names_a_removed_set(const struct script *script, const struct move *move)
{
	for (const struct move *earlier = script->moves; earlier < move; earlier++)
		if (earlier->set == move->set && is_command(&earlier->step->call, IPC_RMID) &&
		    earlier->step->result.value == 0)
			return move->step->kind != STEP_FINISH;
	return false;
}

static bool needs_namespace(const struct script *script, const struct move *move)
{
	const struct call *call = &move->step->call;

	if (!is_call(move->step))
		return move->step->kind == STEP_NEW_NAMESPACE;
	if (call->function == CALL_SEMGET)
		return call->key != IPC_PRIVATE && is_special_key(call->key);
	if (move->set && could_change_a_set(move->step->actor, call) &&
	    names_a_removed_set(script, move))
		return true;
	return takes_index(call) ||
	       (!fills_info(call) && call->id >= 0 && (!move->set || move->flipped));
}

bool stage_set(struct stage *stage, const struct script *script, struct problem *why_not)
{
	*stage = (struct stage){.script = script};
	for (const struct move *move = script->moves; move <= last_move(script); move++) {
		key_t key = move->step->call.key;

		if (move->step->actor)
			add_part(stage, move->step->actor->parent);
		add_part(stage, move->step->actor);
		stage->set_count += move->may_create;
		stage->has_namespace |= needs_namespace(script, move);
		if (key != IPC_PRIVATE && key_index(stage, key) == stage->key_count) {
			stage->keys = grow(stage->keys, stage->key_count, sizeof(key));
			stage->keys[stage->key_count++] = key;
		}
	}
	share_out_processes(stage);
	return choose_audience(stage, why_not);
}

void stage_free(struct stage *stage)
{
	free(stage->parts);
	free(stage->keys);
}
