/*
 * A sequence names no id, key, pid or limit, so it is the same on every system. A move that cannot
 * be made when its turn comes is passed over, so any part of a sequence is a sequence too.
 */
#pragma once

#include "harness/actor/call.h"

/* All of this fits the smallest systems: 5 operations a call, and 10 undo entries a process. */
enum { SLOTS = 3, MOST_SEMS = 3, MOST_OPS = 5, KEYS = 3, MOST_MOVES = 64 };

/* Each is a process. The plainer come first, since shrinking prefers them. */
enum player {
	PLAYER_USER,
	PLAYER_USER_2,
	PLAYER_USER_3,
	PLAYER_USER_4,
	PLAYER_STRANGER,
	PLAYER_CREATOR,
	PLAYER_OWNER,
	PLAYER_OWNERS_PEER,
	PLAYER_CREATORS_PEER,
	PLAYER_OWNERS_GUEST,
	PLAYER_CREATORS_GUEST,
	PLAYER_OWNERS_SHADOW,
	PLAYER_CREATORS_SHADOW,
	PLAYER_ROOT_FOR_ACCESS,
	PLAYER_ROOT_FOR_CONTROL,
	PLAYER_POWERLESS_ROOT,
	PLAYER_ACCESS_CAPABLE,
	PLAYER_CONTROL_CAPABLE,
	PLAYER_WIDE,
	PLAYERS
};

enum scale { PLAIN, OF_SET_SIZE, OF_SEMMSL, OF_SEMOPM, OF_SEMVMX, OF_SEMAEM };

/* The scale's value plus the offset, negated or not. */
struct amount {
	enum scale scale;
	int offset;
	bool negated;
};

struct operation {
	struct amount semnum, change;
	bool nowait, undo;
};

enum move_kind {
	MOVE_SEMGET,
	MOVE_SEMCTL,
	MOVE_SEMOP,
	MOVE_EXIT,
	MOVE_QUICK_EXIT,
	MOVE_SIGNAL,
	MOVE_LEAVE_NAMESPACE,
};

enum naming {
	BY_ID,
	BY_NEGATIVE_ID,
	BY_ID_WITH_HIGH_BIT, /* it would find the set if a sequence number went unchecked */
};

struct move {
	enum move_kind kind;
	enum player player;
	int slot; /* of the set; for semget, where a new one goes */
	enum naming naming;
	enum twist twist;
	int signal;
	bool in_next_second; /* never generated, since it is slow: see search.c */

	int key;	      /* from 1 to KEYS, or 0 for IPC_PRIVATE */
	int flags;	      /* semget's, or the mode for IPC_SET */
	struct amount number; /* nsems, semnum or nsops; the operations repeat as needed */

	int command;
	struct amount values[MOST_SEMS]; /* SETVAL takes the first; SETALL repeats them as needed */
	enum player owner, group;	 /* whose ids IPC_SET gives */

	struct operation ops[MOST_OPS];
};

struct sequence {
	struct move moves[MOST_MOVES];
	size_t count;
};

struct slot {
	bool live;
	int id;
	int nsems; /* 0 if it never held a set */
};

/* What the symbols stand for. */
struct scene {
	long limits[LIMITS]; /* 0 if there is none, or it is not known */
	key_t keys[KEYS];
	struct slot slots[SLOTS];
	struct ipc_caller callers[PLAYERS];
};

static inline struct amount plainly(int number)
{
	return (struct amount){PLAIN, number < 0 ? -number : number, number < 0};
}

static inline bool is_call(const struct move *move)
{
	return move->kind <= MOVE_SEMOP;
}

/* How many of its `ops` a semop uses. */
int distinct_ops(const struct move *move);

/* False if a symbol stands for nothing here. The call's data lasts until the next one is made. */
bool call_for(const struct move *move, const struct scene *scene, struct call *call);

/* The same call in the model's terms, where the set goes by `id`. */
struct sem_request request_for(const struct call *call, int id);
