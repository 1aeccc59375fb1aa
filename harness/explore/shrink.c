#include "harness/explore/shrink.h"

#include <string.h>

#include "harness/actor/child.h"
#include "harness/explore/traits.h"

struct shrinker {
	struct sequence *best;
	sequence_test *still_shows;
	bool progressed;
};

static long amount_weight(struct amount amount)
{
	int size = amount.offset < 0 ? -amount.offset : amount.offset;

	return 40L * amount.scale + 2L * (size < 8 ? size : 8 + (size > 256) + (size > 32767)) +
	       amount.negated;
}

static long mode_weight(int mode)
{
	return mode == 0600 ? 0 : mode == 0666 ? 1 : 2 + __builtin_popcount((unsigned)mode);
}

static long semctl_weight(const struct move *move)
{
	long weight = move->command == GETVAL ? 0 : move->command == SETVAL ? 200 : 900;

	for (int i = 0; i < MOST_SEMS; i++)
		weight += amount_weight(move->values[i]);
	if (move->command == IPC_SET)
		weight += move->owner + move->group + mode_weight(move->flags);
	return weight + amount_weight(move->number);
}

static long semop_weight(const struct move *move)
{
	long weight = 40 + (move->number.scale == PLAIN && move->number.offset ? 0 : 900);

	for (int i = 0; i < distinct_ops(move); i++) {
		const struct operation *op = &move->ops[i];
		bool is_zero = op->change.scale == PLAIN && op->change.offset == 0;

		weight += 10 + amount_weight(op->semnum) + op->nowait + op->undo +
			  (is_zero ? 5 : amount_weight(op->change));
	}
	return weight;
}

/* Every change must lower this, so shrinking ends. */
static long weight_of(const struct sequence *sequence)
{
	long weight = 0;

	for (const struct move *move = sequence->moves; move < sequence->moves + sequence->count;
	     move++) {
		weight += 2000 + 30L * move->player + 300L * move->naming + 300L * move->twist;
		if (move->kind == MOVE_SEMGET)
			weight += 5L * move->key + amount_weight(move->number) +
				  mode_weight(move->flags & 0777) + !(move->flags & IPC_CREAT) +
				  !!(move->flags & IPC_EXCL);
		else if (move->kind == MOVE_SEMCTL)
			weight += semctl_weight(move);
		else if (move->kind == MOVE_SEMOP)
			weight += semop_weight(move);
		else
			weight += move->kind + (move->signal == FATAL_SIGNAL);
	}
	return weight;
}

static bool offer(struct shrinker *shrinker, struct sequence *candidate)
{
	if (weight_of(candidate) >= weight_of(shrinker->best) || !shrinker->still_shows(candidate))
		return false;
	*shrinker->best = *candidate;
	return shrinker->progressed = true;
}

static void drop_runs(struct shrinker *shrinker, size_t length)
{
	for (size_t start = 0; start + length <= shrinker->best->count;) {
		struct sequence candidate = *shrinker->best;

		candidate.count -= length;
		memmove(&candidate.moves[start], &candidate.moves[start + length],
			(candidate.count - start) * sizeof(struct move));
		if (!offer(shrinker, &candidate))
			start += length;
	}
}

/* With these in it a finding is only a WARNING, so they go first, in case the time runs out. */
static void drop_what_only_manuals_cover(struct shrinker *shrinker)
{
	const struct sequence *best = shrinker->best;
	struct sequence candidate = {.count = 0};

	for (const struct move *move = best->moves; move < best->moves + best->count; move++) {
		if (move->twist == BAD_POINTER)
			continue;
		candidate.moves[candidate.count] = *move;
		if (move->kind == MOVE_SEMCTL && ignores_semnum(move->command))
			candidate.moves[candidate.count].number = plainly(0);
		candidate.count++;
	}
	offer(shrinker, &candidate);
}

static void recast(struct shrinker *shrinker, enum player old, enum player plainer)
{
	struct sequence candidate = *shrinker->best;

	for (struct move *move = candidate.moves; move < candidate.moves + candidate.count;
	     move++) {
		enum player *const parts[] = {&move->player, &move->owner, &move->group};

		for (size_t i = 0; i < COUNT_OF(parts); i++)
			if (*parts[i] == old)
				*parts[i] = plainer;
	}
	offer(shrinker, &candidate);
}

/* Moves all that is done to one semaphore to a lower one, so that the set can be smaller. */
static void renumber(struct shrinker *shrinker, int old, int lower)
{
	struct sequence candidate = *shrinker->best;

	for (struct move *move = candidate.moves; move < candidate.moves + candidate.count;
	     move++) {
		struct amount *semnums[MOST_OPS + 1] = {&move->number};

		for (int i = 0; i < MOST_OPS; i++)
			semnums[i + 1] = &move->ops[i].semnum;
		for (int i = move->kind != MOVE_SEMCTL; i <= MOST_OPS; i++)
			if (semnums[i]->scale == PLAIN && semnums[i]->offset == old)
				semnums[i]->offset = lower;
	}
	offer(shrinker, &candidate);
}

