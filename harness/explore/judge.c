/* Compares what a call gave with what the model replies in each outcome. */
#include <errno.h>
#include <string.h>

#include "harness/actor/expect.h"
#include "harness/actor/facts.h"
#include "harness/explore/stage.h"

struct objection {
	enum symptom symptom;
	struct expectation wanted;
};

static const struct objection no_objection = {.symptom = NO_SYMPTOM};

static bool heeds(const struct stage *stage, enum symptom symptom)
{
	return !(stage->overlooked >> symptom & 1);
}

static struct objection unless_equal(enum symptom symptom, const struct step *step,
				     enum field field, long long value)
{
	if (succeeded(step) && field_of(step, field) == value)
		return no_objection;
	return (struct objection){symptom, {EXPECT_EQUAL, .field = field, .value = value}};
}

static struct objection judge_time(const struct stage *stage, enum symptom symptom,
				   const struct step *step, enum field field, time_t in_model)
{
	const struct step *cause = stage->steps[in_model];
	long long stamp = field_of(step, field);

	if (in_model == 0)
		return unless_equal(symptom, step, field, 0);
	if (stamp >= cause->earliest && stamp <= cause->latest)
		return no_objection;
	return (struct objection){symptom, {EXPECT_NOW, .field = field, .other = cause}};
}

static struct objection judge_status(const struct stage *stage, const struct step *step,
				     const struct sem_status *status)
{
	bool whole_mode = stage->trial->standard == STANDARD_LINUX &&
			  field_of(step, FIELD_MODE) == status->mode;
	const struct objection objections[] = {
		unless_equal(WRONG_IDS, step, FIELD_UID, status->uid),
		unless_equal(WRONG_IDS, step, FIELD_GID, status->gid),
		unless_equal(WRONG_IDS, step, FIELD_CUID, status->cuid),
		unless_equal(WRONG_IDS, step, FIELD_CGID, status->cgid),
		unless_equal(WRONG_MODE, step, whole_mode ? FIELD_WHOLE_MODE : FIELD_MODE,
			     status->mode),
		unless_equal(WRONG_NSEMS, step, FIELD_NSEMS, status->nsems),
		judge_time(stage, WRONG_OTIME, step, FIELD_OTIME, status->otime),
		judge_time(stage, WRONG_CTIME, step, FIELD_CTIME, status->ctime),
	};

	for (size_t i = 0; i < COUNT_OF(objections); i++)
		if (objections[i].symptom != NO_SYMPTOM && heeds(stage, objections[i].symptom))
			return objections[i];
	return no_objection;
}

/*
 * The model's ids are its own: a set that it knows has its slot's id, and a new one has no slot's.
 */
static struct objection judge_id(const struct stage *stage, const struct step *step, int model_id)
{
	const struct slot *slots = stage->scene.slots;

	for (int slot = 0; slot < SLOTS; slot++)
		if (slots[slot].live && stage->sets[slot].model_id == model_id)
			return unless_equal(WRONG_RESULT, step, FIELD_RETURN, slots[slot].id);
	if (!succeeded(step))
		return (struct objection){WRONG_RESULT, {.kind = EXPECT_SUCCESS}};
	for (int slot = 0; slot < SLOTS; slot++)
		if (slots[slot].live && slots[slot].id == step->result.value)
			return (struct objection){WRONG_RESULT,
						  {EXPECT_UNEQUAL, .value = slots[slot].id}};
	return no_objection;
}

static struct objection judge_success(const struct stage *stage, const struct step *step,
				      const struct sem_reply *reply)
{
	const struct call *call = &step->call;
	enum symptom symptom = WRONG_RESULT;

	if (call->function == CALL_SEMGET)
		return judge_id(stage, step, reply->value);
	if (succeeded(step) && is_command(call, GETVAL))
		symptom = WRONG_VALUES;
	if (succeeded(step) && (is_command(call, GETNCNT) || is_command(call, GETZCNT)))
		symptom = WRONG_COUNT;
	if (succeeded(step) && is_command(call, GETPID)) {
		if (!heeds(stage, WRONG_SEMPID) || reply->value == ANY_SEMPID ||
		    (reply->value == 0 && !heeds(stage, WRONG_FIRST_VALUES)))
			return no_objection;
		symptom = WRONG_SEMPID;
	}
	if (!succeeded(step) || step->result.value != reply->value)
		return unless_equal(symptom, step, FIELD_RETURN, reply->value);
	if (is_command(call, GETALL) && memcmp(step->result.values, reply->values,
					       reply->value_count * sizeof(*reply->values)) != 0)
		return (struct objection){WRONG_VALUES, {EXPECT_VALUES, .values = reply->values}};
	return fills_status(call) ? judge_status(stage, step, &reply->status) : no_objection;
}

