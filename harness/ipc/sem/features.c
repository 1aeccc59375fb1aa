#include <limits.h>
#include <stdlib.h>

#include "harness/ipc/sem/sem.h"

enum { LARGEST_SMALL_VALUE = 255 };

enum sem_feature {
	WITH_SEMCTL,
	WITH_SEMOP,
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
	WITH_SEMTIMEDOP,
	WITH_GETVAL,
	WITH_GETPID,
	WITH_GETNCNT,
	WITH_GETZCNT,
	WITH_GETALL,
	WITH_IPC_STAT,
	WITH_BAD_NSEMS,
	WITH_BAD_SEMNUM,
	WITH_IGNORED_SEMNUM,
	WITH_BAD_COMMAND,
	WITH_NEGATIVE_VALUE,
	WITH_LOWEST_OP,
	WITH_EMPTY_ARRAY,
	WITH_LONG_ARRAY,
	WITH_BLOCKED_ARRAY,
};

const struct feature sem_features[FACILITY_FEATURES] = {
	[WITH_SEMCTL] = {"semctl", .flags = LASTS | IS_FUNCTION | HAS_COMMANDS},
	[WITH_SEMOP] = {"semop", .flags = LASTS | IS_FUNCTION},
	[WITH_SETVAL] = {"SETVAL", .flags = LASTS | IS_COMMAND},
	[WITH_SETALL] = {"SETALL", .flags = LASTS | IS_COMMAND},
	[WITH_IPC_SET] = {"IPC_SET", .flags = LASTS | IS_COMMAND},
	[WITH_IPC_RMID] = {"IPC_RMID", .flags = LASTS | IS_COMMAND},
	[WITH_LARGE_SET] = {"a large set", .flags = LASTS},
	[WITH_LARGE_VALUE] = {"a large value", LASTS,
			      .limits_needed = 1 << LIMIT_SEMVMX | 1 << LIMIT_SEMAEM},
	[WITH_ARRAY] = {"an array", .flags = LASTS},
	[WITH_ZERO_OP] = {"a zero operation", .flags = LASTS},
	[WITH_NOWAIT] = {"IPC_NOWAIT", .flags = LASTS},
	[WITH_UNDO] = {"SEM_UNDO", LASTS | SHOWS_AT_EXIT, .limits_used_up = 1 << LIMIT_SEMMNU},
	[WITH_SEMTIMEDOP] = {"semtimedop", LASTS, .source = LINUX},
	[WITH_GETVAL] = {"GETVAL", .flags = IS_COMMAND},
	[WITH_GETPID] = {"GETPID", .flags = IS_COMMAND},
	[WITH_GETNCNT] = {"GETNCNT", .flags = IS_COMMAND},
	[WITH_GETZCNT] = {"GETZCNT", .flags = IS_COMMAND},
	[WITH_GETALL] = {"GETALL", .flags = IS_COMMAND},
	[WITH_IPC_STAT] = {"IPC_STAT", .flags = IS_COMMAND},
	[WITH_BAD_NSEMS] = {"a negative nsems", .flags = IS_ODD},
	[WITH_BAD_SEMNUM] = {"a semaphore outside the set", .flags = IS_ODD},
	[WITH_IGNORED_SEMNUM] = {"a semnum that should be ignored", IS_ODD, .source = MANUALS},
	[WITH_BAD_COMMAND] = {"an unknown command", .flags = IS_ODD},
	[WITH_NEGATIVE_VALUE] = {"a negative value", IS_ODD, .source = LINUX},
	[WITH_LOWEST_OP] = {"an operation of -32768", .flags = IS_ODD},
	[WITH_EMPTY_ARRAY] = {"an empty array", .flags = IS_ODD},
	[WITH_LONG_ARRAY] = {"SEMOPM operations or more", .flags = IS_ODD},
	/* Before 2024, no count could show for certain that an array has begun to wait. */
	[WITH_BLOCKED_ARRAY] = {"a blocked array", .source = POSIX2024},
};

static feature_set of_command(const struct call *call, long nsems)
{
	static const struct {
		int command;
		enum sem_feature feature;
		bool uses_semnum;
	} known[] = {
		{GETVAL, WITH_GETVAL, true},	{GETPID, WITH_GETPID, true},
		{GETNCNT, WITH_GETNCNT, true},	{GETZCNT, WITH_GETZCNT, true},
		{SETVAL, WITH_SETVAL, true},	{GETALL, WITH_GETALL, false},
		{SETALL, WITH_SETALL, false},	{IPC_STAT, WITH_IPC_STAT, false},
		{IPC_SET, WITH_IPC_SET, false}, {IPC_RMID, WITH_IPC_RMID, false},
	};
	long long semnum = number_of(call, KIND_INDEX);

	for (size_t i = 0; i < COUNT_OF(known); i++)
		if (is_command(call, known[i].command))
			return FEATURE(known[i].feature) |
			       feature_if(semnum < 0 || semnum >= nsems,
					  known[i].uses_semnum ? WITH_BAD_SEMNUM
							       : WITH_IGNORED_SEMNUM);
	return FEATURE(WITH_BAD_COMMAND);
}

static feature_set of_semctl(const struct call *call, long nsems)
{
	feature_set features = FEATURE(WITH_SEMCTL) | of_command(call, nsems);
	long long value = number_of(call, KIND_AMOUNT);

	for (size_t i = 0; i < call->list.count; i++)
		features |= feature_if(call->list.items[i].columns[0].number > LARGEST_SMALL_VALUE,
				       WITH_LARGE_VALUE);
	return features | feature_if(value > LARGEST_SMALL_VALUE, WITH_LARGE_VALUE) |
	       feature_if(value < 0, WITH_NEGATIVE_VALUE);
}

static feature_set of_semop(const struct call *call, long nsems, bool waits)
{
	size_t length = call->list.length;
	feature_set features =
		FEATURE(WITH_SEMOP) | feature_if(does(call, MAY_TIME_OUT), WITH_SEMTIMEDOP) |
		feature_if(length == 0, WITH_EMPTY_ARRAY) | feature_if(length > 1, WITH_ARRAY) |
		feature_if(length > 1 && waits, WITH_BLOCKED_ARRAY);

	for (size_t i = 0; i < call->list.count; i++) {
		const struct value *op = call->list.items[i].columns;

		features |= feature_if(op[OP_SEMNUM].number >= nsems, WITH_BAD_SEMNUM) |
			    feature_if(op[OP_CHANGE].number == 0, WITH_ZERO_OP) |
			    feature_if(op[OP_CHANGE].number == SHRT_MIN, WITH_LOWEST_OP) |
			    feature_if(llabs(op[OP_CHANGE].number) > LARGEST_SMALL_VALUE,
				       WITH_LARGE_VALUE) |
			    feature_if(op[OP_FLAGS].number & IPC_NOWAIT, WITH_NOWAIT) |
			    feature_if(op[OP_FLAGS].number & SEM_UNDO, WITH_UNDO) |
			    feature_if(call->list.items[i].up_to.symbol, WITH_LONG_ARRAY);
	}
	return features;
}

feature_set sem_features_of(const struct call *call, long size, bool waits)
{
	long long nsems = number_of(call, KIND_SIZE);

	if (does(call, GETS))
		return feature_if(nsems < 0, WITH_BAD_NSEMS) |
		       feature_if(nsems > USUAL_NSEMS, WITH_LARGE_SET);
	return is_semop(call) ? of_semop(call, size, waits) : of_semctl(call, size);
}