/* Offers the best sequence with one move changed by the statement, in which `move` names it. */
#define TRY(statement)                                       \
	do {                                                 \
		struct sequence candidate = *shrinker->best; \
		struct move *move = &candidate.moves[index]; \
                                                             \
		if (index < candidate.count) {               \
			statement;                           \
			offer(shrinker, &candidate);         \
		}                                            \
	} while (0)

static const int plain_modes[] = {0600, 0666, 0, 0400, 0200, 0060, 0006};

static void simplify_semget(struct shrinker *shrinker, size_t index)
{
	TRY(move->key = 0);
	TRY(move->flags = IPC_CREAT | (move->flags & 0777));
	for (int nsems = 1; nsems <= MOST_SEMS; nsems++)
		TRY(move->number = plainly(nsems));
	for (size_t i = 0; i < COUNT_OF(plain_modes); i++)
		TRY(move->flags = (move->flags & ~0777) | plain_modes[i]);
}

static void become_semop(struct move *move)
{
	if (move->command != SETVAL)
		return;
	*move = (struct move){MOVE_SEMOP, move->player, move->slot, .number = plainly(1),
			      .ops = {{.semnum = move->number, .change = move->values[0]}}};
}

static void become_setval(struct move *move, int semnum)
{
	if (move->command != SETALL)
		return;
	*move = (struct move){MOVE_SEMCTL,
			      move->player,
			      move->slot,
			      .command = SETVAL,
			      .number = plainly(semnum),
			      .values = {move->values[semnum]}};
}

static void simplify_semctl(struct shrinker *shrinker, size_t index)
{
	TRY((move->command = GETVAL, memset(move->values, 0, sizeof(move->values))));
	TRY(move->number = plainly(0));
	for (int i = 0; i < MOST_SEMS; i++) {
		TRY(become_setval(move, i));
		for (int value = 0; value <= 2; value++)
			TRY(move->values[i] = plainly(value));
	}
	TRY(move->values[0] = plainly(-1));
	TRY(move->owner = PLAYER_USER);
	TRY(move->group = PLAYER_USER);
	for (size_t i = 0; i < COUNT_OF(plain_modes); i++)
		TRY(move->flags = plain_modes[i]);
	TRY(become_semop(move));
}

static void drop_operation(struct move *move, int which)
{
	int count = distinct_ops(move);

	if (which >= count || count == 1)
		return;
	memmove(&move->ops[which], &move->ops[which + 1],
		(size_t)(count - which - 1) * sizeof(*move->ops));
	move->number = plainly(count - 1);
}

static void simplify_semop(struct shrinker *shrinker, size_t index)
{
	static const int changes[] = {1, -1, 2, -2, 256};

	TRY(move->number = plainly(distinct_ops(move) ? distinct_ops(move) : 1));
	for (int i = MOST_OPS; i-- > 0;) {
		TRY(drop_operation(move, i));
		TRY(move->ops[i].undo = false);
		TRY(move->ops[i].nowait = false);
		TRY(move->ops[i].semnum = plainly(0));
		for (size_t change = 0; change < COUNT_OF(changes); change++)
			TRY(move->ops[i].change = plainly(changes[change]));
	}
}

static void simplify(struct shrinker *shrinker, size_t index)
{
	enum move_kind kind = shrinker->best->moves[index].kind;

	for (enum player player = 0; player <= PLAYER_CREATOR; player++)
		if (player < PLAYER_USER_3 || player >= PLAYER_STRANGER)
			TRY(move->player = player);
	TRY(move->naming = BY_ID);
	TRY(move->twist = AS_USUAL);
	if (kind == MOVE_SEMGET)
		simplify_semget(shrinker, index);
	else if (kind == MOVE_SEMCTL)
		simplify_semctl(shrinker, index);
	else if (kind == MOVE_SEMOP)
		simplify_semop(shrinker, index);
	else
		TRY(move->kind = MOVE_EXIT);
}

void shrink(struct sequence *sequence, sequence_test *still_shows)
{
	struct shrinker shrinker = {sequence, still_shows, true};

	drop_what_only_manuals_cover(&shrinker);
	for (size_t length = sequence->count / 2; length > 2; length /= 2)
		drop_runs(&shrinker, length);
	while (shrinker.progressed) {
		shrinker.progressed = false;
		drop_runs(&shrinker, 2);
		drop_runs(&shrinker, 1);
		for (enum player old = 1; old < PLAYERS; old++)
			for (enum player plainer = 0; plainer < old && plainer <= PLAYER_STRANGER;
			     plainer++)
				recast(&shrinker, old, plainer);
		for (int old = 1; old < MOST_SEMS; old++)
			for (int lower = 0; lower < old; lower++)
				renumber(&shrinker, old, lower);
		for (size_t index = 0; index < sequence->count; index++)
			simplify(&shrinker, index);
	}
}
