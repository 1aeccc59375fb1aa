/* The host's limits: what it says of them, and failing that, what it lets a probe do. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>

#include "harness/ipc/sem/sem.h"
#include "harness/os/defaults.h"

/* A probe must go past a limit to find it, and 65535 is a common one. */
enum { PAST_16_BITS = 65536 };

static const struct limit_probe *probe;
static int probed_set;

static bool works(struct call what)
{
	bool worked = succeeded(probe->call(what));

	list_free(&what.list);
	return worked;
}

static void ask_linux(struct limit *limits)
{
	static const int fields[] = {[LIMIT_SEMMSL] = FIELD_SEMMSL, [LIMIT_SEMMNI] = FIELD_SEMMNI,
				     [LIMIT_SEMMNS] = FIELD_SEMMNS, [LIMIT_SEMOPM] = FIELD_SEMOPM,
				     [LIMIT_SEMVMX] = FIELD_SEMVMX, [LIMIT_SEMAEM] = FIELD_SEMAEM};
	const struct step *step = probe->call(SEMCTL(0, 0, LINUX_IPC_INFO));

	if (!succeeded(step))
		return;
	for (size_t limit = 0; limit < COUNT_OF(fields); limit++)
		if (field_of(step, fields[limit]) > 0)
			limit_learn(&limits[limit], (long)field_of(step, fields[limit]),
				    "IPC_INFO");
	limit_learn(&limits[LIMIT_SEMUME], -1, "Linux reports one, but does not enforce it");
	limit_learn(&limits[LIMIT_SEMMNU], -1, "Linux reports one, but does not enforce it");
}

static bool allows_set_of(long count)
{
	const struct step *step = probe->call(SEMGET(IPC_PRIVATE, (int)count, IPC_CREAT | 0600));

	if (succeeded(step))
		probe->must(probe->call(SEMCTL(returned(step), 0, IPC_RMID)));
	return succeeded(step) || failed_with(step, ENOSPC) || failed_with(step, ENOMEM);
}

static bool allows_ops(long count)
{
	struct call zero_operations = SEMOP(probed_set, {0, 0, IPC_NOWAIT});

	list_resize(&zero_operations.list, (size_t)count);
	return works(zero_operations);
}

static bool allows_value(long value)
{
	return works(SET_VALUE(probed_set, 0, (int)value));
}

static bool allows_semadj(long amount)
{
	bool allowed = allows_value(0); /* which clears the last attempt's semadj */

	for (short part; allowed && amount > 0; amount -= part) {
		part = (short)(amount < SEMADJ_STEP ? amount : SEMADJ_STEP);
		allowed = works(
			SEMOP(probed_set, {0, part, 0}, {0, (short)-part, SEM_UNDO | IPC_NOWAIT}));
	}
	return allowed;
}

/* The highest of 1 to `bound` that is allowed: by doubling, then by halving. 0 if none is. */
static long highest_allowed(bool (*allows)(long), long bound)
{
	long good = 0, bad = 1;

	while (good < bound && allows(bad)) {
		good = bad;
		bad = 2 * bad < bound ? 2 * bad : bound;
	}
	while (bad - good > 1) {
		long middle = good + (bad - good) / 2;

		*(allows(middle) ? &good : &bad) = middle;
	}
	return good;
}

/* `at_bound` is what to believe if even that is allowed: a limit, -1 for none, or 0 for nothing. */
static void find(enum ipc_limit which, bool (*allows)(long), long bound, long at_bound)
{
	struct limit *limit = &probe->limits[which];
	char source[sizeof(limit->source)] = "a probe";

	if (limit->kind != LIMIT_UNKNOWN)
		return;

	long highest = highest_allowed(allows, bound);

	if (highest == bound && at_bound < 0)
		snprintf(source, sizeof(source), "a probe found none up to %ld", bound);
	limit_learn(limit, highest < bound ? highest : at_bound, source);
	probe->report();
}

void sem_find_limits(const struct limit_probe *given)
{
	struct limit *limits = given->limits;

	probe = given;
	if (ON_LINUX)
		ask_linux(limits);
	limits_from_system(limits);
	probe->report();
	if (limits[LIMIT_SEMMSL].kind && limits[LIMIT_SEMOPM].kind && limits[LIMIT_SEMVMX].kind &&
	    limits[LIMIT_SEMAEM].kind)
		return;
	probed_set = probe->must(probe->call(SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0600)));
	if (!works(SEMOP(probed_set, {0, 0, IPC_NOWAIT})) && !allows_value(0))
		works(SET_ALL(probed_set, 0));
	find(LIMIT_SEMOPM, allows_ops, PAST_16_BITS, -1);
	find(LIMIT_SEMVMX, allows_value, USHRT_MAX, USHRT_MAX);
	find(LIMIT_SEMAEM, allows_semadj, 2L * PAST_16_BITS, -1);
	probe->must(probe->call(SEMCTL(probed_set, 0, IPC_RMID)));
	if (probe->is_alone)
		find(LIMIT_SEMMSL, allows_set_of, PAST_16_BITS, -1);
	else if (probe->may_exhaust)
		find(LIMIT_SEMMSL, allows_set_of, LARGEST_SHARED_SET, 0);
}
