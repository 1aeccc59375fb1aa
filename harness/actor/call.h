/* A call as data, so that it can be sent to an actor, shown in a transcript and replayed. */
#pragma once

#include "harness/os/linux.h"
#include "reference/model/model.h"

enum function { CALL_SEMGET, CALL_SEMCTL, CALL_SEMOP, CALL_SEMTIMEDOP, CALL_FTOK };

enum twist {
	AS_USUAL,
	THREE_ARGUMENTS, /* semctl without its last */
	BAD_POINTER,	 /* in place of the array or buffer */
	BAD_TIMEOUT_POINTER,
	NULL_TIMEOUT,
	WITH_JUNK_BYTES, /* in the bytes that SETVAL, or the members that IPC_SET, must ignore */
};

#define BAD_ADDRESS ((void *)16) /* NOLINT(performance-no-int-to-ptr) */

struct call {
	enum function function;
	enum twist twist;
	key_t key;
	int nsems, flags;
	int id; /* of a set; for ftok, the project */
	int semnum, command;
	int value; /* SETVAL */
	uid_t uid; /* IPC_SET */
	gid_t gid;
	unsigned mode;
	struct timespec timeout;
	const void *data; /* operations, SETALL's values, or a path */
	size_t count;	  /* of those (a path's bytes), or the room for GETALL */
};

enum ending {
	RETURNED,
	BLOCKED, /* as it was meant to; a later step has the result */
	HUNG,
	DIED,
};

struct result {
	enum ending ending;
	long value;
	int error;	 /* errno, if the value is -1 */
	int wait_status; /* DIED */
	int signals;	 /* how many the actor caught meanwhile */
	bool overran;	 /* it wrote past the end of its buffer */
	bool changed_input;
	struct sem_status status; /* IPC_STAT and its kin */
	key_t key;
	struct linux_info info;
	unsigned short *values; /* GETALL */
	size_t count;
};

#define LIST(type, ...) \
	(const type[]){__VA_ARGS__}, sizeof((const type[]){__VA_ARGS__}) / sizeof(type)
#define VALUES(...) LIST(unsigned short, __VA_ARGS__)
#define OPS(...) LIST(struct sembuf, __VA_ARGS__)

/* The calls, as assertions write them. SEMCTL gives any command a harmless last argument. */
struct call SEMGET(key_t key, int nsems, int flags);
struct call SEMCTL(int id, int semnum, int command);
struct call SET_VALUE(int id, int semnum, int value);
struct call SET_ARRAY(int id, const unsigned short *values, size_t count);
struct call SET_OWNER(int id, uid_t uid, gid_t gid, unsigned mode);
struct call SEMOP_ARRAY(int id, const struct sembuf *ops, size_t count);
struct call FTOK(const char *path, int project);
#define SET_ALL(id, ...) SET_ARRAY(id, VALUES(__VA_ARGS__))
#define SEMOP(id, ...) SEMOP_ARRAY(id, OPS(__VA_ARGS__))

struct call twisted(struct call call, enum twist twist);
struct call with_semnum(struct call call, int semnum);
struct call with_timeout(struct call semop_call, time_t seconds, long nanoseconds);

size_t call_data_size(const struct call *call);
bool is_command(const struct call *call, int command);
bool fills_status(const struct call *call);
bool fills_info(const struct call *call);
bool is_semop(const struct call *call);
bool has_undo(const struct call *call);
