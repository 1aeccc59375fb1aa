/* The arguments of generated calls. */
#include <limits.h>

#include "harness/ipc/sem/sem.h"

enum { USUAL_SEMVMX = 32767 };

static struct value limit_plus(enum ipc_limit limit, int offset)
{
	return (struct value){sem_generator.limits[limit] + offset, ipc_limit_name(limit),
			      .offset = offset};
}

static struct value any_size(struct situation *situation, bool to_create)
{
	struct random *random = &situation->random;

	if (to_create && situation->theme.extremes && one_in(random, 40))
		return limit_plus(LIMIT_SEMMSL, 0);
	if (to_create)
		return plain(1 + below(random, USUAL_NSEMS));
	if (one_in(random, 8))
		return one_in(random, 2) ? plain(-1) : limit_plus(LIMIT_SEMMSL, 1);
	return plain(below(random, USUAL_NSEMS + 1));
}

static struct value any_semnum(struct situation *situation)
{
	int size = (int)situation->size.number;

	if (size > USUAL_NSEMS && one_in(&situation->random, 2))
		return value_plus(situation->size, -1);
	return plain(below(&situation->random, size > USUAL_NSEMS ? USUAL_NSEMS : size));
}

static int present_value(const struct situation *situation, struct value semnum)
{
	static const struct ipc_caller privileged = {.privileges = PRIVILEGE_ACCESS};
	struct call getval = SEMCTL(0, (int)semnum.number, GETVAL);
	struct result result =
		sem_predict(situation->model, &privileged, &getval, (int)situation->id.number, 0);

	return result.error ? 0 : (int)result.value.number;
}

/* What is near SEMVMX in the model is meant to be near the target's too. */
static struct value in_symbols(int value)
{
	return value > USUAL_SEMVMX * 3 / 4 ? limit_plus(LIMIT_SEMVMX, value - USUAL_SEMVMX)
					    : plain(value);
}

static struct call command_on(const struct situation *situation, int command, struct value semnum)
{
	return with_argument(with_argument(SEMCTL(0, 0, command), KIND_ID, situation->id),
			     KIND_INDEX, semnum);
}

static struct call any_reading(struct situation *situation)
{
	static const int commands[] = {GETVAL, GETVAL, GETPID, GETNCNT, GETZCNT, GETALL, IPC_STAT};
	int command = ANY_OF(&situation->random, commands);

	if (command == GETALL || command == IPC_STAT)
		return command_on(situation, command, plain(0));

	struct call call = command_on(situation, command, any_semnum(situation));

	return with_oddity(call, one_in(&situation->random, 4) ? THREE_ARGUMENTS : NO_ODDITY);
}

static struct value any_value(struct situation *situation, bool in_an_array)
{
	static const int near_the_limit[] = {0, 0, -1, -2, 1};
	static const int for_setval[] = {256, 0x10001, -1, -0xffff};
	static const int for_setall[] = {256, USHRT_MAX, 0};
	struct random *random = &situation->random;

	if (!situation->theme.extremes || one_in(random, 2))
		return plain(below(random, 4));
	if (below(random, 9) < 5)
		return limit_plus(LIMIT_SEMVMX, ANY_OF(random, near_the_limit));
	return plain(in_an_array ? ANY_OF(random, for_setall) : ANY_OF(random, for_setval));
}

static struct call any_setall(struct situation *situation)
{
	struct call call = command_on(situation, SETALL, plain(0));
	bool is_large = situation->size.number > USUAL_NSEMS;

	for (int i = 0; i < (is_large ? 2 : situation->size.number); i++)
		list_add(&call.list,
			 (struct item){{any_value(situation, true)},
				       is_large && i == 1 ? situation->size : plain(0)});
	return call;
}

static struct call any_setval(struct situation *situation)
{
	struct value semnum = any_semnum(situation);
	struct value value = one_in(&situation->random, 6)
				     ? in_symbols(present_value(situation, semnum))
				     : any_value(situation, false);

	return with_argument(command_on(situation, SETVAL, semnum), KIND_AMOUNT, value);
}

static struct value any_change(struct situation *situation, int value)
{
	struct random *random = &situation->random;

	if (situation->theme.extremes && one_in(random, 4)) {
		if (one_in(random, 8))
			return plain(SHRT_MIN);
		if (one_in(random, 8))
			return plain(256);
		return limit_plus(LIMIT_SEMVMX, (value ? below(random, 2) : 0) - value);
	}
	switch (below(random, 8)) {
	case 0:
		return plain(0);
	case 1:
		return value_negated(in_symbols(value));
	case 2:
		return value_negated(in_symbols(value + 1));
	case 3:
	case 4:
		return plain(-1 - below(random, 2));
	default:
		return plain(1 + below(random, 3));
	}
}

static int maybe_undo(struct situation *situation)
{
	return situation->theme.exits && one_in(&situation->random, 2) ? SEM_UNDO : 0;
}

static struct item any_operation(struct situation *situation)
{
	struct value semnum = any_semnum(situation);
	struct value change = any_change(situation, present_value(situation, semnum));
	int flags = one_in(&situation->random, 4) ? IPC_NOWAIT : 0;

