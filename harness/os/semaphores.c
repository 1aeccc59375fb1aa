#include "harness/os/semaphores.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/types.h>

#include "harness/os/namespace.h"

#define TUNABLES "/proc/sys/kernel/sem"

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

bool tunable_limits_read(long limits[LIMITS])
{
	static const enum ipc_limit order[] = {LIMIT_SEMMSL, LIMIT_SEMMNS, LIMIT_SEMOPM,
					       LIMIT_SEMMNI};
	FILE *file = fopen(TUNABLES, "r");
	char line[128], *rest = line;
	bool complete = file && fgets(line, sizeof(line), file);

	for (size_t i = 0; complete && i < COUNT_OF(order); i++) {
		limits[order[i]] = strtol(rest, &rest, 10);
		complete = limits[order[i]] > 0;
	}
	if (file)
		fclose(file);
	return complete;
}

bool tunable_limits_write(const long limits[LIMITS])
{
	return write_small_file(TUNABLES, "%ld %ld %ld %ld\n", limits[LIMIT_SEMMSL],
				limits[LIMIT_SEMMNS], limits[LIMIT_SEMOPM], limits[LIMIT_SEMMNI]);
}

/* None of what follows has been run: it was written from each system's manuals and headers. */

#if defined(__FreeBSD__) || defined(__DragonFly__) || defined(__NetBSD__) || defined(__APPLE__)

#include <ctype.h>
#include <sys/sysctl.h>

#ifdef __APPLE__
#define SYSCTL_PREFIX "kern.sysv."
#else
#define SYSCTL_PREFIX "kern.ipc."
#endif

void limits_from_system(struct limit limits[LIMITS])
{
	for (int limit = 0; limit < LIMITS; limit++) {
		char name[32];
		int value;
		size_t size = sizeof(value);

		snprintf(name, sizeof(name), SYSCTL_PREFIX "%s", ipc_limit_name(limit));
		for (char *c = name; *c; c++)
			*c = (char)tolower((unsigned char)*c);
		if (sysctlbyname(name, &value, &size, NULL, 0) == 0 && value > 0)
			limit_learn(&limits[limit], value, name);
	}
}

#elif defined(__OpenBSD__)

#include <sys/sem.h>
#include <sys/sysctl.h>

void limits_from_system(struct limit limits[LIMITS])
{
	static const int leaves[LIMITS] = {
		[LIMIT_SEMMSL] = KERN_SEMINFO_SEMMSL, [LIMIT_SEMMNI] = KERN_SEMINFO_SEMMNI,
		[LIMIT_SEMMNS] = KERN_SEMINFO_SEMMNS, [LIMIT_SEMOPM] = KERN_SEMINFO_SEMOPM,
		[LIMIT_SEMVMX] = KERN_SEMINFO_SEMVMX, [LIMIT_SEMAEM] = KERN_SEMINFO_SEMAEM,
		[LIMIT_SEMUME] = KERN_SEMINFO_SEMUME, [LIMIT_SEMMNU] = KERN_SEMINFO_SEMMNU,
	};

	for (int limit = 0; limit < LIMITS; limit++) {
		int name[] = {CTL_KERN, KERN_SEMINFO, leaves[limit]};
		int value;
		size_t size = sizeof(value);

		if (sysctl(name, 3, &value, &size, NULL, 0) == 0 && value > 0)
			limit_learn(&limits[limit], value, "kern.seminfo");
	}
}

#elif defined(__sun)

#include <rctl.h>

/* A control is a rising list of values; the first that denies is the limit. */
static void learn_control(struct limit *limit, const char *name)
{
	rctlblk_t *block = malloc(rctlblk_size());
	int signal_number;

	for (int failed = !block || getrctl(name, NULL, block, RCTL_FIRST); !failed;
	     failed = getrctl(name, block, block, RCTL_NEXT)) {
		if ((rctlblk_get_local_action(block, &signal_number) & RCTL_LOCAL_DENY) &&
		    rctlblk_get_value(block) <= INT_MAX)
			limit_learn(limit, (long)rctlblk_get_value(block), name);
	}
	free(block);
}

void limits_from_system(struct limit limits[LIMITS])
{
	learn_control(&limits[LIMIT_SEMMSL], "process.max-sem-nsems");
	learn_control(&limits[LIMIT_SEMOPM], "process.max-sem-ops");
	learn_control(&limits[LIMIT_SEMMNI], "project.max-sem-ids");
	limit_learn(&limits[LIMIT_SEMMNS], -1, "illumos has no such limit");
	limit_learn(&limits[LIMIT_SEMUME], -1, "illumos has no such limit");
	limit_learn(&limits[LIMIT_SEMMNU], -1, "illumos has no such limit");
}

#else

void limits_from_system(struct limit limits[LIMITS])
{
	(void)limits;
}

#endif
