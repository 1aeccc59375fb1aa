/* Which move comes next. It leans toward several waiters, pending semadj and sets given away. */
#include "harness/explore/generate.h"

#include <string.h>

#include "harness/explore/draft.h"
#include "harness/explore/players.h"

enum { MOVES_BEFORE_REMOVAL = 48, MOST_WAITERS = 3 };

static const long usual_limits[LIMITS] = {
	[LIMIT_SEMMSL] = 8,
	[LIMIT_SEMOPM] = 8,
	[LIMIT_SEMVMX] = USUAL_SEMVMX,
	[LIMIT_SEMAEM] = USUAL_SEMVMX / 2,
};

static struct outcomes states[2], *before = &states[0], *after = &states[1];

static void choose_theme(struct draft *draft)
{
	struct dice *dice = &draft->dice;
	struct theme *theme = &draft->theme;

	theme->identities = one_in(dice, 3);
	theme->keys = one_in(dice, 3);
	theme->arrays = one_in(dice, 2);
	theme->undo = one_in(dice, 2);
	theme->waits = one_in(dice, 2);
	theme->extremes = one_in(dice, 3);
	theme->mistakes = one_in(dice, 3);
	for (int i = 0; i < TROUPE; i++) {
		int other = PLAYER_STRANGER + below(dice, PLAYERS - PLAYER_STRANGER);
		int plain = i % (PLAYER_USER_4 + 1);

		draft->troupe[i] = (enum player)(theme->identities ? other : plain);
	}
	if (theme->identities)
		draft->troupe[0] = PLAYER_CREATOR;
}

static int count_waiters(const struct draft *draft)
{
	int count = 0;

	for (int player = 0; player < PLAYERS; player++)
		count += draft->waits[player] != NULL;
	return count;
}

/* False if the model cannot take it, which leaves the draft as it was. */
static bool try_move(struct draft *draft, const struct move *move)
{
	struct happening happening = {consequence_of(move), &draft->scene.callers[move->player],
				      .now = 1};
	struct call call;

	if (is_call(move)) {
		if (!call_for(move, &draft->scene, &call))
			return false;
		happening.request = request_for(&call, call.id);
	}
	return outcomes_follow(before, &happening, NO_FREEDOM, after);
}

static bool is_new_id(const struct draft *draft, int id)
{
	for (int slot = 0; slot < SLOTS; slot++)
		if (draft->scene.slots[slot].live && draft->scene.slots[slot].id == id)
			return false;
	return id > 0;
}

static void take_note(struct draft *draft, const struct move *move)
{
	struct slot *slot = &draft->scene.slots[move->slot];
	const struct outcome *state = draft->state;

	if (move->kind == MOVE_SEMGET && is_new_id(draft, state->reply.value)) {
		slot->id = state->reply.value;
		slot->nsems = sem_set_size(state->system, slot->id);
		draft->makers[move->slot] = move->player;
	}
	slot->live = slot->nsems && sem_set_size(state->system, slot->id);
	for (int i = 0; move->kind == MOVE_SEMOP && i < distinct_ops(move); i++)
		draft->has_semadj[move->player] |= move->ops[i].undo;
	if (state->reply.blocked)
		draft->waits[move->player] = move;
	if (consequence_of(move) == AN_EXIT) {
		draft->waits[move->player] = NULL;
		draft->has_semadj[move->player] = false;
	}
	for (int player = 0; player < PLAYERS; player++)
		if (state->endings[player] != NOT_ENDED)
			draft->waits[player] = NULL;
}

static void add_move(struct draft *draft, struct move move)
{
	struct outcomes *spare = before;

	if ((is_call(&move) && draft->waits[move.player]) || !try_move(draft, &move))
		return;
	if (after->all[0].reply.blocked &&
	    (!draft->theme.waits || count_waiters(draft) == MOST_WAITERS)) {
		for (int i = 0; i < MOST_OPS; i++)
			move.ops[i].nowait = true;
		try_move(draft, &move);
	}
	if (move.kind == MOVE_SEMGET && draft->scene.slots[move.slot].live &&
	    is_new_id(draft, after->all[0].reply.value))
		return;
	before = after;
	after = spare;
	draft->state = &before->all[0];
	draft->sequence->moves[draft->sequence->count] = move;
	take_note(draft, &draft->sequence->moves[draft->sequence->count++]);
}

