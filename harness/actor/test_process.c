#include "harness/actor/test_process.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/actor/ask.h"
#include "harness/actor/conclusion.h"
#include "harness/actor/deadline.h"
#include "harness/actor/removal.h"
#include "harness/actor/scratch.h"
#include "harness/actor/system.h"
#include "harness/actor/transcript_text.h"
#include "harness/os/namespace.h"
#include "harness/os/process.h"
#include "harness/step/text.h"

static unsigned test_needs;
static void (*test_body)(void);

static void isolate(unsigned needs)
{
	long callers_limits[LIMITS];
	bool keep_limits = the_system.keep_callers_limits && tunable_limits_read(callers_limits);

	/* Only root may tune a namespace, but being root would spoil checks of permission. */
	if ((the_system.isolation == ISOLATED_ALONE &&
	     !enter_lone_user_namespace(needs & NEEDS_TUNING)) ||
	    !the_system.target->isolate())
		conclude(UNRESOLVED, "cannot enter a private IPC namespace: %s", strerror(errno));
	the_system.abilities |= NEEDS_NAMESPACE;
	if (keep_limits)
		tunable_limits_write(callers_limits);
}

static void run_body(void)
{
	if (test_needs & NEEDS_HOST) {
		the_system.target = &host_target;
		the_system.abilities = the_system.host_abilities;
	}
	need(would_isolate(test_needs) ? test_needs & ~(unsigned)NEEDS_NAMESPACE : test_needs);
	if (would_isolate(test_needs))
		isolate(test_needs);
	test_body();
	if (transcript.checks == 0)
		conclude(NORESULT, "the assertion checked nothing");
	conclude(PASS, NULL);
}

static bool ended_by_no_signal(const struct step *step)
{
	struct actor *actor = step->who ? actor_of(step) : NULL;
	struct step late = {.kind = STEP_FINISH};

	if (actor && actor->pending == step && collect(actor, &late, 0))
		step = &late;
	return step->result.error == EINTR && step->result.signals_caught == 0;
}

/* On Linux, stopping or freezing a process ends its wait with EINTR. */
static void rule_out_other_causes(void)
{
	rule_out_unseen_deaths();
	for (size_t i = 0; was_paused() && i < transcript.steps.count; i++)
		if (ended_by_no_signal(transcript.steps.all[i]))
			conclude(UNRESOLVED,
				 "the run was paused, which ended a wait: run it again");
}

static void send_result(const struct conclusion *conclusion)
{
	bool went_wrong = conclusion->verdict == FAIL || conclusion->verdict == UNRESOLVED ||
			  conclusion->verdict == WARNING;
	bool gave_up = conclusion->verdict == UNRESOLVED && transcript.steps.count > 0;
	struct buffer text = {0}, result = {0};

	if (went_wrong && !transcript.is_spoilt && (transcript.failed || gave_up)) {
		struct steps steps = steps_to_failure();

		print_steps(&text, &steps);
		tell_runner(transcript.failed ? NEWS_STEPS : NEWS_ALL_STEPS, text.data,
			    text.length);
	}
	buffer_append(&result, &conclusion->verdict, sizeof(conclusion->verdict));
	if (went_wrong)
		print_transcript(&result, the_system.verbose);
	buffer_printf(&result, "%s", buffer_text(&conclusion->reason));
	if (!went_wrong && the_system.verbose)
		print_transcript(&result, true);
	tell_runner(NEWS_RESULT, result.data, result.length + 1);
}

static void clean_up(void)
{
	stop_listening_to_runner();
	scratch_remove();
	/* A private namespace takes its objects with it. */
	if (!able(NEEDS_NAMESPACE)) {
		dismiss_busy_actors();
		remove_owned_objects();
	}
	tell_runner(NEWS_TIDY, NULL, 0);
}

void become_test_process(struct channel *runner, unsigned needs, void (*body)(void))
{
	struct conclusion conclusion = {0};

	test_needs = needs;
	test_body = body;
	listen_to_runner(runner);
	setpgid(0, 0);
	umask(0);
	adopt_orphans();
	/* Only the runner stops a test, by hanging up, so that it stops in good order. */
	on_signal(SIGINT, SIG_IGN, 0);
	on_signal(SIGTERM, SIG_IGN, 0);
	on_signal(SIGHUP, SIG_IGN, 0);

	concludes(run_body, &conclusion);
	if (!runner_has_hung_up() && (conclusion.verdict == FAIL || transcript.failed) &&
	    concludes(rule_out_other_causes, &conclusion))
		transcript.is_spoilt = true;
	if (!runner_has_hung_up())
		send_result(&conclusion);
	concludes(clean_up, &conclusion);
	dismiss_all_actors();
	_exit(0);
}
