#include "harness/actor/director.h"

#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/actor/actor.h"
#include "harness/actor/expect.h"
#include "harness/actor/facts.h"
#include "harness/actor/ledger.h"
#include "harness/actor/scratch.h"
#include "harness/os/clock.h"
#include "harness/os/namespace.h"
#include "harness/os/process.h"

enum { STALL_MS = 200, NEWS_MS = 250, LAST_ANSWER_MS = 1000, CLEAN_UP_MS = 2000 };

void (*on_conclusion)(enum verdict verdict);

static struct channel *runner;
static int64_t deadline, next_news, last_awake;
static bool cleaning_up, dismissed, stalled, paused;

void tell_runner(enum event event, const void *body, size_t size)
{
	channel_send(runner, (int)event, body, size);
}

void director_leave_child(void)
{
	channel_disown(runner);
}

int64_t patience_ms(void)
{
	return facts.deadline_ms / 2;
}

void renew_deadline(void)
{
	last_awake = monotonic_ms();
	deadline = last_awake + facts.deadline_ms;
	if (last_awake < next_news)
		return;
	next_news = last_awake + NEWS_MS;
	tell_runner(EVENT_RENEWED, NULL, 0);
}

static _Noreturn void clean_up(void)
{
	if (!cleaning_up) {
		cleaning_up = true;
		if (facts.deadline_ms < CLEAN_UP_MS)
			facts.deadline_ms = CLEAN_UP_MS;
		next_news = 0;
		renew_deadline();
		scratch_remove();
		/* A private namespace takes its sets with it. */
		if (!able(NEEDS_NAMESPACE)) {
			dismiss_busy_actors();
			remove_own_sets();
		}
		tell_runner(EVENT_TIDY, NULL, 0);
	}
	dismiss_all_actors();
	_exit(0);
}

static bool ended_by_no_signal(const struct step *step)
{
	struct step late = {.kind = STEP_FINISH, .actor = step->actor};

	if (step->actor && step->actor->pending == step && collect(&late, 0))
		step = &late;
	return step->result.error == EINTR && step->result.signals == 0;
}

/* On Linux, stopping or freezing a process ends its wait with EINTR. */
static void mind_pauses(void)
{
	sigset_t pending;

	if (!paused && !(sigpending(&pending) == 0 && sigismember(&pending, SIGCONT)))
		return;
	for (size_t i = 0; i < transcript.count; i++)
		if (ended_by_no_signal(transcript.steps[i]))
			conclude(UNRESOLVED,
				 "the run was paused, which ended a wait: run it again");
}

void conclude(enum verdict verdict, const char *reason, ...)
{
	static bool cause_sought;
	bool went_wrong = verdict == FAIL || verdict == UNRESOLVED;
	struct buffer text = {0};
	va_list args;

	if (cleaning_up || dismissed)
		clean_up();
	if (!cause_sought && (verdict == FAIL || transcript.failed)) {
		cause_sought = true;
		mind_unseen_deaths();
		mind_pauses();
	}
	if (on_conclusion)
		on_conclusion(verdict);
	if (went_wrong)
		transcript_write(&text, facts.verbose);
	if (reason) {
		va_start(args, reason);
		buffer_vprintf(&text, reason, args);
		va_end(args);
		buffer_append(&text, "\n", 1);
	}
	if (!went_wrong && facts.verbose)
		transcript_write(&text, true);
	channel_queue(runner, EVENT_RESULT, &verdict, sizeof(verdict), buffer_text(&text),
		      text.length + 1);
	channel_flush(runner);
	clean_up();
}

/* Time in which we did not run, as in a paused machine, is not held against the target. */
static int64_t forgive_pause(void)
{
	int64_t now = monotonic_ms(), pause = now - last_awake > PAUSE_MS ? now - last_awake : 0;

	last_awake = now;
	deadline += pause;
	paused |= pause > 0;
	return pause;
}

static void mind_the_deadline(void)
{
	if (last_awake >= deadline)
		conclude(UNRESOLVED, "the assertion made no progress for %g s; -t gives it more",
			 facts.deadline_ms / 1000.0);
}