	return (struct item){.columns = {semnum, change, plain(flags | maybe_undo(situation))}};
}

/* The first two operations leave the value alone. SEM_UNDO on one changes the semadj. */
static void there_and_back(struct situation *situation, struct item ops[2], struct value change)
{
	ops[0].columns[OP_CHANGE] = change;
	ops[0].columns[OP_FLAGS].number &= ~SEM_UNDO;
	ops[1] = ops[0];
	ops[1].columns[OP_CHANGE] = value_negated(change);
	if (situation->theme.exits)
		ops[below(&situation->random, 2)].columns[OP_FLAGS].number |= SEM_UNDO;
}

static struct call any_semop(struct situation *situation)
{
	struct random *random = &situation->random;
	struct call call = with_argument(SEMOP_ARRAY(0, NULL, 0), KIND_ID, situation->id);
	struct item ops[USUAL_OPS];
	int count = 1;

	if (situation->theme.lists && !one_in(random, 3))
		count = one_in(random, 4) ? 2 + below(random, USUAL_OPS - 1) : 2;
	for (int i = 0; i < count; i++)
		ops[i] = any_operation(situation);

	bool may_be_extreme = situation->theme.extremes && count > 1;

	if (may_be_extreme && situation->theme.exits && one_in(random, 3)) {
		there_and_back(situation, ops, limit_plus(LIMIT_SEMAEM, below(random, 3) - 1));
	} else if (may_be_extreme && one_in(random, 40)) {
		there_and_back(situation, ops, plain(1));
		ops[1].up_to = limit_plus(LIMIT_SEMOPM, below(random, 2));
		count = 2;
	}
	for (int i = 0; i < count; i++)
		list_add(&call.list, ops[i]);
	return call;
}

static struct call any_use(struct situation *situation)
{
	struct random *random = &situation->random;

	if (one_in(random, situation->theme.identities || situation->theme.mistakes ? 3 : 20))
		return any_reading(situation);
	if (!one_in(random, 5))
		return any_semop(situation);
	return one_in(random, 3) ? any_setall(situation) : any_setval(situation);
}

/* Gives one of a waiter's operations what it needs, by semop or by SETVAL. */
static struct call release(struct situation *situation, const struct call *wait)
{
	struct random *random = &situation->random;
	const struct value *op = wait->list.items[below(random, (int)wait->list.count)].columns;
	struct value needed = op[OP_CHANGE].number < 0 ? value_negated(op[OP_CHANGE]) : plain(0);

	if (needed.number && one_in(random, 3))
		needed = value_plus(needed, below(random, 4));
	if (one_in(random, 4))
		return with_argument(command_on(situation, SETVAL, op[OP_SEMNUM]), KIND_AMOUNT,
				     needed);
	if (needed.number == 0)
		needed = value_negated(in_symbols(present_value(situation, op[OP_SEMNUM])));

	struct call call = with_argument(SEMOP_ARRAY(0, NULL, 0), KIND_ID, situation->id);

	list_add(&call.list,
		 (struct item){.columns = {op[OP_SEMNUM], needed, plain(maybe_undo(situation))}});
	return call;
}

static void spoil_semop(struct situation *situation, struct call *call)
{
	const struct value outside[] = {situation->size, value_plus(situation->size, 1),
					plain(USHRT_MAX)};
	struct random *random = &situation->random;
	struct item *op = &call->list.items[below(random, (int)call->list.count)];

	if (one_in(random, 6))
		call->oddity = BAD_POINTER;
	else if (one_in(random, 6))
		list_free(&call->list);
	else
		op->columns[OP_SEMNUM] = ANY_OF(random, outside);
}

static void spoil_semctl(struct situation *situation, struct call *call)
{
	const struct value outside[] = {situation->size, situation->size, plain(-1), plain(-1),
					plain(0x10000)};
	struct random *random = &situation->random;

	if ((call->form->oddities >> BAD_POINTER & 1) && one_in(random, 2)) {
		call->oddity = BAD_POINTER;
	} else if (one_in(random, 6)) {
		list_free(&call->list);
		/* Cut to 16 bits, the second is GETVAL on Linux. */
		*call = command_on(situation, one_in(random, 2) ? -1 : 0x7f000c,
				   argument_of(call, KIND_INDEX));
	} else {
		*call = with_argument(*call, KIND_INDEX, ANY_OF(random, outside));
	}
}

static void spoil(struct situation *situation, struct call *call)
{
	(is_semop(call) ? spoil_semop : spoil_semctl)(situation, call);
}

const struct generator sem_generator = {
	.limits = {[LIMIT_SEMMSL] = 8,
		   [LIMIT_SEMOPM] = 8,
		   [LIMIT_SEMVMX] = USUAL_SEMVMX,
		   [LIMIT_SEMAEM] = USUAL_SEMVMX / 2},
	.size = any_size,
	.use = any_use,
	.release = release,
	.spoil = spoil,
};