/* An exit costs a fork, so it is kept for those whose end can show something. */
static void draft_fate(struct draft *draft, struct move *move)
{
	static const int for_waiters[] = {CAUGHT_SIGNAL,  CAUGHT_SIGNAL, CAUGHT_SIGNAL,
					  IGNORED_SIGNAL, MASKED_SIGNAL, SIGKILL};
	struct dice *dice = &draft->dice;
	bool may_leave = draft->scene.callers[move->player].privileges & PRIVILEGE_CONTROL;

	if (draft->waits[move->player]) {
		move->kind = MOVE_SIGNAL;
		move->signal = ANY_OF(dice, for_waiters);
	} else if (may_leave && one_in(dice, 2)) {
		move->kind = MOVE_LEAVE_NAMESPACE;
	} else if (one_in(dice, 4)) {
		move->kind = MOVE_SIGNAL;
		move->signal = one_in(dice, 2) ? SIGKILL : FATAL_SIGNAL;
	} else {
		move->kind = one_in(dice, 4) ? MOVE_QUICK_EXIT : MOVE_EXIT;
	}
}

static void draft_removal(struct move *move)
{
	move->kind = MOVE_SEMCTL;
	move->command = IPC_RMID;
}

static void draft_call_on_set(struct draft *draft, struct move *move)
{
	struct dice *dice = &draft->dice;
	const struct move *wait = draft->waits[ANY_OF(dice, draft->troupe)];
	bool identities = draft->theme.identities;

	if (one_in(dice, identities ? 6 : 30)) {
		move->player = one_in(dice, 3) ? move->player : draft->makers[move->slot];
		draft_handover(draft, move);
	} else if (one_in(dice, identities ? 20 : 40)) {
		draft_removal(move);
	} else if (wait && one_in(dice, 2)) {
		draft_release(draft, move, wait);
	} else if (one_in(dice, identities || draft->theme.mistakes ? 3 : 20)) {
		draft_reading(draft, move);
	} else if (one_in(dice, 5)) {
		draft_setting(draft, move);
	} else {
		draft_semop(draft, move);
	}
	/* It needs no throw of the dice: any third of the moves will do. */
	if (move->kind == MOVE_SEMCTL && (move->command == SETVAL || move->command == IPC_SET) &&
	    draft->sequence->count % 3 == 0)
		move->twist = WITH_JUNK_BYTES;
	if (draft->theme.mistakes && one_in(dice, 3))
		draft_mistake(draft, move);
}

static struct move any_move(struct draft *draft)
{
	struct dice *dice = &draft->dice;
	struct move move = {.player = ANY_OF(dice, draft->troupe)};

	move.slot = one_in(dice, 4) ? below(dice, SLOTS) : 0;

	const struct slot *slot = &draft->scene.slots[move.slot];

	if (draft->waits[move.player] ? one_in(dice, 6)
				      : one_in(dice, draft->has_semadj[move.player] ? 12 : 400)) {
		draft_fate(draft, &move);
	} else if (draft->theme.keys && one_in(dice, 4)) {
		draft_any_semget(draft, &move);
	} else if (slot->live || (slot->nsems && one_in(dice, 3))) {
		draft_call_on_set(draft, &move);
	} else {
		move.player = one_in(dice, 4) ? move.player : draft->troupe[0];
		draft_creation(draft, &move);
	}
	return move;
}

/* By the set's maker, who is first roused if need be. */
static void remove_set_in(struct draft *draft, int slot)
{
	struct move move = {.player = draft->makers[slot], .slot = slot};

	if (draft->waits[move.player])
		add_move(draft, (struct move){MOVE_SIGNAL, move.player, .signal = CAUGHT_SIGNAL});
	draft_removal(&move);
	add_move(draft, move);
}

void generate(uint32_t seed, uint64_t number, struct sequence *sequence)
{
	struct draft draft = {.dice = {(uint64_t)seed << 32 ^ number}, .sequence = sequence};

	memcpy(draft.scene.limits, usual_limits, sizeof(usual_limits));
	for (int key = 0; key < KEYS; key++)
		draft.scene.keys[key] = key + 1;
	for (enum player player = 0; player < PLAYERS; player++)
		draft.scene.callers[player] = ideal_caller(player);
	outcomes_start(before, usual_limits);
	draft.state = &before->all[0];
	choose_theme(&draft);

	sequence->count = 0;
	while (sequence->count < MOVES_BEFORE_REMOVAL)
		add_move(&draft, any_move(&draft));
	for (int slot = 0; slot < SLOTS; slot++)
		if (draft.scene.slots[slot].live)
			remove_set_in(&draft, slot);
	/* A key that stays taken shows only when it is asked for. */
	for (int key = 1; draft.theme.keys && key <= KEYS; key++)
		add_move(&draft, (struct move){MOVE_SEMGET, draft.troupe[0], .key = key});
}
