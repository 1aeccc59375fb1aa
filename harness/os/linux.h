/* Linux's additions to the three functions, under names that compile on any system. */
#pragma once

#include <sys/sem.h>
#include <time.h>

#include "harness/util/common.h"

#ifdef __linux__
enum { ON_LINUX = true, LINUX_IPC_INFO = IPC_INFO, LINUX_SEM_INFO = SEM_INFO };
enum { LINUX_SEM_STAT = SEM_STAT };
#else
enum { ON_LINUX = false, LINUX_IPC_INFO = -103, LINUX_SEM_INFO = -119, LINUX_SEM_STAT = -118 };
#endif
enum { LINUX_SEM_STAT_ANY = LINUX_SEM_STAT + 2 }; /* older C libraries have no name for it */

/* The layout of struct seminfo. */
struct linux_info {
	int semmap, semmni, semmns, semmnu, semmsl, semopm, semume, semusz, semvmx, semaem;
};

/* ENOSYS where the C library has none. */
int host_semtimedop(int id, struct sembuf *ops, size_t count, const struct timespec *timeout);

/* The key in a semid_ds, which only Linux promises. */
key_t key_in(const struct semid_ds *ds);
