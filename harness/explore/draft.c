/* The arguments of generated calls. */
#include "harness/explore/draft.h"

#include <limits.h>

static int size_of(const struct draft *draft, const struct move *move)
{
	return draft->scene.slots[move->slot].nsems;
}

static struct amount any_semnum(struct draft *draft, const struct move *move)
{
	int size = size_of(draft, move);

	if (size > MOST_SEMS && one_in(&draft->dice, 2))
		return (struct amount){OF_SET_SIZE, -1, false};
	return plainly(below(&draft->dice, size > MOST_SEMS ? MOST_SEMS : size));
}

static int value_of(const struct draft *draft, const struct move *move, struct amount semnum)
{
	int index = semnum.offset + (semnum.scale == PLAIN ? 0 : size_of(draft, move));
	int id = draft->scene.slots[move->slot].id;
	int value = outcome_read(draft->state, NULL, id, index, GETVAL).value;

	return value < 0 ? 0 : value;
}

/* What is near SEMVMX in the model is meant to be near the target's too. */
static struct amount in_symbols(int value, bool negated)
{
	if (value > USUAL_SEMVMX * 3 / 4)
		return (struct amount){OF_SEMVMX, value - USUAL_SEMVMX, negated};
	return (struct amount){PLAIN, value, negated};
}

static int any_mode(struct draft *draft)
{
	static const int modes[] = {0600, 0660, 0666, 0400, 0200, 0060, 0040, 0020,
				    0006, 0004, 0002, 0606, 0066, 0644, 0111, 0};

	if (!draft->theme.identities && !one_in(&draft->dice, 8))
		return 0600;
	if (one_in(&draft->dice, 3))
		return below(&draft->dice, 01000);
	return ANY_OF(&draft->dice, modes);
}

void draft_creation(struct draft *draft, struct move *move)
{
	struct dice *dice = &draft->dice;

	move->kind = MOVE_SEMGET;
	move->key = draft->theme.keys && !one_in(dice, 4) ? 1 + below(dice, KEYS) : 0;
	move->number = plainly(1 + below(dice, MOST_SEMS));
	if (draft->theme.extremes && one_in(dice, 40))
		move->number = (struct amount){OF_SEMMSL, 0, false};
	move->flags = any_mode(draft);
	if (move->key || !one_in(dice, 8))
		move->flags |= one_in(dice, 4) ? IPC_CREAT | IPC_EXCL : IPC_CREAT;
}

void draft_any_semget(struct draft *draft, struct move *move)
{
	static const int ways[] = {0, 0, IPC_CREAT, IPC_CREAT, IPC_EXCL, IPC_CREAT | IPC_EXCL};
	static const int asked[] = {0,	  0,	0400, 0200, 0600, 0040,
				    0020, 0004, 0002, 0444, 0222, 0666};
	struct dice *dice = &draft->dice;

	move->kind = MOVE_SEMGET;
	move->key = one_in(dice, 8) ? 0 : 1 + below(dice, KEYS);
	move->number = plainly(below(dice, MOST_SEMS + 1));
	if (one_in(dice, 8))
		move->number = one_in(dice, 2) ? plainly(-1) : (struct amount){OF_SEMMSL, 1, false};
	move->flags = ANY_OF(dice, ways);
	move->flags |= ANY_OF(dice, asked);
}

void draft_reading(struct draft *draft, struct move *move)
{
	static const int commands[] = {GETVAL, GETVAL, GETPID, GETNCNT, GETZCNT, GETALL, IPC_STAT};

	move->kind = MOVE_SEMCTL;
	move->command = ANY_OF(&draft->dice, commands);
	if (move->command == GETALL || move->command == IPC_STAT)
		return;
	move->number = any_semnum(draft, move);
	move->twist = one_in(&draft->dice, 4) ? THREE_ARGUMENTS : AS_USUAL;
}

static struct amount any_value(struct draft *draft)
{
	static const struct amount extremes[] = {
		{OF_SEMVMX, 0, false},	 {OF_SEMVMX, 0, false}, {OF_SEMVMX, -1, false},
		{OF_SEMVMX, -2, false},	 {OF_SEMVMX, 1, false}, {PLAIN, 256, false},
		{PLAIN, 0x10001, false}, {PLAIN, 1, true},	{PLAIN, 0xffff, true},
	};

	if (draft->theme.extremes && one_in(&draft->dice, 2))
		return ANY_OF(&draft->dice, extremes);
	return plainly(below(&draft->dice, 4));
}

void draft_setting(struct draft *draft, struct move *move)
{
	move->kind = MOVE_SEMCTL;
	move->command = one_in(&draft->dice, 3) ? SETALL : SETVAL;
	for (int i = 0; i < (move->command == SETALL ? MOST_SEMS : 1); i++)
		move->values[i] = any_value(draft);
	if (move->command == SETALL)
		return;
	move->number = any_semnum(draft, move);
	if (one_in(&draft->dice, 6))
		move->values[0] = in_symbols(value_of(draft, move, move->number), false);
}

/* Mostly to OWNER, round whom and CREATOR the rest of the cast is built. */
void draft_handover(struct draft *draft, struct move *move)
{
	struct dice *dice = &draft->dice;
	enum player usual = draft->theme.identities ? PLAYER_OWNER : move->player;

	move->kind = MOVE_SEMCTL;
	move->command = IPC_SET;
	move->owner = one_in(dice, 4) ? ANY_OF(dice, draft->troupe) : usual;
	move->group = one_in(dice, 4) ? ANY_OF(dice, draft->troupe) : usual;
	move->flags = any_mode(draft);
}

