/* What systems add to the semaphore functions, under names that compile on any of them. */
#pragma once

#include <sys/sem.h>
#include <time.h>

#include "harness/os/limits.h"

#ifdef __linux__
enum { LINUX_IPC_INFO = IPC_INFO, LINUX_SEM_INFO = SEM_INFO, LINUX_SEM_STAT = SEM_STAT };
#else
enum { LINUX_IPC_INFO = -103, LINUX_SEM_INFO = -119, LINUX_SEM_STAT = -118 };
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

/* From sysctl on the BSDs and macOS, and resource controls on illumos. */
void limits_from_system(struct limit limits[LIMITS]);

/* The four limits in /proc/sys/kernel/sem; the others are left alone. */
bool tunable_limits_read(long limits[LIMITS]);
bool tunable_limits_write(const long limits[LIMITS]); /* only in a private namespace! */
