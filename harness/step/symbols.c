#include "harness/step/symbols.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/ipc.h>

#include "harness/step/facility.h"
#include "harness/step/identities.h"
#include "harness/util/alloc.h"
#include "harness/util/index.h"

/* A number this near a limit is taken to be about it, unless the limit is as small as any number.
 */
enum { NEAR_A_LIMIT = 2, SMALLEST_TELLING_LIMIT = 9 };

const char *numbered_name(const char *stem, size_t number)
{
	char name[96];

	snprintf(name, sizeof(name), number > 1 ? "%s%zu" : "%s", stem, number);
	return intern(name);
}

/* All the kinds that may be a limit share their symbols. */
static enum kind family_of(enum kind kind)
{
	return may_be_limit(kind) ? KIND_SIZE : kind;
}

void bind_symbol(struct bindings *bindings, enum kind kind, const char *symbol, long long number)
{
	bindings->all = grow(bindings->all, bindings->count, sizeof(*bindings->all));
	bindings->all[bindings->count++] = (struct binding){family_of(kind), symbol, number};
}

void bind_limits(struct bindings *bindings, const long limits[LIMITS])
{
	for (enum ipc_limit limit = 0; limit < LIMITS; limit++)
		if (limits[limit])
			bind_symbol(bindings, KIND_SIZE, ipc_limit_name(limit), limits[limit]);
}

/* The plainest come last, so that an id which several share is known by the plainest. */
void bind_identities(struct bindings *bindings)
{
	size_t count = 0;

	while (identities[count])
		count++;
	while (count-- > 0) {
		bind_symbol(bindings, KIND_UID, identities[count]->name, identities[count]->uid);
		bind_symbol(bindings, KIND_GID, identities[count]->name, identities[count]->gid);
	}
}

const struct binding *binding_of(const struct bindings *bindings, enum kind kind,
				 const char *symbol)
{
	for (size_t i = bindings->count; i-- > 0;)
		if (bindings->all[i].kind == family_of(kind) &&
		    same_name(bindings->all[i].symbol, symbol))
			return &bindings->all[i];
	return NULL;
}

void free_bindings(struct bindings *bindings)
{
	free(bindings->all);
	*bindings = (struct bindings){0};
}

bool resolve_part(const struct bindings *bindings, struct part part)
{
	struct value *value = part.value;
	const struct binding *binding =
		value->symbol ? binding_of(bindings, part.kind, value->symbol) : NULL;

	if (value->symbol && !binding)
		return false;
	if (binding && (part.kind == KIND_ID || part.kind == KIND_KEY))
		value->number = (int)binding->number ^ value->offset;
	else if (binding)
		value->number = (value->negated ? -1 : 1) * binding->number + value->offset;
	return value->number >= part.least && value->number <= part.most;
}

bool resolve_call(const struct bindings *bindings, struct call *call)
{
	struct part part;

	for (size_t i = 0; part_of_call(call, i, &part); i++)
		if (!resolve_part(bindings, part))
			return false;
	list_measure(&call->list);
	return true;
}

struct naming {
	struct bindings *bindings;
	const struct step *step;
	size_t objects, keys;
	time_t *starts; /* of the first step, and of the first after each wait for the clock */
	size_t start_count;
};

/* The latest whose number differs in at most so many bits. */
static const struct binding *binding_near(const struct naming *naming, enum kind kind,
					  long long number, int bits)
{
	for (size_t i = naming->bindings->count; i-- > 0;) {
		const struct binding *binding = &naming->bindings->all[i];

		if (binding->kind == kind &&
		    __builtin_popcount((unsigned)(binding->number ^ number)) <= bits)
			return binding;
	}
	return NULL;
}

static bool name_by_bits(const struct naming *naming, enum kind kind, struct value *value, int bits)
{
	const struct binding *binding = binding_near(naming, kind, value->number, bits);

	if (binding) {
		value->symbol = binding->symbol;
		value->offset = (int)(binding->number ^ value->number);
	}
	return binding != NULL;
}

/* An id that was never given out is written as so many bits away from one that was. */
static void name_id(const struct naming *naming, struct value *value)
{
	if (value->number != -1 && !name_by_bits(naming, KIND_ID, value, 0) &&
	    !name_by_bits(naming, KIND_ID, value, 1) && value->number >= 0)
		name_by_bits(naming, KIND_ID, value, 32);
}

bool is_special_key(long long key)
{
	return key == -1 || (key & 0xffff) == 0;
}

static void name_key(struct naming *naming, struct value *value)
{
	if (is_special_key(value->number) || name_by_bits(naming, KIND_KEY, value, 0) ||
	    name_by_bits(naming, KIND_KEY, value, 2))
		return;
	/* A name stands for a positive key, so a sign must show as a flipped bit. */
	bind_symbol(naming->bindings, KIND_KEY, numbered_name("key", ++naming->keys),
		    value->number & INT32_MAX);
	name_by_bits(naming, KIND_KEY, value, 1);
}

