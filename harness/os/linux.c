#include "harness/os/linux.h"

#include <errno.h>

int host_semtimedop(int id, struct sembuf *ops, size_t count, const struct timespec *timeout)
{
#ifdef HAVE_SEMTIMEDOP
	return semtimedop(id, ops, count, timeout);
#else
	(void)id, (void)ops, (void)count, (void)timeout;
	errno = ENOSYS;
	return -1;
#endif
}

key_t key_in(const struct semid_ds *ds)
{
#ifdef __linux__
	return *(const key_t *)&ds->sem_perm; /* its first member, under a name that varies */
#else
	(void)ds;
	return IPC_PRIVATE;
#endif
}
