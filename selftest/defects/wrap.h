/* Defects that lie outside the model: in a C library, an emulator, or Linux's own additions. */
#pragma once

#include "harness/ipc/target.h"
#include "reference/client.h"
#include "selftest/defects/planted.h"

extern struct target inner; /* what is being wrapped */

int wrapped_semget(key_t key, int nsems, int flags);
key_t wrapped_ftok(const char *path, int id);
bool wrapped_isolate(void);
bool wrapped_assume(const struct identity *identity, struct problem *problem);
int wrapped_semctl(int id, int semnum, int command, ...);
int wrapped_semop(int id, struct sembuf *ops, size_t count);
int wrapped_semtimedop(int id, struct sembuf *ops, size_t count, const struct timespec *timeout);

void slow_down(struct target *target);

extern pid_t first_operator; /* the pid that made the first semop, here or before a fork */

int refuse(int error); /* sets errno and returns -1 */
