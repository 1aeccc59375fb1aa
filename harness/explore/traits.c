#include "harness/explore/traits.h"

#include <limits.h>
#include <stdlib.h>

#include "harness/actor/child.h"
#include "reference/model/state.h"

enum { LARGEST_SMALL_VALUE = 255 };

static trait_set trait_if(bool condition, enum trait trait)
{
	return condition ? TRAIT(trait) : 0;
}

trait_set traits_of_command(int command)
{
	static const struct {
		int command;
		enum trait trait;
	} known[] = {
		{GETVAL, WITH_GETVAL},	   {GETPID, WITH_GETPID}, {GETNCNT, WITH_GETNCNT},
		{GETZCNT, WITH_GETZCNT},   {GETALL, WITH_GETALL}, {IPC_STAT, WITH_IPC_STAT},
		{SETVAL, WITH_SETVAL},	   {SETALL, WITH_SETALL}, {IPC_SET, WITH_IPC_SET},
		{IPC_RMID, WITH_IPC_RMID},
	};

	for (size_t i = 0; i < COUNT_OF(known); i++)
		if (known[i].command == command)
			return TRAIT(WITH_SEMCTL) | TRAIT(known[i].trait);
	return TRAIT(WITH_SEMCTL) | TRAIT(WITH_BAD_COMMAND);
}

bool ignores_semnum(int command)
{
	return traits_of_command(command) &
	       (TRAIT_RANGE(WITH_SETALL, WITH_IPC_RMID) | TRAIT_RANGE(WITH_GETALL, WITH_IPC_STAT));
}

static trait_set traits_of_semctl(const struct call *call, int nsems)
{
	trait_set traits = traits_of_command(call->command);
	const unsigned short *values = call->data;

	if (traits & (TRAIT_RANGE(WITH_GETVAL, WITH_GETZCNT) | TRAIT(WITH_SETVAL)))
		traits |= trait_if(call->semnum < 0 || call->semnum >= nsems, WITH_BAD_SEMNUM);
	else if (ignores_semnum(call->command))
		traits |= trait_if(call->semnum != 0, WITH_IDLE_SEMNUM);
	for (size_t i = 0; call->command == SETALL && i < call->count && i < MOST_SEMS; i++)
		traits |= trait_if(values[i] > LARGEST_SMALL_VALUE, WITH_LARGE_VALUE);
	return traits | trait_if(call->value > LARGEST_SMALL_VALUE, WITH_LARGE_VALUE) |
	       trait_if(call->value < 0, WITH_NEGATIVE_VALUE) |
	       trait_if(call->twist == WITH_JUNK_BYTES, WITH_JUNK) |
	       trait_if(call->twist == THREE_ARGUMENTS, WITH_THREE_ARGUMENTS);
}

static trait_set traits_of_semop(const struct call *call, int nsems)
{
	const struct sembuf *ops = call->data;
	trait_set traits = TRAIT(WITH_SEMOP) | trait_if(call->count == 0, WITH_EMPTY_ARRAY) |
			   trait_if(call->count > 1, WITH_ARRAY);

	for (const struct sembuf *op = ops; op < ops + call->count; op++)
		traits |= trait_if(op->sem_num >= nsems, WITH_BAD_SEMNUM) |
			  trait_if(op->sem_op == 0, WITH_ZERO_OP) |
			  trait_if(op->sem_op == SHRT_MIN, WITH_LOWEST_OP) |
			  trait_if(abs(op->sem_op) > LARGEST_SMALL_VALUE, WITH_LARGE_VALUE) |
			  trait_if(op->sem_flg & IPC_NOWAIT, WITH_NOWAIT) |
			  trait_if(op->sem_flg & SEM_UNDO, WITH_UNDO);
	return traits;
}

static trait_set traits_of_event(const struct move *move)
{
	if (move->kind == MOVE_LEAVE_NAMESPACE)
		return TRAIT(WITH_LEAVING);
	if (consequence_of(move) == AN_EXIT)
		return TRAIT(WITH_EXIT) | trait_if(move->kind != MOVE_EXIT, WITH_SUDDEN_EXIT);
	return TRAIT(move->signal == CAUGHT_SIGNAL ? WITH_CAUGHT_SIGNAL : WITH_HARMLESS_SIGNAL);
}

trait_set traits_of_move(const struct move *move, const struct call *call,
			 const struct scene *scene)
{
	const struct slot *slot = &scene->slots[move->slot];

	if (!call)
		return traits_of_event(move);
	if (move->kind == MOVE_SEMGET)
		return trait_if(move->key, WITH_KEY) | trait_if(call->nsems < 0, WITH_BAD_NSEMS) |
		       trait_if(call->nsems > MOST_SEMS, WITH_LARGE_SET);

	trait_set traits = move->kind == MOVE_SEMOP ? traits_of_semop(call, slot->nsems)
						    : traits_of_semctl(call, slot->nsems);

	return traits | trait_if(move->number.scale == OF_SEMOPM, WITH_LONG_ARRAY) |
	       trait_if(call->twist == BAD_POINTER, WITH_BAD_POINTER) |
	       trait_if(call->id < 0, WITH_NEGATIVE_ID) |
	       trait_if(call->id >= 0 && (move->naming != BY_ID || !slot->live), WITH_UNUSED_ID);
}

