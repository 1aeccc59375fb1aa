/* What a move involves. Traits tell faults apart, and say which moves may be made here. */
#pragma once

#include "harness/explore/outcomes.h"

enum trait {
	/* These last: once a move has had one, so have all later moves of its sequence. */
	WITH_SEMCTL,
	WITH_SEMOP,
	WITH_KEY,
	WITH_OPENING,
	WITH_SETVAL,
	WITH_SETALL,
	WITH_IPC_SET,
	WITH_IPC_RMID,
	WITH_LARGE_SET,
	WITH_LARGE_VALUE,
	WITH_ARRAY,
	WITH_ZERO_OP,
	WITH_NOWAIT,
	WITH_UNDO,
	WITH_WAIT,
	WITH_CAUGHT_SIGNAL,
	WITH_HARMLESS_SIGNAL,
	WITH_EXIT,
	WITH_SUDDEN_EXIT,
	WITH_LEAVING,

	/* Commands that read. */
	WITH_GETVAL,
	WITH_GETPID,
	WITH_GETNCNT,
	WITH_GETZCNT,
	WITH_GETALL,
	WITH_IPC_STAT,

	/* Odd arguments. */
	WITH_NEGATIVE_ID,
	WITH_UNUSED_ID,
	WITH_BAD_NSEMS,
	WITH_BAD_SEMNUM,
	WITH_IDLE_SEMNUM,
	WITH_BAD_COMMAND,
	WITH_BAD_POINTER,
	WITH_THREE_ARGUMENTS,
	WITH_JUNK,
	WITH_NEGATIVE_VALUE,
	WITH_LOWEST_OP,
	WITH_EMPTY_ARRAY,
	WITH_LONG_ARRAY,

	/* How the caller stands to the set, where that is unusual. */
	WITH_CREATOR_ALONE,
	WITH_OWNER_ALONE,
	WITH_CREATORS_GROUP,
	WITH_OWNERS_GROUP,
	WITH_PRIVILEGE,
	WITH_POWERLESS_ROOT,

	WITH_LIMITED_ACCESS,
	WITH_NO_CONTROL,
	WITH_BLOCKED_ARRAY,
	TRAITS
};

typedef uint64_t trait_set;

#define TRAIT(trait) ((trait_set)1 << (trait))
#define TRAIT_RANGE(first, last) (TRAIT((last) + 1) - TRAIT(first))

#define LASTING_TRAITS TRAIT_RANGE(WITH_SEMCTL, WITH_LEAVING)
#define READING_TRAITS TRAIT_RANGE(WITH_GETVAL, WITH_IPC_STAT)
#define ODD_TRAITS TRAIT_RANGE(WITH_NEGATIVE_ID, WITH_LONG_ARRAY)
/* Only manual pages say what comes of these. */
#define MANUALS_TRAITS (TRAIT(WITH_BAD_POINTER) | TRAIT(WITH_IDLE_SEMNUM))
#define STANDING_TRAITS TRAIT_RANGE(WITH_CREATOR_ALONE, WITH_POWERLESS_ROOT)

/* Those that its arguments show. `call` is NULL if the move is none. */
trait_set traits_of_move(const struct move *move, const struct call *call,
			 const struct scene *scene);
trait_set traits_of_command(int command);
bool ignores_semnum(int command);

/* Those of a caller who wants to control a set, or else to read and alter it. */
trait_set traits_of_caller(const struct ipc_caller *caller, const struct sem_status *status,
			   bool to_control);

const char *trait_words(enum trait trait);
