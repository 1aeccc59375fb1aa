/* The eight limits that the standard lets a system impose. */
#pragma once

enum ipc_limit {
	LIMIT_SEMMSL, /* semaphores in a set */
	LIMIT_SEMMNI, /* sets in the system */
	LIMIT_SEMMNS, /* semaphores in the system */
	LIMIT_SEMOPM, /* operations in a call */
	LIMIT_SEMVMX, /* a semaphore's value */
	LIMIT_SEMAEM, /* the size of a semadj */
	LIMIT_SEMUME, /* semaphores for which one process has a semadj */
	LIMIT_SEMMNU, /* processes that have a semadj */
	LIMITS
};

static inline const char *ipc_limit_name(enum ipc_limit limit)
{
	static const char *const names[] = {"SEMMSL", "SEMMNI", "SEMMNS", "SEMOPM",
					    "SEMVMX", "SEMAEM", "SEMUME", "SEMMNU"};

	return names[limit];
}
