#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/actor/actor.h"
#include "harness/actor/cast.h"
#include "harness/actor/expect.h"
#include "harness/actor/facts.h"
#include "harness/actor/life.h"
#include "harness/actor/limit.h"
#include "harness/actor/sets.h"
#include "harness/base/alloc.h"
#include "harness/platform/namespace.h"
#include "harness/run/job.h"
#include "harness/run/survey.h"

enum { PROBE_BOUND = 65535 }; /* no sembuf can name a later semaphore, nor any array hold more */

/* The scripts here run as directors, since they call the target. They send back what they learn. */
struct findings {
	bool isolates;
	struct limit limits[SEM_LIMITS];
};

static bool isolates;

static void report_findings(void)
{
	struct findings findings = {.isolates = isolates};

	memcpy(findings.limits, facts.limits, sizeof(findings.limits));
	tell_runner(EVENT_DATA, &findings, sizeof(findings));
}

static void take_findings(struct job *job, const void *body, size_t size)
{
	const struct findings *findings = body;

	(void)job, (void)size;
	isolates = findings->isolates;
	memcpy(facts.limits, findings->limits, sizeof(facts.limits));
}

static void investigate(void (*script)(void))
{
	struct job job = {.on_data = take_findings};

	job_run(&job, 0, script);
	job_free(&job);
}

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

/* A library in LD_PRELOAD may know nothing of namespaces, so see that one hides a set. */
static void try_isolation(void)
{
	facts.abilities &= ~(unsigned)NEEDS_NAMESPACE; /* until shown: clean up, and mind others */

	key_t key = unused_key();
	struct actor *leaver = spawn_as(INVOKER, "leaver");

	must(by(leaver, SEMGET(key, 1, IPC_CREAT | IPC_EXCL | 0666)));

	int set = must(by(leaver, SEMGET(key, 0, 0)));

	enter_new_namespace(leaver);
	isolates = !works(leaver, SEMGET(key, 0, 0)) || !works(leaver, SEMCTL(set, 0, GETVAL));
	report_findings();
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

static void probe(enum sem_limit which, bool (*allows)(long), bool bound_is_a_limit)
{
	struct limit *limit = &facts.limits[which];

	if (limit->kind != LIMIT_UNKNOWN)
		return;

	long highest = highest_allowed(allows, PROBE_BOUND);

	if (highest < PROBE_BOUND || bound_is_a_limit)
		limit_learn(limit, highest, "a probe");
	else
		limit_learn(limit, -1, "a probe found none up to 65535");
	report_findings();
}

static void find_limits(void)
{
	if (ON_LINUX)
		ask_linux();
	limits_from_system(facts.limits);
	report_findings();
	if (facts.limits[LIMIT_SEMMSL].kind && facts.limits[LIMIT_SEMOPM].kind &&
	    facts.limits[LIMIT_SEMVMX].kind && facts.limits[LIMIT_SEMAEM].kind)
		return;
	probed_set = new_set(1, 0600);
	probe(LIMIT_SEMOPM, allows_ops, false);
	probe(LIMIT_SEMVMX, allows_value, true);
	probe(LIMIT_SEMAEM, allows_semadj, false);
	remove_set(probed_set);
	if (may_exhaust())
		probe(LIMIT_SEMMSL, allows_set_of, false);
}

static void survey_isolation(void)
{
	if (!ON_LINUX || !able(NEEDS_TRUE_IDS))
		return;
	facts.isolation = geteuid() == 0 ? ISOLATED : ISOLATED_ALONE;
	investigate(try_isolation);
	if (!isolates)
		facts.isolation = SHARED;
	if (facts.isolation == ISOLATED)
		facts.abilities |= NEEDS_NESTED_NAMESPACE;
}

void survey_system(const struct request *request, const long reference_limits[SEM_LIMITS])
{
	facts.standard = request->settings.standard;
	for (int which = 0; which < SEM_LIMITS; which++) {
		struct limit *limit = &facts.limits[which];
		struct buffer variable = {0};

		if (facts.target == &reference_target) {
			limit_learn(limit, reference_limits[which],
				    "the reference's configuration");
			continue;
		}
		buffer_printf(&variable, "VSX_%s", sem_limit_name((enum sem_limit)which));
		limit_learn(limit, request->settings.limits[which], buffer_text(&variable));
		limit->stated = limit->kind == LIMIT_KNOWN;
		facts.keep_callers_limits |= limit->stated;
		buffer_free(&variable);
	}
	if (facts.target == &reference_target) {
		facts.isolation = request->no_isolation ? SHARED : ISOLATED;
		return;
	}
	if (!request->no_isolation)
		survey_isolation();
	if (facts.isolation != ISOLATED && !privileges_reach_ipc())
		facts.abilities &= ~(unsigned)(NEEDS_ACCESS_PRIVILEGE | NEEDS_CONTROL_PRIVILEGE);
	investigate(find_limits);
}
