/* Compares what a call gave with what the model says in each outcome. */
#include "harness/actor/system.h"
#include "harness/diagnose/replay_state.h"

struct objection {
	enum aspect symptom; /* ASPECTS if there is none */
	struct expectation wanted;
};

static const struct objection no_objection = {.symptom = ASPECTS};

static bool heeds(const struct replay_state *state, enum aspect symptom)
{
	return !(state->overlooked >> symptom & 1);
}

static struct objection unless_equal(enum aspect symptom, const struct step *step, int field,
				     long long value)
{
	if (succeeded(step) && field_of(step, field) == value)
		return no_objection;
	return (struct objection){symptom, {EXPECT_EQUAL, field, .value = plain(value)}};
}

static struct objection judge_field(const struct replay_state *state, const struct step *step,
				    int field, long long in_model)
{
	const struct field *row = &step->call.form->fields[field];
	long long value = field_of(step, field);

	if (field == FIELD_MODE && value == in_model && the_system.standard == STANDARD_LINUX)
		field = FIELD_WHOLE_MODE;
	if (row->kind != KIND_TIME || in_model == 0)
		return unless_equal(row->aspect, step, field, in_model);

	const struct step *cause = state->made[in_model];

	if (value >= cause->earliest && value <= cause->latest)
		return no_objection;
	return unless_equal(row->aspect, step, field, cause->latest);
}

static struct objection judge_fields(const struct replay_state *state, const struct step *step,
				     const struct result *right)
{
	const struct field *fields = step->call.form->fields;

	for (int field = 0; fields && fields[field].name; field++) {
		if (fields[field].on_request || !heeds(state, fields[field].aspect))
			continue;

		struct objection objection =
			judge_field(state, step, field, right->fields[field].number);

		if (objection.symptom != ASPECTS)
			return objection;
	}
	return no_objection;
}

/* The model's ids are its own: an object that it knows has its real id, and a new one no other's.
 */
static struct objection judge_id(const struct replay_state *state, const struct step *step,
				 long long model_id)
{
	const struct object *end = state->objects + state->object_count;

	for (const struct object *object = state->objects; object < end; object++)
		if (object->live && object->model_id == model_id)
			return unless_equal(ABOUT_RESULT, step, FIELD_RETURN, object->id);
	if (!succeeded(step))
		return (struct objection){ABOUT_RESULT, {.kind = EXPECT_SUCCESS}};
	for (const struct object *object = state->objects; object < end; object++)
		if (object->live && object->id == returned(step))
			return (struct objection){ABOUT_RESULT,
						  {EXPECT_UNEQUAL, .value = plain(object->id)}};
	return no_objection;
}

static struct objection judge_success(const struct replay_state *state, const struct step *step,
				      const struct result *right)
{
	const struct form *form = step->call.form;
	enum aspect symptom = succeeded(step) && form->returns ? form->aspect : ABOUT_RESULT;
	long long value = right->value.number;

	if (does(&step->call, GETS))
		return judge_id(state, step, value);
	if (symptom == ABOUT_PID && (!heeds(state, ABOUT_PID) || value == ANY_PID ||
				     (value == 0 && !heeds(state, ABOUT_FIRST_CONTENTS))))
		return no_objection;
	if (!succeeded(step) || field_of(step, FIELD_RETURN) != value)
		return unless_equal(symptom, step, FIELD_RETURN, value);
	if (!same_numbers(&step->result.list, &right->list))
		return (struct objection){form->aspect, {EXPECT_LIST, .list = right->list}};
	return judge_fields(state, step, right);
}

static struct objection judge_result(const struct replay_state *state, const struct step *step,
				     const struct result *right)
{
	const struct result *result = &step->result;
	struct objection objection = no_objection;

	if (right->ending == BLOCKED)
		return (struct objection){ABOUT_RESULT, {.kind = EXPECT_BLOCKED}};
	if (!right->error)
		objection = judge_success(state, step, right);
	else if (!failed_with(step, right->error))
		objection = (struct objection){ABOUT_RESULT,
					       {EXPECT_ERROR, .value = plain(right->error)}};
	if (objection.symptom == ASPECTS && (result->overran || result->changed_input) &&
	    heeds(state, ABOUT_CALLERS_MEMORY))
		return (struct objection){
			ABOUT_CALLERS_MEMORY,
			{.kind = result->overran ? EXPECT_NO_OVERRUN : EXPECT_INPUT_KEPT}};
	return objection;
}

