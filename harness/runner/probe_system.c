#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "harness/actor/ask.h"
#include "harness/actor/conclusion.h"
#include "harness/actor/events.h"
#include "harness/actor/removal.h"
#include "harness/actor/system.h"
#include "harness/actor/unused_key.h"
#include "harness/api/expect.h"
#include "harness/ipc/facilities.h"
#include "harness/os/defaults.h"
#include "harness/os/namespace.h"
#include "harness/runner/job.h"
#include "harness/runner/probe.h"

/* What is true of one facility's namespaces and ids is taken to be true of all. */
#define PROBED (facilities[0])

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

static void report_findings(void)
{
	memcpy(found.limits, the_system.limits, sizeof(found.limits));
	tell_runner(NEWS_DATA, &found, sizeof(found));
}

static void take_findings(const void *body, size_t size)
{
	memcpy(&found, body, size);
	memcpy(the_system.limits, found.limits, sizeof(the_system.limits));
	the_system.reuses_ids = found.reuses_ids;
	the_system.ids_mislead = found.ids_mislead;
}

static void run_probe(unsigned needs, void (*body)(void))
{
	struct job job = {.on_data = take_findings};

	job_run(&job, needs, body);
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
	the_system.abilities &=
		~(unsigned)NEEDS_NAMESPACE; /* until shown: clean up, and mind others */

	key_t key = found.probes_key = find_unused_key(PROBED);

	report_findings();

	struct actor *leaver = spawn_as(INVOKER, "leaver");
	int id = must(by(leaver, get_call(PROBED, key, 1, IPC_CREAT | IPC_EXCL | 0666)));
	struct call by_key = get_call(PROBED, key, 1, 0), by_id = call_that(PROBED, PEEKS, id);
	bool had_key = succeeded(by(leaver, by_key)), had_id = succeeded(by(leaver, by_id));

	if (!had_id)
		had_id = succeeded(by(leaver, by_id = call_that(PROBED, GIVES_STATUS, id)));
	enter_new_namespace(leaver);
	found.hides_keys = had_key && finds_nothing(leaver, by_key);
	found.hides_ids = had_id && finds_nothing(leaver, by_id);
	found.raised_semopm = found.hides_keys && found.hides_ids && raise_semopm();
	report_findings();
}

/* Its id means nothing to the runner. But if the namespace hid nothing, its key finds it here. */
static void look_for_probes_object(void)
{
	const struct step *step = call(get_call(PROBED, found.probes_key, 0, 0));

	if (succeeded(step))
		warn_runner("a %s may remain from the probe of namespaces: id %d", PROBED->noun,
			    returned(step));
}

static void probe_isolation(void)
{
	long before[LIMITS] = {0}, after[LIMITS] = {0};

	if (!ON_LINUX || !able(NEEDS_TRUE_IDS))
		return;

	bool has_tunables = tunable_limits_read(before);

	the_system.isolation = geteuid() == 0 ? ISOLATED : ISOLATED_ALONE;
	run_probe(NEEDS_TUNING, try_isolation);
	if (!found.hides_keys && found.probes_key != IPC_PRIVATE)
		run_probe(NEEDS_NO_NAMESPACE, look_for_probes_object);
	has_tunables = has_tunables && tunable_limits_read(after);
	the_system.limits_are_private =
		has_tunables && found.raised_semopm && after[LIMIT_SEMOPM] == before[LIMIT_SEMOPM];
	if (has_tunables && after[LIMIT_SEMOPM] == before[LIMIT_SEMOPM] + 1)
		tunable_limits_write(before);
	if (the_system.isolation == ISOLATED && (found.hides_keys || found.hides_ids))
		the_system.abilities |= NEEDS_NESTED_NAMESPACE;
	if (!found.hides_keys || !found.hides_ids)
		the_system.isolation = SHARED;
}

/* A faulty IPC_STAT gets one of these wrong, or gives junk. Two that make sense mean more. */
static bool is_an_older_object(const struct step *creation)
{
	const struct step *stat = call(call_that(PROBED, GIVES_STATUS, returned(creation)));
	long long size = field_of(stat, field_about(stat->call.form, ABOUT_SIZE));
	long long changed = field_of(stat, field_about(stat->call.form, ABOUT_CHANGE_TIME));
	int signs =
		(field_of(stat, FIELD_CUID) != actor_of(creation)->uid && able(NEEDS_TRUE_IDS)) +
		(size != number_of(&creation->call, KIND_SIZE) && size > 0 &&
		 size <= PROBED->largest_shared_size) +
		(changed < creation->earliest && changed > YEAR_2001);

	return succeeded(stat) && signs >= 2;
}

static int make_and_remove(key_t key)
{
	const struct step *creation = call(get_call(PROBED, key, 1, IPC_CREAT | 0600));
	int id = must(creation);

	if (is_an_older_object(creation)) {
		disown_object(PROBED, id);
		found.ids_mislead = true;
		report_findings();
		conclude(UNRESOLVED, NULL);
	}
	must(call(call_that(PROBED, REMOVES, id)));
	return id;
}

/* Where other programs have sets too, an id is our only proof that a set is ours. */
static void try_ids(void)
{
	int ids[IDS_TRIED];
	bool repeats = false;

	for (int i = 0; i < IDS_TRIED; i++) {
		ids[i] = make_and_remove(IPC_PRIVATE);
		for (int earlier = 0; earlier < i; earlier++)
			repeats |= ids[earlier] == ids[i];
	}
	found.reuses_ids = repeats;
	report_findings();
	if (!repeats && succeeded(call(call_that(PROBED, PEEKS, ids[0]))) &&
	    succeeded(call(call_that(PROBED, PEEKS, ids[1]))))
		warn_runner("IPC_RMID removes nothing here, so this run's %ss remain",
			    PROBED->noun);
	make_and_remove(find_unused_key(PROBED));
}

static void find_limits(void)
{
	const struct limit_probe probe = {
		the_system.limits, able(NEEDS_NAMESPACE), may_exhaust(), call, must,
		report_findings};

	for (const struct facility *const *facility = facilities; *facility; facility++)
		if ((*facility)->find_limits)
			(*facility)->find_limits(&probe);
}

void probe_system(const struct request *request, const long reference_limits[LIMITS])
{
	the_system.standard = request->settings.standard;
	the_system.reuses_ids = found.reuses_ids = true;
	for (int which = 0; which < LIMITS; which++) {
		struct limit *limit = &the_system.limits[which];
		struct buffer variable = {0};

		if (the_system.target == &reference_target) {
			limit_learn(limit, reference_limits[which],
				    "the reference's configuration");
			continue;
		}
		buffer_printf(&variable, "VSX_%s", ipc_limit_name((enum ipc_limit)which));
		limit_learn(limit, request->settings.limits[which], buffer_text(&variable));
		limit->stated = limit->kind == LIMIT_KNOWN;
		the_system.keep_callers_limits |= limit->stated;
		buffer_free(&variable);
	}
	if (the_system.target == &reference_target) {
		the_system.isolation = request->no_isolation ? SHARED : ISOLATED;
		if (the_system.isolation == SHARED)
			run_probe(0, try_ids);
		return;
	}
	if (!request->no_isolation)
		probe_isolation();
	if (the_system.isolation != ISOLATED && !privileges_reach_ipc())
		the_system.abilities &=
			~(unsigned)(NEEDS_ACCESS_PRIVILEGE | NEEDS_CONTROL_PRIVILEGE);
	if (the_system.isolation != ISOLATED)
		run_probe(NEEDS_NO_NAMESPACE, try_ids);
	run_probe(0, find_limits);
}