static struct objection judge_reply(const struct stage *stage, const struct step *step,
				    const struct sem_reply *reply)
{
	const struct result *result = &step->result;
	struct objection objection = no_objection;

	if (reply->blocked)
		return (struct objection){WRONG_RESULT, {.kind = EXPECT_BLOCKED}};
	if (!reply->error)
		objection = judge_success(stage, step, reply);
	else if (result->ending != RETURNED || result->value != -1 || result->error != reply->error)
		objection = (struct objection){WRONG_RESULT, {EXPECT_ERROR, .value = reply->error}};
	if (objection.symptom == NO_SYMPTOM && (result->overran || result->changed_input) &&
	    heeds(stage, WRONG_MEMORY))
		return (struct objection){
			WRONG_MEMORY,
			{.kind = result->overran ? EXPECT_NO_OVERRUN : EXPECT_INPUT_KEPT}};
	return objection;
}

static bool is_denial(long long error)
{
	return error == EACCES || error == EPERM;
}

static bool same_expectation(const struct expectation *a, const struct expectation *b, size_t count)
{
	return a->kind == b->kind && a->field == b->field && a->value == b->value &&
	       a->other == b->other &&
	       (a->kind != EXPECT_VALUES ||
		memcmp(a->values, b->values, count * sizeof(*a->values)) == 0);
}

/* The outcomes that fit the most have the symptom that comes last. */
static void add_objection(struct divergence *divergence, const struct objection *objection)
{
	if (divergence->allowed_count == 0 || objection->symptom > divergence->symptom) {
		divergence->symptom = objection->symptom;
		divergence->allowed_count = 0;
	}
	if (objection->symptom < divergence->symptom)
		return;
	for (size_t i = 0; i < divergence->allowed_count; i++)
		if (same_expectation(&divergence->allowed[i], &objection->wanted,
				     divergence->step->call.count))
			return;
	if (divergence->allowed_count < MOST_ALLOWED)
		divergence->allowed[divergence->allowed_count++] = objection->wanted;
}

static bool concerns_permission(const struct divergence *divergence)
{
	bool denial = is_denial(divergence->step->result.error);

	for (size_t i = 0; i < divergence->allowed_count; i++)
		denial |= divergence->allowed[i].kind == EXPECT_ERROR &&
			  is_denial(divergence->allowed[i].value);
	return denial;
}

static outcome_mask judge(struct stage *stage, outcome_mask mask, struct step *step,
			  const struct sem_reply replies[MOST_OUTCOMES])
{
	struct divergence *divergence = &stage->trial->divergence;

	divergence->step = step;
	divergence->traits = stage->traits;
	divergence->allowed_count = 0;
	for (size_t i = 0; next_outcome(stage->outcomes, mask, &i);) {
		struct objection objection = judge_reply(stage, step, &replies[i - 1]);

		if (objection.symptom == NO_SYMPTOM)
			continue;
		add_objection(divergence, &objection);
		mask &= ~((outcome_mask)1 << (i - 1));
	}
	if (!mask && concerns_permission(divergence))
		divergence->symptom = WRONG_PERMISSION;
	return mask;
}

outcome_mask judge_ending(struct stage *stage, outcome_mask mask, enum player player,
			  struct step *step)
{
	struct sem_reply replies[MOST_OUTCOMES];
	const struct outcome *outcome;

	for (size_t i = 0; (outcome = next_outcome(stage->outcomes, mask, &i));) {
		int ending = outcome->endings[player];
		struct sem_reply of_semop = {.blocked = ending == NOT_ENDED, .error = ending};

		replies[i - 1] = step->call.function == CALL_SEMOP ? of_semop : outcome->reply;
	}
	return judge(stage, mask, step, replies);
}

outcome_mask judge_reading(struct stage *stage, outcome_mask mask, const struct ipc_caller *reader,
			   int slot, struct step *step)
{
	struct sem_reply replies[MOST_OUTCOMES];
	const struct outcome *outcome;

	for (size_t i = 0; (outcome = next_outcome(stage->outcomes, mask, &i));)
		replies[i - 1] = outcome_read(outcome, reader, stage->sets[slot].model_id,
					      step->call.semnum, step->call.command);
	return judge(stage, mask, step, replies);
}

bool ran_out_of_room(const struct step *step)
{
	const struct call *call = &step->call;
	bool creates = call->function == CALL_SEMGET &&
		       (call->key == IPC_PRIVATE || (call->flags & IPC_CREAT));
	bool may_lack_undo =
		!able(NEEDS_NAMESPACE) && facts.limits[LIMIT_SEMMNU].kind != LIMIT_NONE;
	bool takes_room = creates || (may_lack_undo && has_undo(call));

	return takes_room && (step->result.error == ENOSPC || step->result.error == ENOMEM);
}
