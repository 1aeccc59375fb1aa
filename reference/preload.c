/* The library that with-reference puts in LD_PRELOAD. */
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "reference/client.h"
#include "reference/connection.h"

#define EXPORTED __attribute__((visibility("default")))

/* In older C libraries it is in libdl, which fakeroot, the only borrower, brings along. */
#pragma weak dlsym

struct loan {
	key_t key; /* IPC_PRIVATE if there is none */
	int id;
};

static struct loan remembered_loan;
static atomic_bool loaded;

static struct loan current_loan(void)
{
	if (loaded)
		return remembered_loan;

	char *text = getenv(WIRE_LOAN_VARIABLE);
	struct loan loan = {IPC_PRIVATE, -1};

	if (text && dlsym) {
		loan.key = (key_t)strtol(text, &text, 10);
		loan.id = (int)strtol(text, NULL, 10);
	}
	return loan;
}

__attribute__((constructor)) static void load(void)
{
	connection_remember_address();
	remembered_loan = current_loan();
	loaded = true;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved */
EXPORTED int semget(key_t key, int nsems, int flags)
{
	struct loan loan = current_loan();

	if (key != IPC_PRIVATE && key == loan.key)
		return loan.id;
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
	struct loan loan = current_loan();

	if (loan.key != IPC_PRIVATE && id == loan.id)
		return ((__typeof__(&semop))dlsym(RTLD_NEXT, "semop"))(id, ops, count);
	return reference_semop(id, ops, count);
}

#ifdef HAVE_SEMTIMEDOP
EXPORTED int semtimedop(int id, struct sembuf *ops, size_t count, const struct timespec *timeout)
{
	return reference_semtimedop(id, ops, count, timeout);
}
#endif
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
