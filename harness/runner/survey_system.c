#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "harness/actor/cast.h"
#include "harness/actor/expect.h"
#include "harness/actor/facts.h"
#include "harness/actor/life.h"
#include "harness/actor/safety.h"
#include "harness/actor/sets.h"
#include "harness/os/namespace.h"
#include "harness/runner/job.h"
#include "harness/runner/survey.h"

enum { YEAR_2001 = 1000000000 }; /* an earlier timestamp is junk, or an uptime */
enum { IDS_TRIED = 6 }; /* more than two, since another program may take a freed id first */

struct findings {
	bool hides_keys, hides_ids; /* a new namespace does */
	bool raised_semopm;
	key_t probes_key;
	bool reuses_ids, ids_mislead;
	struct limit limits[LIMITS];
};

static struct findings found;

void report_facts(void)
{
	memcpy(found.limits, facts.limits, sizeof(found.limits));
	tell_runner(EVENT_DATA, &found, sizeof(found));
}

static void take_findings(struct job *job, const void *body, size_t size)
{
	(void)job;
	memcpy(&found, body, size);
	memcpy(facts.limits, found.limits, sizeof(facts.limits));
	facts.reuses_ids = found.reuses_ids;
	facts.ids_mislead = found.ids_mislead;
}

static void investigate(unsigned needs, void (*script)(void))
{
	struct job job = {.on_data = take_findings};

	job_run(&job, needs, script);
	warn_user_of_each(buffer_text(&job.warnings));
	job_free(&job);
}

static bool finds_nothing(struct actor *actor, struct call what)
{
	int error = by(actor, what)->result.error;

	return error == ENOENT || error == EINVAL;
}

/* One more operation in a call hurts nobody, should it reach other namespaces after all. */
static bool raise_semopm(void)
{
	long limits[LIMITS];

	if (!tunable_limits_read(limits))
		return false;
	limits[LIMIT_SEMOPM]++;
	return tunable_limits_write(limits);
}

/* A library in LD_PRELOAD may know nothing of namespaces, so see that one hides a set. */
static void try_isolation(void)
{
	facts.abilities &= ~(unsigned)NEEDS_NAMESPACE; /* until shown: clean up, and mind others */

	key_t key = found.probes_key = unused_key();

	report_facts();

	struct actor *leaver = spawn_as(INVOKER, "leaver");
	int set = must(by(leaver, SEMGET(key, 1, IPC_CREAT | IPC_EXCL | 0666)));
	struct call by_key = SEMGET(key, 1, 0), by_id = SEMCTL(set, 0, GETVAL);
	bool had_key = succeeded(by(leaver, by_key)), had_id = succeeded(by(leaver, by_id));

	if (!had_id)
		had_id = succeeded(by(leaver, by_id = SEMCTL(set, 0, IPC_STAT)));
	enter_new_namespace(leaver);
	found.hides_keys = had_key && finds_nothing(leaver, by_key);
	found.hides_ids = had_id && finds_nothing(leaver, by_id);
	found.raised_semopm = found.hides_keys && found.hides_ids && raise_semopm();
	report_facts();
}

/* Its id means nothing to the runner. But if the namespace hid nothing, its key finds it here. */
static void look_for_probes_set(void)
{
	const struct step *step = call(SEMGET(found.probes_key, 0, 0));
	char text[96];

	snprintf(text, sizeof(text), "a set may remain from the probe of namespaces: id %ld",
		 step->result.value);
	if (succeeded(step))
		tell_runner(EVENT_WARNING, text, strlen(text) + 1);
}