static bool same_expectation(const struct expectation *a, const struct expectation *b)
{
	return a->kind == b->kind && a->field == b->field && same_value(a->value, b->value) &&
	       same_numbers(&a->list, &b->list);
}

/* The outcomes that fit the most have the symptom that comes last. */
static void add_objection(struct divergence *divergence, const struct objection *objection)
{
	enum { MOST_SHOWN = 8 };
	struct step *step = divergence->step;

	if (step->expected_count == 0 || objection->symptom > divergence->symptom) {
		divergence->symptom = objection->symptom;
		clear_expectations(step);
	}
	if (objection->symptom < divergence->symptom || step->expected_count == MOST_SHOWN)
		return;
	for (size_t i = 0; i < step->expected_count; i++)
		if (same_expectation(&step->expected[i], &objection->wanted))
			return;
	add_expectation(step, objection->wanted);
}

static bool concerns_permission(const struct step *step)
{
	bool may_be_denied = false, may_succeed = false;

	for (size_t i = 0; i < step->expected_count; i++) {
		const struct expectation *wanted = &step->expected[i];

		may_succeed |= wanted->kind != EXPECT_ERROR;
		may_be_denied |= wanted->kind == EXPECT_ERROR && is_denial(wanted->value.number);
	}
	return is_denial(step->result.error) || (may_be_denied && !may_succeed);
}

/* `object` is NULL where the step ends the call of the thread that `caller` is. */
static outcome_mask judge(struct replay_state *state, outcome_mask mask, struct step *step,
			  const struct ipc_caller *caller, const struct object *object)
{
	struct divergence *divergence = &state->replay->divergence;
	const struct outcome *outcome;

	divergence->step = step;
	divergence->features = state->features;
	for (size_t i = 0; (outcome = next_outcome(state->outcomes, mask, &i));) {
		struct result right = outcome->result;
		int ending = outcome->endings[caller->thread];

		if (object)
			right = outcome_read(outcome, caller, &step->call, object->model_id);
		else if (does(&step->call, MAY_WAIT))
			right = (struct result){ending == NOT_ENDED ? BLOCKED : RETURNED,
						.error = ending};

		struct objection objection = judge_result(state, step, &right);

		if (objection.symptom != ASPECTS) {
			add_objection(divergence, &objection);
			mask &= ~((outcome_mask)1 << (i - 1));
		}
		if (object)
			list_free(&right.list);
	}
	if (mask)
		clear_expectations(step);
	else if (concerns_permission(step))
		divergence->symptom = ABOUT_PERMISSION;
	return mask;
}

outcome_mask judge_ending(struct replay_state *state, outcome_mask mask,
			  const struct process *process, struct step *step)
{
	return judge(state, mask, step, &process->caller, NULL);
}

outcome_mask judge_reading(struct replay_state *state, outcome_mask mask,
			   const struct ipc_caller *reader, const struct object *object,
			   struct step *step)
{
	return judge(state, mask, step, reader, object);
}

static bool meets(const struct step *step, const struct expectation *wanted)
{
	switch (wanted->kind) {
	case EXPECT_EQUAL:
	case EXPECT_UNEQUAL:
		return succeeded(step) && (field_of(step, wanted->field) == wanted->value.number) ==
						  (wanted->kind == EXPECT_EQUAL);
	case EXPECT_ERROR:
		return failed_with(step, (int)wanted->value.number);
	case EXPECT_NO_OVERRUN:
		return !step->result.overran;
	default:
		return succeeded(step);
	}
}

bool judge_as_stated(struct replay_state *state, const struct step *given, struct step *made)
{
	struct divergence *divergence = &state->replay->divergence;

	for (size_t i = 0; i < given->expected_count; i++) {
		struct expectation wanted = given->expected[i];
		enum kind kind = kind_of_field(made->call.form, wanted.field);

		if (wanted.kind == EXPECT_IN_WORDS ||
		    !resolve_part(&state->bindings, lone_part(kind, &wanted.value)))
			return false;
		add_expectation(made, wanted);
	}
	for (size_t i = 0; i < made->expected_count; i++)
		if (meets(made, &made->expected[i]))
			clear_expectations(made);
	*divergence =
		(struct divergence){ABOUT_RESULT, state->features, divergence->index, .step = made};
	return true;
}
