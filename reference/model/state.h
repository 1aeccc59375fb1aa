/* The model's state, and what its files share. */
#pragma once

#include "reference/model/model.h"

enum sem_access { ACCESS_ALTER = 2, ACCESS_READ = 4 }; /* as in each class of a mode */

/* One process's semadj values for one set. */
struct sem_undo {
	struct sem_undo *next;
	pid_t pid;
	int semadj[];
};

struct sem_waiter {
	struct sem_waiter *next; /* younger */
	pid_t pid;
	int thread;
	struct ipc_caller caller; /* its groups belong to the waiter */
	size_t stuck_at;	  /* the operation that it is counted for */
	bool stirred;		  /* a value has been set since it began to wait */
	bool cut_short;		  /* the next operation after these names no semaphore */
	size_t op_count;
	struct sembuf ops[];
};

struct sem_set {
	struct sem_set *next;
	int id;
	key_t key;
	struct sem_status status;
	unsigned short *semval;
	pid_t *sempid;
	struct sem_undo *undos; /* by rising pid */
	struct sem_waiter *waiters;
};

struct ipc_system {
	long limits[LIMITS];
	struct ipc_chooser chooser;
	struct sem_set *sets;
	int last_id;
	struct ipc_wakeup *wakeups;
	size_t wakeup_count;
};

/* A call under way, with every error that has been found to apply to it. */
struct sem_context {
	struct ipc_system *system;
	const struct ipc_caller *caller;
	const struct sem_request *request;
	time_t now;
	int errors[8];
	int error_count;
	struct sem_reply reply;
};

/* state.c: storage, with no rules in it */
struct sem_set *set_add(struct ipc_system *system, int nsems);
void set_delete(struct ipc_system *system, struct sem_set *set);
struct sem_undo *undo_find(const struct sem_set *set, pid_t pid);
struct sem_undo *undo_add(struct sem_set *set, pid_t pid); /* or finds */
void undo_delete(struct sem_set *set, struct sem_undo *undo);
struct sem_waiter *waiter_add(struct sem_set *set, const struct sembuf *ops, size_t op_count);
void waiter_identify(struct sem_waiter *waiter, const struct ipc_caller *caller);
void waiter_delete(struct sem_set *set, struct sem_waiter *waiter);
void waiter_wake(struct ipc_system *system, struct sem_set *set, struct sem_waiter *waiter,
		 int error);

/* call.c */
int ipc_choose(const struct ipc_system *system, enum ipc_latitude latitude, int options);
pid_t sempid_without_semop(const struct ipc_system *system, pid_t pid);
struct sem_set *set_with_id(const struct ipc_system *system, int id);
void refuse_if(struct sem_context *call, bool condition, int error);
bool refused(struct sem_context *call);

/* access.c */
int class_shift(const struct sem_status *status, const struct ipc_caller *caller);
bool may_access(const struct sem_status *status, const struct ipc_caller *caller, unsigned wanted);
bool may_control(const struct sem_status *status, const struct ipc_caller *caller);

/* semget.c, semctl.c, semop.c */
void do_semget(struct sem_context *call);
void do_semctl(struct sem_context *call);
void do_semop(struct sem_context *call);
void stir_waiters(struct sem_set *set);
void wake_waiters(struct ipc_system *system, struct sem_set *set, time_t now);

/* undo.c */
int semadj_of(const struct sem_set *set, pid_t pid, int semnum);
bool semadj_in_range(const struct ipc_system *system, long semadj);
long entries_in_set(const struct sem_set *set, pid_t pid); /* its semadj values that are not 0 */
int undo_room_error(const struct ipc_system *system, pid_t pid, long more_entries);
void clear_semadj(struct sem_set *set, int semnum);
