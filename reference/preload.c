/* The library that with-reference puts in LD_PRELOAD. */
#include "reference/client.h"
#include "reference/connection.h"

#define EXPORTED __attribute__((visibility("default")))

__attribute__((constructor)) static void load(void)
{
	connection_remember_address();
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved */
EXPORTED int semget(key_t key, int nsems, int flags)
{
	return reference_semget(key, nsems, flags);
}

EXPORTED int semctl(int id, int semnum, int command, ...)
{
	va_list args;

	va_start(args, command);
	int result = reference_vsemctl(id, semnum, command, args);

	va_end(args);
	return result;
}

EXPORTED int semop(int id, struct sembuf *ops, size_t count)
{
	return reference_semop(id, ops, count);
}

#ifdef HAVE_SEMTIMEDOP
/* Without this, the kernel would be handed the reference's ids. */
EXPORTED int semtimedop(int id, struct sembuf *ops, size_t count, const struct timespec *timeout)
{
	return reference_semtimedop(id, ops, count, timeout);
}
#endif
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