static void survey_isolation(void)
{
	long before[LIMITS] = {0}, after[LIMITS] = {0};

	if (!ON_LINUX || !able(NEEDS_TRUE_IDS))
		return;

	bool has_tunables = tunable_limits_read(before);

	facts.isolation = geteuid() == 0 ? ISOLATED : ISOLATED_ALONE;
	investigate(NEEDS_TUNING, try_isolation);
	if (!found.hides_keys && found.probes_key != IPC_PRIVATE)
		investigate(NEEDS_NO_NAMESPACE, look_for_probes_set);
	has_tunables = has_tunables && tunable_limits_read(after);
	facts.limits_are_private =
		has_tunables && found.raised_semopm && after[LIMIT_SEMOPM] == before[LIMIT_SEMOPM];
	if (has_tunables && after[LIMIT_SEMOPM] == before[LIMIT_SEMOPM] + 1)
		tunable_limits_write(before);
	if (facts.isolation == ISOLATED && (found.hides_keys || found.hides_ids))
		facts.abilities |= NEEDS_NESTED_NAMESPACE;
	if (!found.hides_keys || !found.hides_ids)
		facts.isolation = SHARED;
}

/* A faulty IPC_STAT gets one of these wrong, or gives junk. Two that make sense mean more. */
static bool is_an_older_set(const struct step *creation)
{
	const struct step *stat = call(SEMCTL((int)creation->result.value, 0, IPC_STAT));
	const struct sem_status *status = &stat->result.status;
	int signs = (status->cuid != creation->actor->uid && able(NEEDS_TRUE_IDS)) +
		    (status->nsems != creation->call.nsems && status->nsems > 0 &&
		     status->nsems <= LARGEST_SHARED_SET) +
		    (status->ctime < creation->earliest && status->ctime > YEAR_2001);

	return succeeded(stat) && signs >= 2;
}

static int make_and_remove(key_t key)
{
	const struct step *creation = call(SEMGET(key, 1, IPC_CREAT | 0600));
	int set = must(creation);

	if (is_an_older_set(creation)) {
		disown_set(set);
		found.ids_mislead = true;
		report_facts();
		conclude(UNRESOLVED, NULL);
	}
	remove_set(set);
	return set;
}

/* Where other programs have sets too, an id is our only proof that a set is ours. */
static void try_ids(void)
{
	static const char no_removal[] = "IPC_RMID removes nothing here, so this run's sets remain";
	int ids[IDS_TRIED];
	bool repeats = false;

	for (int i = 0; i < IDS_TRIED; i++) {
		ids[i] = make_and_remove(IPC_PRIVATE);
		for (int earlier = 0; earlier < i; earlier++)
			repeats |= ids[earlier] == ids[i];
	}
	found.reuses_ids = repeats;
	report_facts();
	if (!repeats && succeeded(call(SEMCTL(ids[0], 0, GETVAL))) &&
	    succeeded(call(SEMCTL(ids[1], 0, GETVAL))))
		tell_runner(EVENT_WARNING, no_removal, sizeof(no_removal));
	make_and_remove(unused_key());
}

void survey_system(const struct request *request, const long reference_limits[LIMITS])
{
	facts.standard = request->settings.standard;
	facts.reuses_ids = found.reuses_ids = true;
	for (int which = 0; which < LIMITS; which++) {
		struct limit *limit = &facts.limits[which];
		struct buffer variable = {0};

		if (facts.target == &reference_target) {
			limit_learn(limit, reference_limits[which],
				    "the reference's configuration");
			continue;
		}
		buffer_printf(&variable, "VSX_%s", ipc_limit_name((enum ipc_limit)which));
		limit_learn(limit, request->settings.limits[which], buffer_text(&variable));
		limit->stated = limit->kind == LIMIT_KNOWN;
		facts.keep_callers_limits |= limit->stated;
		buffer_free(&variable);
	}
	if (facts.target == &reference_target) {
		facts.isolation = request->no_isolation ? SHARED : ISOLATED;
		if (facts.isolation == SHARED)
			investigate(0, try_ids);
		return;
	}
	if (!request->no_isolation)
		survey_isolation();
	if (facts.isolation != ISOLATED && !privileges_reach_ipc())
		facts.abilities &= ~(unsigned)(NEEDS_ACCESS_PRIVILEGE | NEEDS_CONTROL_PRIVILEGE);
	if (facts.isolation != ISOLATED)
		investigate(NEEDS_NO_NAMESPACE, try_ids);
	investigate(0, find_limits);
}