static int64_t least(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

bool await_readable(int fd, int64_t until, bool vital)
{
	int64_t start = monotonic_ms();

	if (dismissed && !vital && !cleaning_up)
		clean_up();
	if (vital && until < start + LAST_ANSWER_MS)
		until = start + LAST_ANSWER_MS;
	for (;;) {
		until += forgive_pause();

		int64_t now = last_awake;
		struct pollfd fds[] = {{.fd = fd, .events = POLLIN},
				       {.fd = runner->in, .events = POLLIN}};
		int64_t span = least((vital ? until : least(until, deadline)) - now, STALL_MS);

		if (poll(fds, dismissed || cleaning_up ? 1 : 2, span > 0 ? (int)span : 0) < 0)
			continue;
		if (fds[1].revents) {
			dismissed = true;
			until = least(until, now + LAST_ANSWER_MS);
			if (!vital)
				clean_up();
		}
		if (fds[0].revents)
			return true;
		if (now >= until)
			return false;
		if (!vital || now - start >= LAST_ANSWER_MS)
			mind_the_deadline();
		if (!stalled && now - start >= STALL_MS) {
			stalled = true;
			tell_runner(EVENT_STALLED, NULL, 0);
		}
	}
}

bool keep_polling(int round, int64_t until)
{
	if (monotonic_ms() >= until)
		return false;
	forgive_pause();
	mind_the_deadline();
	if (round < 4)
		sched_yield();
	else
		nap_us(round < 12 ? (int64_t)25 << (round - 4) : 5000);
	return true;
}

void await_next_second(void)
{
	time_t last_stamp = latest_now();
	struct message go_on;

	record_event(STEP_NEXT_SECOND, NULL, 0);
	tell_runner(EVENT_PARKED, NULL, 0);
	for (int64_t give_up = monotonic_ms() + 3000;;) {
		bool late = monotonic_ms() > give_up;

		if (earliest_now() > last_stamp)
			break;
		if (late)
			conclude(UNRESOLVED, "the clock does not advance");
		deadline = monotonic_ms() + 1000;
		await_readable(-1, monotonic_ms() + 10, false);
	}
	tell_runner(EVENT_READY, NULL, 0);
	while (!channel_take(runner, &go_on))
		if (!channel_fill(runner))
			clean_up();
	renew_deadline();
}

static void isolate(unsigned needs)
{
	long callers_limits[LIMITS];
	bool keep_limits = facts.keep_callers_limits && tunable_limits_read(callers_limits);

	/* Only root may tune a namespace, but being root would spoil checks of permission. */
	if ((facts.isolation == ISOLATED_ALONE &&
	     !enter_lone_user_namespace(needs & NEEDS_TUNING)) ||
	    !facts.target->isolate())
		conclude(UNRESOLVED, "cannot enter a private IPC namespace: %s", strerror(errno));
	facts.abilities |= NEEDS_NAMESPACE;
	if (keep_limits)
		tunable_limits_write(callers_limits);
}

void direct(struct channel *to_runner, unsigned needs, void (*script)(void))
{
	sigset_t continued;

	runner = to_runner;
	next_news = monotonic_ms() + NEWS_MS;
	renew_deadline();
	setpgid(0, 0);
	umask(0);
	adopt_orphans();
	/* Only the runner stops an assertion, by hanging up, so that it stops in good order. */
	on_signal(SIGINT, SIG_IGN, 0);
	on_signal(SIGTERM, SIG_IGN, 0);
	on_signal(SIGHUP, SIG_IGN, 0);
	sigemptyset(&continued);
	sigaddset(&continued, SIGCONT);
	sigprocmask(SIG_BLOCK, &continued, NULL); /* so that it stays pending, as evidence */

	if (needs & NEEDS_HOST) {
		facts.target = &host_target;
		facts.abilities = facts.host_abilities;
	}
	need(would_isolate(needs) ? needs & ~(unsigned)NEEDS_NAMESPACE : needs);
	if (would_isolate(needs))
		isolate(needs);
	script();
	if (checks_made() == 0)
		conclude(NORESULT, "the assertion checked nothing");
	conclude(PASS, NULL);
}
