#include "harness/actor/deadline.h"

#include <poll.h>
#include <sched.h>
#include <signal.h>

#include "harness/actor/conclusion.h"
#include "harness/actor/system.h"
#include "harness/os/clock.h"

enum { STALL_MS = 200, NEWS_MS = 250, LAST_ANSWER_MS = 1000, CLEAN_UP_MS = 2000 };

static struct channel *runner;
static int64_t deadline, next_news, last_awake;
static bool cleaning_up, dismissed, stalled, paused;

void listen_to_runner(struct channel *channel)
{
	sigset_t continued;

	runner = channel;
	next_news = monotonic_ms() + NEWS_MS;
	renew_deadline();
	sigemptyset(&continued);
	sigaddset(&continued, SIGCONT);
	sigprocmask(SIG_BLOCK, &continued, NULL); /* so that it stays pending, as evidence */
}

void tell_runner(enum news news, const void *body, size_t size)
{
	channel_send(runner, (int)news, body, size);
}

void warn_runner(const char *format, ...)
{
	struct buffer text = {0};
	va_list args;

	va_start(args, format);
	buffer_vprintf(&text, format, args);
	va_end(args);
	tell_runner(NEWS_WARNING, text.data, text.length + 1);
	buffer_free(&text);
}

void disown_runner(void)
{
	channel_disown(runner);
}

bool runner_has_hung_up(void)
{
	return dismissed;
}

static _Noreturn void take_dismissal(void)
{
	dismissed = true;
	conclude(NORESULT, NULL);
}

void stop_listening_to_runner(void)
{
	cleaning_up = true;
	if (the_system.deadline_ms < CLEAN_UP_MS)
		the_system.deadline_ms = CLEAN_UP_MS;
	next_news = 0;
	renew_deadline();
}

int64_t patience_ms(void)
{
	return the_system.deadline_ms / 2;
}

void renew_deadline(void)
{
	last_awake = monotonic_ms();
	deadline = last_awake + the_system.deadline_ms;
	if (last_awake < next_news)
		return;
	next_news = last_awake + NEWS_MS;
	tell_runner(NEWS_RENEWED, NULL, 0);
}

bool was_paused(void)
{
	sigset_t pending;

	return paused || (sigpending(&pending) == 0 && sigismember(&pending, SIGCONT));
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

static void insist_on_deadline(void)
{
	if (last_awake >= deadline)
		conclude(UNRESOLVED, "the assertion made no progress for %g s; -t gives it more",
			 the_system.deadline_ms / 1000.0);
}

static int64_t least(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

bool await_readable(int fd, int64_t until, bool vital)
{
	int64_t start = monotonic_ms();

	if (dismissed && !vital && !cleaning_up)
		take_dismissal();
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
				take_dismissal();
		}
		if (fds[0].revents)
			return true;
		if (now >= until)
			return false;
		if (!vital || now - start >= LAST_ANSWER_MS)
			insist_on_deadline();
		if (!stalled && now - start >= STALL_MS) {
			stalled = true;
			tell_runner(NEWS_STALLED, NULL, 0);
		}
	}
}

bool keep_polling(int round, int64_t until)
{
	if (monotonic_ms() >= until)
		return false;
	forgive_pause();
	insist_on_deadline();
	if (round < 4)
		sched_yield();
	else
		nap_us(round < 12 ? (int64_t)25 << (round - 4) : 5000);
	return true;
}

void park_until_next_second(void)
{
	time_t last_stamp = latest_now();
	struct message go_on;

	tell_runner(NEWS_PARKED, NULL, 0);
	for (int64_t give_up = monotonic_ms() + 3000;;) {
		bool late = monotonic_ms() > give_up;

		if (earliest_now() > last_stamp)
			break;
		if (late)
			conclude(UNRESOLVED, "the clock does not advance");
		deadline = monotonic_ms() + 1000;
		await_readable(-1, monotonic_ms() + 10, false);
	}
	tell_runner(NEWS_READY, NULL, 0);
	while (!channel_take(runner, &go_on))
		if (!channel_fill(runner))
			take_dismissal();
	renew_deadline();
}
