/*
 * System V semaphores as a pure state machine: a state, a caller, a call and the time go in; a
 * reply and wake-ups come out. It does no I/O and reads no clock.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/sem.h>
#include <sys/types.h>

#include "reference/model/limits.h"

/*
 * The places where systems differ. At each, the model asks its chooser for one of a few options.
 * Always choosing 0 gives a system that every standard accepts. Which of the others a standard
 * accepts is in harness/ipc/sem/model.c.
 */
enum ipc_latitude {
	LATITUDE_WHICH_ERROR,	   /* one of the errors that apply */
	LATITUDE_WAIT_FIRST,	   /* an array that must wait and would fail: 0 fails, 1 waits */
	LATITUDE_WHO_WAKES,	   /* a waiter, oldest first; or none, if nobody's turn is due */
	LATITUDE_EXIT_IN_STEPS,	   /* 0 applies the semadj values together, n the n-th ahead */
	LATITUDE_OTIME_AT_EXIT,	   /* exit after SEM_UNDO: 0 stamps sem_otime, 1 does not */
	LATITUDE_FOREIGN_BITS,	   /* semget: 0 heeds execute and other classes' bits, 1 does not */
	LATITUDE_BITS_BEYOND_MODE, /* semget with bits that grant nothing: 1 is EACCES */
	LATITUDE_READ_WHEN_ALTERING,   /* a zero operation among others: 0 needs no read, 1 does */
	LATITUDE_LOWEST_SEMADJ,	       /* 0 is -SEMAEM - 1, 1 is -SEMAEM */
	LATITUDE_SEMPID_WITHOUT_SEMOP, /* SETVAL, SETALL and exit: 0 set it, 1 give ANY_PID */
	LATITUDE_EXIT_BELOW_ZERO,      /* a semadj that does not fit: 0 clamps, 1 is dropped */
	LATITUDE_EXIT_ABOVE_SEMVMX,    /* the same */
	LATITUDE_EMPTY_ARRAY,	       /* nsops 0: 0 is EINVAL, 1 succeeds */
	LATITUDE_EXECUTE_BITS,	       /* IPC_SET: 0 stores them, 1 clears them, 2 keeps the old */
	LATITUDE_ZERO_NSEMS,	       /* where no set is to be made: 1 can still be EINVAL */
	LATITUDE_PERMISSION_AGAIN,     /* a waiter that has lost it: 0 goes on, 1 gets EACCES */
	/* With the rest, common systems do otherwise than POSIX or a manual says. */
	LATITUDE_OWNERS_BITS_ASK, /* semget: 1 ignores the bits of the caller's own class */
	LATITUDE_CTIME_OF_VALUES, /* SETVAL and SETALL: 0 stamp sem_ctime, 1 do not */
	LATITUDE_HALF_DONE,	  /* what those two do before ERANGE: 0 is nothing */
	LATITUDES
};

enum { ANY_PID = 0x7fffffff }; /* stands for every value, in a model */

struct ipc_chooser {
	int (*choose)(void *context, enum ipc_latitude latitude, int options); /* NULL: always 0 */
	void *context;
};

enum ipc_privilege {
	PRIVILEGE_ACCESS = 1,  /* may read and alter any set */
	PRIVILEGE_CONTROL = 2, /* may change and remove any set */
};

struct ipc_caller {
	pid_t pid;
	int thread; /* any number that tells this thread from all others that wait */
	uid_t uid;  /* effective, as is gid */
	gid_t gid;
	const gid_t *groups;
	size_t group_count;
	unsigned privileges;
};

struct sem_status {
	uid_t uid, cuid;
	gid_t gid, cgid;
	unsigned mode;
	int nsems;
	time_t otime, ctime;
};

enum sem_function { SEM_GET, SEM_CONTROL, SEM_OPERATE };

struct sem_request {
	enum sem_function function;
	key_t key;
	int nsems, flags;
	int id;
	int semnum, command;
	int value;		      /* SETVAL */
	struct sem_status status;     /* IPC_SET */
	const unsigned short *values; /* SETALL: one for each semaphore of the set */
	const struct sembuf *ops;
	size_t op_count;
	bool bad_pointer; /* the caller's array or buffer cannot be reached */
};

struct sem_reply {
	bool blocked; /* the result comes later, as a wake-up */
	int error;    /* 0 on success */
	int value;
	struct sem_status status;     /* IPC_STAT */
	const unsigned short *values; /* GETALL: valid until the system is next changed */
	size_t value_count;
};

struct ipc_wakeup {
	int thread;
	int error; /* 0: its operations were applied */
};

struct ipc_system;

struct ipc_system *ipc_system_new(const long limits[LIMITS], struct ipc_chooser chooser);
struct ipc_system *ipc_system_copy(const struct ipc_system *system);
/* `same_time` says which timestamps count as equal; with NULL, only the same do. */
bool ipc_system_equal(const struct ipc_system *a, const struct ipc_system *b,
		      bool (*same_time)(time_t, time_t));
void ipc_system_free(struct ipc_system *system);

struct sem_reply sem_call(struct ipc_system *system, const struct ipc_caller *caller,
			  const struct sem_request *request, time_t now);
void ipc_interrupt(struct ipc_system *system, int thread); /* it caught a signal */
void ipc_exit(struct ipc_system *system, pid_t pid, time_t now);
/* Time passes: a waiter that a change need not have woken may yet turn out to have been. */
void ipc_catch_up(struct ipc_system *system, time_t now);

bool ipc_take_wakeup(struct ipc_system *system, struct ipc_wakeup *wakeup);
int sem_set_size(const struct ipc_system *system, int id); /* 0 if there is no such set */
