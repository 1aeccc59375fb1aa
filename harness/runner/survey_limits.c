/* The host's limits: what it says of them, and failing that, what it lets a probe do. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "harness/actor/cast.h"
#include "harness/actor/expect.h"
#include "harness/actor/facts.h"
#include "harness/actor/limit.h"
#include "harness/actor/safety.h"
#include "harness/actor/sets.h"
#include "harness/runner/survey.h"
#include "harness/util/alloc.h"

/* A probe must go past a limit to find it, and 65535 is a common one. */
enum { PAST_16_BITS = 65536 };

static bool works(struct actor *actor, struct call what)
{
	struct step *step = ask(actor, what);
	bool worked = succeeded(step);

	discard(step);
	return worked;
}

static void ask_linux(void)
{
	const struct step *step = call(SEMCTL(0, 0, LINUX_IPC_INFO));
	const struct linux_info *info = &step->result.info;
	const int values[] = {[LIMIT_SEMMSL] = info->semmsl, [LIMIT_SEMMNI] = info->semmni,
			      [LIMIT_SEMMNS] = info->semmns, [LIMIT_SEMOPM] = info->semopm,
			      [LIMIT_SEMVMX] = info->semvmx, [LIMIT_SEMAEM] = info->semaem};

	if (!succeeded(step))
		return;
	for (size_t limit = 0; limit < COUNT_OF(values); limit++)
		if (values[limit] > 0)
			limit_learn(&facts.limits[limit], values[limit], "IPC_INFO");
	limit_learn(&facts.limits[LIMIT_SEMUME], -1, "Linux reports one, but does not enforce it");
	limit_learn(&facts.limits[LIMIT_SEMMNU], -1, "Linux reports one, but does not enforce it");
}

static int probed_set;

static bool allows_set_of(long count)
{
	struct step *step = ask(actor_for(USER), SEMGET(IPC_PRIVATE, (int)count, IPC_CREAT | 0600));
	bool refused =
		!succeeded(step) && step->result.error != ENOSPC && step->result.error != ENOMEM;

	if (succeeded(step))
		remove_set((int)step->result.value);
	discard(step);
	return !refused;
}

static bool allows_ops(long count)
{
	struct sembuf *ops = allocate((size_t)count, sizeof(*ops));

	for (long i = 0; i < count; i++)
		ops[i].sem_flg = IPC_NOWAIT;

	bool allowed = works(actor_for(USER), SEMOP_ARRAY(probed_set, ops, (size_t)count));

	free(ops);
	return allowed;
}

static bool allows_value(long value)
{
	return works(actor_for(USER), SET_VALUE(probed_set, 0, (int)value));
}

static bool allows_semadj(long amount)
{
	bool allowed = allows_value(0); /* which clears the last attempt's semadj */

	for (short part; allowed && amount > 0; amount -= part) {
		part = (short)(amount < SEMADJ_STEP ? amount : SEMADJ_STEP);
		allowed = works(actor_for(USER), SEMOP(probed_set, {0, part, 0},
						       {0, (short)-part, SEM_UNDO | IPC_NOWAIT}));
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
static void probe(enum ipc_limit which, bool (*allows)(long), long bound, long at_bound)
{
	struct limit *limit = &facts.limits[which];
	char source[sizeof(limit->source)] = "a probe";

	if (limit->kind != LIMIT_UNKNOWN)
		return;

	long highest = highest_allowed(allows, bound);

	if (highest == bound && at_bound < 0)
		snprintf(source, sizeof(source), "a probe found none up to %ld", bound);
	limit_learn(limit, highest < bound ? highest : at_bound, source);
	report_facts();
}

void find_limits(void)
{
	if (ON_LINUX)
		ask_linux();
	limits_from_system(facts.limits);
	report_facts();
	if (facts.limits[LIMIT_SEMMSL].kind && facts.limits[LIMIT_SEMOPM].kind &&
	    facts.limits[LIMIT_SEMVMX].kind && facts.limits[LIMIT_SEMAEM].kind)
		return;
	probed_set = new_set(1, 0600);
	probe(LIMIT_SEMOPM, allows_ops, PAST_16_BITS, -1);
	probe(LIMIT_SEMVMX, allows_value, USHRT_MAX, USHRT_MAX);
	probe(LIMIT_SEMAEM, allows_semadj, 2L * PAST_16_BITS, -1);
	remove_set(probed_set);
	if (able(NEEDS_NAMESPACE))
		probe(LIMIT_SEMMSL, allows_set_of, PAST_16_BITS, -1);
	else if (may_exhaust())
		probe(LIMIT_SEMMSL, allows_set_of, LARGEST_SHARED_SET, 0);
}