static struct amount any_change(struct draft *draft, int value)
{
	struct dice *dice = &draft->dice;

	if (draft->theme.extremes && one_in(dice, 4)) {
		if (one_in(dice, 8))
			return plainly(SHRT_MIN);
		if (one_in(dice, 8))
			return plainly(256);
		return (struct amount){OF_SEMVMX, below(dice, 2) - value, false};
	}
	switch (below(dice, 8)) {
	case 0:
		return plainly(0);
	case 1:
		return in_symbols(value, true);
	case 2:
		return in_symbols(value + 1, true);
	case 3:
	case 4:
		return plainly(-1 - below(dice, 2));
	default:
		return plainly(1 + below(dice, 3));
	}
}

static struct operation any_operation(struct draft *draft, const struct move *move)
{
	struct operation op = {.semnum = any_semnum(draft, move)};

	op.change = any_change(draft, value_of(draft, move, op.semnum));
	op.nowait = one_in(&draft->dice, 4);
	op.undo = draft->theme.undo && one_in(&draft->dice, 2);
	return op;
}

/* Two operations that leave the value alone. SEM_UNDO on one moves the semadj. */
static void there_and_back(struct draft *draft, struct move *move, struct amount change)
{
	move->ops[0].change = change;
	move->ops[0].undo = false;
	move->ops[1] = move->ops[0];
	move->ops[1].change.negated = true;
	move->ops[below(&draft->dice, 2)].undo = draft->theme.undo;
}

void draft_semop(struct draft *draft, struct move *move)
{
	struct dice *dice = &draft->dice;
	int count = 1;

	if (draft->theme.arrays && !one_in(dice, 3))
		count = one_in(dice, 4) ? 2 + below(dice, MOST_OPS - 1) : 2;
	move->kind = MOVE_SEMOP;
	move->number = plainly(count);
	for (int i = 0; i < count; i++)
		move->ops[i] = any_operation(draft, move);
	if (!draft->theme.extremes || count == 1)
		return;
	if (draft->theme.undo && one_in(dice, 3)) {
		there_and_back(draft, move, (struct amount){OF_SEMAEM, below(dice, 3) - 1, false});
	} else if (one_in(dice, 40)) {
		there_and_back(draft, move, plainly(1));
		move->number = (struct amount){OF_SEMOPM, below(dice, 2), false};
	}
}

/* Gives one of a waiter's operations what it needs, by semop or by SETVAL. */
void draft_release(struct draft *draft, struct move *move, const struct move *wait)
{
	struct dice *dice = &draft->dice;
	const struct operation *op = &wait->ops[below(dice, distinct_ops(wait))];
	struct amount needed = op->change.negated ? op->change : plainly(0);

	needed.negated = false;
	if (needed.offset && one_in(dice, 3))
		needed.offset += below(dice, 4);
	move->slot = wait->slot;
	if (one_in(dice, 4)) {
		move->kind = MOVE_SEMCTL;
		move->command = SETVAL;
		move->number = op->semnum;
		move->values[0] = needed;
		return;
	}
	if (needed.scale == PLAIN && needed.offset == 0)
		needed = in_symbols(value_of(draft, move, op->semnum), true);
	move->kind = MOVE_SEMOP;
	move->number = plainly(1);
	move->ops[0] = (struct operation){.semnum = op->semnum, .change = needed};
	move->ops[0].undo = draft->theme.undo && one_in(dice, 2);
}

static void spoil_semop(struct draft *draft, struct move *move)
{
	static const struct amount outside[] = {
		{OF_SET_SIZE, 0, false}, {OF_SET_SIZE, 1, false}, {PLAIN, USHRT_MAX, false}};
	struct dice *dice = &draft->dice;
	struct operation *op = &move->ops[below(dice, distinct_ops(move))];

	if (one_in(dice, 6))
		move->twist = BAD_POINTER;
	else if (one_in(dice, 6))
		move->number = plainly(0);
	else
		op->semnum = ANY_OF(dice, outside);
}

static void spoil_semctl(struct draft *draft, struct move *move)
{
	static const struct amount outside[] = {{OF_SET_SIZE, 0, false},
						{OF_SET_SIZE, 0, false},
						{PLAIN, 1, true},
						{PLAIN, 1, true},
						{PLAIN, 0x10000, false}};
	struct dice *dice = &draft->dice;
	int command = move->command;
	bool has_pointer =
		command == GETALL || command == SETALL || command == IPC_STAT || command == IPC_SET;

	if (has_pointer && one_in(dice, 2)) {
		move->twist = BAD_POINTER;
	} else if (one_in(dice, 6)) {
		move->command = one_in(dice, 2) ? -1 : 0x7f0000 + GETVAL;
		move->twist = AS_USUAL;
	} else {
		move->number = ANY_OF(dice, outside);
	}
}

void draft_mistake(struct draft *draft, struct move *move)
{
	if (one_in(&draft->dice, 5))
		move->naming = one_in(&draft->dice, 2) ? BY_NEGATIVE_ID : BY_ID_WITH_HIGH_BIT;
	else if (move->kind == MOVE_SEMOP)
		spoil_semop(draft, move);
	else
		spoil_semctl(draft, move);
}
