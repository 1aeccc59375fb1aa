/* Semaphore calls, as assertions write them. A call owns its list, which an assertion need not
 * free. */
#pragma once

#include "harness/os/semaphores.h"
#include "harness/step/facility.h"

extern const struct facility semaphores;

enum { FIELD_NSEMS = COMMON_FIELDS, FIELD_OTIME, FIELD_CTIME };

/* Of IPC_INFO and SEM_INFO. */
enum {
	FIELD_SEMMNI = FIELD_RETURN + 1,
	FIELD_SEMMNS,
	FIELD_SEMMSL,
	FIELD_SEMOPM,
	FIELD_SEMUSZ,
	FIELD_SEMVMX,
	FIELD_SEMAEM,
};

enum { SEMADJ_STEP = 8192 }; /* a semadj is built up in parts that any semaphore can hold */

/* No sembuf can name a later semaphore, and sem_nsems need hold no more. */
enum { LARGEST_SHARED_SET = 65535 };

#define LIST(type, ...) \
	(const type[]){__VA_ARGS__}, sizeof((const type[]){__VA_ARGS__}) / sizeof(type)
#define VALUES(...) LIST(unsigned short, __VA_ARGS__)
#define OPS(...) LIST(struct sembuf, __VA_ARGS__)

struct call SEMGET(key_t key, int nsems, int flags);
struct call SEMCTL(int id, int semnum, int command); /* with a harmless last argument */
struct call SET_VALUE(int id, int semnum, int value);
struct call SET_ARRAY(int id, const unsigned short *values, size_t count);
struct call SET_OWNER(int id, uid_t uid, gid_t gid, unsigned mode);
struct call SEMOP_ARRAY(int id, const struct sembuf *ops, size_t count);
#define SET_ALL(id, ...) SET_ARRAY(id, VALUES(__VA_ARGS__))
#define SEMOP(id, ...) SEMOP_ARRAY(id, OPS(__VA_ARGS__))

struct call with_semnum(struct call call, int semnum);
struct call with_timeout(struct call semop_call, int seconds, int nanoseconds);

/* Operations that no value lets through, and so change no set, whoever owns it. */
struct call futile_semop(int id);

struct list list_of_values(const unsigned short *values, size_t count);