static void name_limit(const struct naming *naming, enum kind kind, struct value *value)
{
	unsigned which = naming->step->call.form->facility->limit_for[kind];
	const char *name = which ? ipc_limit_name((enum ipc_limit)(which - 1)) : NULL;
	const struct binding *limit = binding_of(naming->bindings, kind, name);
	bool negated = kind == KIND_CHANGE && value->number < 0;

	if (!limit || limit->number < SMALLEST_TELLING_LIMIT)
		return;

	long long offset = value->number - (negated ? -limit->number : limit->number);

	if (llabs(offset) <= NEAR_A_LIMIT)
		*value = (struct value){value->number, name, (int)offset, negated};
}

/* Such a number may be next to a limit too, but it is the same on every system. */
static bool is_lowest_of_its_type(struct part part)
{
	return may_be_limit(part.kind) && part.least < 0 && part.value->number == part.least;
}

static void name_time(const struct naming *naming, struct value *value)
{
	for (size_t i = naming->start_count; i-- > 0 && value->number <= naming->step->latest;) {
		if (value->number >= naming->starts[i]) {
			value->symbol = "now";
			value->offset = -(int)(naming->start_count - 1 - i);
			return;
		}
	}
}

static void name_argument(struct naming *naming, enum kind kind, struct value *value)
{
	if (may_be_limit(kind) && !value->symbol)
		name_limit(naming, kind, value);
	if (may_be_limit(kind))
		return;
	*value = plain(value->number);
	if (kind == KIND_ID)
		name_id(naming, value);
	else if (kind == KIND_KEY)
		name_key(naming, value);
	else if (kind == KIND_TIME)
		name_time(naming, value);
	else if (kind >= KIND_UID && kind <= KIND_PID && value->number != 0)
		name_by_bits(naming, kind, value, 0);
}

/* An id or key that comes out is a known one, or else just a number. */
static void name_output(struct naming *naming, enum kind kind, struct value *value)
{
	if (kind == KIND_ID || kind == KIND_KEY)
		name_by_bits(naming, kind, value, 0);
	else
		name_argument(naming, kind, value);
}

static void name_list(struct naming *naming, const struct list *list)
{
	struct part part;

	for (size_t i = 0; part_of_list(naming->step->call.form->shape, list, i, &part); i++)
		name_output(naming, part.kind, part.value);
}

static void name_results(struct naming *naming, struct step *step)
{
	const struct form *form = step->call.form;
	struct result *result = &step->result;

	if (succeeded(step))
		name_output(naming, form->returns, &result->value);
	for (int field = 0; field < MOST_FIELDS; field++)
		if (result->fields_known >> field & 1)
			name_output(naming, kind_of_field(form, field), &result->fields[field]);
	name_list(naming, &result->list);
	for (size_t i = 0; i < step->expected_count; i++) {
		struct expectation *wanted = &step->expected[i];
		struct value *got = &result->fields[wanted->field];

		if (wanted->kind <= EXPECT_UNEQUAL)
			name_output(naming, kind_of_field(form, wanted->field), &wanted->value);
		name_list(naming, &wanted->list);
		/* Two timestamps may both be `now`. */
		if (wanted->field != FIELD_RETURN && same_value(*got, wanted->value))
			*got = plain(got->number);
	}
}

/* A system may give a removed object's id to a new one. */
static bool is_removed(const struct steps *steps, size_t end, int id)
{
	while (end-- > 0) {
		const struct step *step = steps->all[end];

		if (step->creates && returned(step) == id)
			return false;
		if (does(&step->call, REMOVES) && succeeded(step) && id_of(&step->call) == id)
			return true;
	}
	return true;
}

static void name_object(struct naming *naming, const struct steps *steps, size_t index)
{
	struct step *step = steps->all[index];

	step->creates = NULL;
	if (!does(&step->call, GETS) || !succeeded(step) ||
	    !is_removed(steps, index, returned(step)))
		return;
	step->creates = numbered_name(step->call.form->facility->symbol, ++naming->objects);
	bind_symbol(naming->bindings, KIND_ID, step->creates, returned(step));
}

void symbolise_steps(struct bindings *bindings, const struct steps *steps)
{
	struct naming naming = {.bindings = bindings};
	bool after_a_wait = true;
	struct part part;

	for (size_t i = 0; i < steps->count; i++) {
		struct step *step = steps->all[i];

		if (after_a_wait && step->earliest && step->kind != STEP_FINISH) {
			naming.starts = grow(naming.starts, naming.start_count, sizeof(time_t));
			naming.starts[naming.start_count++] = step->earliest;
			after_a_wait = false;
		}
		after_a_wait |= step->kind == STEP_NEXT_SECOND;
		if (!is_call(step))
			continue;
		naming.step = step;
		for (size_t n = 0; part_of_call(&step->call, n, &part); n++)
			if (!is_lowest_of_its_type(part))
				name_argument(&naming, part.kind, part.value);
		name_object(&naming, steps, i);
		name_results(&naming, step);
	}
	free(naming.starts);
}