/*
 * The model is asked what class the caller would be in if the set lacked one of its two pairs of
 * ids.
 */
static trait_set standing_of(const struct ipc_caller *caller, const struct sem_status *status)
{
	struct sem_status never_given = *status, made_by_owner = *status;

	never_given.uid = status->cuid;
	never_given.gid = status->cgid;
	made_by_owner.cuid = status->uid;
	made_by_owner.cgid = status->gid;

	int by_creator = class_shift(&never_given, caller);
	int by_owner = class_shift(&made_by_owner, caller);
	bool as_user = by_creator == 6 || by_owner == 6;

	if (by_creator > by_owner)
		return TRAIT(as_user ? WITH_CREATOR_ALONE : WITH_CREATORS_GROUP);
	return trait_if(by_owner > by_creator, as_user ? WITH_OWNER_ALONE : WITH_OWNERS_GROUP);
}

trait_set traits_of_caller(const struct ipc_caller *caller, const struct sem_status *status,
			   bool to_control)
{
	trait_set traits = standing_of(caller, status) |
			   trait_if(caller->privileges, WITH_PRIVILEGE) |
			   trait_if(caller->uid == 0 && !caller->privileges, WITH_POWERLESS_ROOT);

	if (to_control)
		return traits | trait_if(!may_control(status, caller), WITH_NO_CONTROL);
	return traits | trait_if(!may_access(status, caller, ACCESS_READ | ACCESS_ALTER),
				 WITH_LIMITED_ACCESS);
}

const char *trait_words(enum trait trait)
{
	static const char *const words[TRAITS] = {
		[WITH_SEMCTL] = "semctl",
		[WITH_SEMOP] = "semop",
		[WITH_KEY] = "a key",
		[WITH_OPENING] = "semget on an existing set",
		[WITH_SETVAL] = "SETVAL",
		[WITH_SETALL] = "SETALL",
		[WITH_IPC_SET] = "IPC_SET",
		[WITH_IPC_RMID] = "IPC_RMID",
		[WITH_LARGE_SET] = "a large set",
		[WITH_LARGE_VALUE] = "a large value",
		[WITH_ARRAY] = "an array",
		[WITH_ZERO_OP] = "a zero operation",
		[WITH_NOWAIT] = "IPC_NOWAIT",
		[WITH_UNDO] = "SEM_UNDO",
		[WITH_WAIT] = "a wait",
		[WITH_CAUGHT_SIGNAL] = "a caught signal",
		[WITH_HARMLESS_SIGNAL] = "an ignored or masked signal",
		[WITH_EXIT] = "a process's end",
		[WITH_SUDDEN_EXIT] = "_exit or a fatal signal",
		[WITH_LEAVING] = "leaving the IPC namespace",
		[WITH_GETVAL] = "GETVAL",
		[WITH_GETPID] = "GETPID",
		[WITH_GETNCNT] = "GETNCNT",
		[WITH_GETZCNT] = "GETZCNT",
		[WITH_GETALL] = "GETALL",
		[WITH_IPC_STAT] = "IPC_STAT",
		[WITH_NEGATIVE_ID] = "a negative id",
		[WITH_UNUSED_ID] = "an id that names no set",
		[WITH_BAD_NSEMS] = "a negative nsems",
		[WITH_BAD_SEMNUM] = "a semaphore outside the set",
		[WITH_IDLE_SEMNUM] = "a semnum that should be ignored",
		[WITH_BAD_COMMAND] = "an unknown command",
		[WITH_BAD_POINTER] = "a bad pointer",
		[WITH_THREE_ARGUMENTS] = "three arguments",
		[WITH_JUNK] = "junk in what should be ignored",
		[WITH_NEGATIVE_VALUE] = "a negative value",
		[WITH_LOWEST_OP] = "an operation of -32768",
		[WITH_EMPTY_ARRAY] = "an empty array",
		[WITH_LONG_ARRAY] = "SEMOPM operations or more",
		[WITH_CREATOR_ALONE] = "a creator who is not the owner",
		[WITH_OWNER_ALONE] = "an owner who is not the creator",
		[WITH_CREATORS_GROUP] = "a caller in the creator's group alone",
		[WITH_OWNERS_GROUP] = "a caller in the owner's group alone",
		[WITH_PRIVILEGE] = "a privileged caller",
		[WITH_POWERLESS_ROOT] = "uid 0 without capabilities",
		[WITH_LIMITED_ACCESS] = "a caller who may not both read and alter",
		[WITH_NO_CONTROL] = "a caller who is neither owner nor creator",
		[WITH_BLOCKED_ARRAY] = "a blocked array",
	};

	return words[trait];
}
