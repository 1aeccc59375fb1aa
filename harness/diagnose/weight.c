#include "harness/diagnose/weight.h"

#include <stdlib.h>
#include <sys/ipc.h>

#include "harness/step/facility.h"
#include "harness/step/identities.h"
#include "harness/step/symbols.h"
#include "harness/util/index.h"

enum {
	A_STEP = 2000,
	A_RARE_LIST = 900, /* an empty one, or one with a run */
	AN_ODDITY = 300,
	A_LATER_FORM = 100,
	A_LIMIT = 40,
	A_LATER_NAME = 30,
	AN_ITEM = 10,
};

const char *const plain_names[] = {"a", "b", "c", "d", "e"};

static long rank_of_identity(const struct identity *identity)
{
	long rank = 0;

	while (identities[rank] != identity)
		rank++;
	return rank;
}

static long rank_of_name(const char *name)
{
	const struct identity *identity = identity_of_process(name);

	for (size_t i = 0; i < COUNT_OF(plain_names); i++)
		if (same_name(name, plain_names[i]))
			return (long)i;
	return (long)COUNT_OF(plain_names) + 2 * rank_of_identity(identity) +
	       !same_name(name, identity->name);
}

static long weight_of_number(long long number)
{
	long long size = llabs(number);

	return 2 * (long)(size < 8 ? size : 8 + (size > 256) + (size > 32767)) + (number < 0);
}

static long weight_of_mode(long long mode)
{
	return mode == 0600 ? 0 : mode == 0666 ? 1 : 2 + __builtin_popcount((unsigned)mode);
}

static long weight_of_flags(const struct call *call, long long flags)
{
	if (!does(call, GETS))
		return __builtin_popcount((unsigned)flags);
	return weight_of_mode(flags & 0777) +
	       __builtin_popcount((unsigned)(flags ^ IPC_CREAT) & ~0777U);
}

long weight_of_value(const struct call *call, enum kind kind, struct value value)
{
	switch (kind) {
	case KIND_NONE:
		return 0;
	case KIND_ID:
		return !value.symbol || value.offset ? AN_ODDITY : 0;
	case KIND_KEY:
		return (value.symbol || value.number != IPC_PRIVATE ? 5 : 0) + (value.offset != 0);
	case KIND_FLAGS:
		return weight_of_flags(call, value.number);
	case KIND_MODE:
		return weight_of_mode(value.number);
	case KIND_UID:
	case KIND_GID:
		return value.symbol ? rank_of_identity(identity_named(value.symbol)) : A_LIMIT;
	default:
		if (value.symbol)
			return A_LIMIT + weight_of_number(value.offset);
		/* To change nothing is to wait for 0, which is no plainer than a change of 2. */
		return kind == KIND_CHANGE && value.number == 0 ? 5
								: weight_of_number(value.number);
	}
}

static long weight_of_step(const struct step *step)
{
	const struct call *call = &step->call;
	long weight =
		A_STEP + step->kind + (step->who ? A_LATER_NAME * rank_of_name(step->who) : 0);
	struct part part;

	if (!is_call(step))
		return weight;
	/* Opening is no plainer than any other use of an object. */
	if (does(call, GETS) && !step->creates)
		weight += 2L * A_LATER_FORM;
	weight += A_LATER_FORM * (call->form - call->form->facility->forms) +
		  (call->oddity ? AN_ODDITY : 0) + AN_ITEM * (long)call->list.count;
	if (takes(call, KIND_LIST) && call->list.count == 0)
		weight += A_RARE_LIST;
	for (size_t i = 0; i < call->list.count; i++)
		weight += same_value(call->list.items[i].up_to, plain(0)) ? 0 : A_RARE_LIST;
	for (size_t i = 0; part_of_call(call, i, &part); i++)
		weight += weight_of_value(call, part.kind, *part.value);
	return weight;
}

long weight_of_steps(const struct steps *steps)
{
	long weight = 0;

	for (size_t i = 0; i < steps->count; i++)
		weight += weight_of_step(steps->all[i]);
	return weight;
}

/* For the next process of an identity that so many have had. */
static const char *plain_name(const struct identity *identity, size_t earlier)
{
	if (identity != USER)
		return numbered_name(identity->name, earlier + 1);
	return numbered_name(plain_names[earlier % COUNT_OF(plain_names)],
			     earlier / COUNT_OF(plain_names) + 1);
}

static void rename_plainly(struct index *old_names, const char **name)
{
	const struct identity *identity = identity_of_process(*name);
	size_t earlier = 0;

	for (size_t i = index_of(old_names, *name); i-- > 0;)
		earlier += identity_of_process(old_names->keys[i]) == identity;
	*name = plain_name(identity, earlier);
}

void use_plain_names(struct steps *steps)
{
	struct index old_names = {0};

	for (size_t i = 0; i < steps->count; i++) {
		struct step *step = steps->all[i];

		if (takes(&step->call, KIND_PID))
			rename_plainly(&old_names, &step->call.arguments[0].symbol);
		if (step->who)
			rename_plainly(&old_names, &step->who);
	}
	index_free(&old_names);
}
