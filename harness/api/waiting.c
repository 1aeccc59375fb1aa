#include "harness/api/waiting.h"

#include <errno.h>

#include "harness/actor/deadline.h"
#include "harness/api/expect.h"
#include "harness/os/clock.h"

enum { LEAST_POLLS = 4, UNSEEN_MS = 50, ENOUGH_MS = 1000, DENIED = -1 };

struct watch watch_for(int64_t milliseconds)
{
	return (struct watch){milliseconds, milliseconds / LEAST_POLLS + 1, monotonic_ms(), 0};
}

bool keep_watching(struct watch *watch)
{
	int64_t now = monotonic_ms(), spent = now - watch->last;

	watch->last = now;
	watch->left_ms -= spent < watch->most_a_poll ? spent : watch->most_a_poll;
	return watch->left_ms > 0 && keep_polling(watch->round++, INT64_MAX);
}

/* Long enough for a call to have started, by what calls have taken so far. */
static struct watch watch_for_start(int64_t least_ms)
{
	int64_t milliseconds = least_ms + 4 * slowest_call_ms();

	return watch_for(milliseconds < patience_ms() ? milliseconds : patience_ms());
}

/* All who wait where this call would. */
static long waiters_beside(const struct call *wait)
{
	struct call counts[MOST_READINGS];
	struct step *steps[MOST_READINGS];
	size_t count = wait->form->facility->count_waiters(wait, counts);
	long waiters = 0;
	bool denied = true;

	ask_all(maker_of(wait), counts, count, steps);
	for (size_t i = 0; i < count; i++) {
		if (steps[i]->result.ending == HUNG)
			must(steps[i]);
		waiters += succeeded(steps[i]) ? returned(steps[i]) : 0;
		denied &= steps[i]->result.error == EACCES;
		discard(steps[i]);
	}
	return denied ? DENIED : waiters;
}

void expect_blocks(struct actor *actor, struct call wait)
{
	static bool counts_fail; /* one whole wait for them was in vain */
	long before = waiters_beside(&wait);
	struct step *step = send_call(actor, STEP_CALL, wait);
	struct watch watch = watch_for_start(before == DENIED ? UNSEEN_MS
					     : counts_fail    ? patience_ms() / 4
							      : patience_ms());

	record(step);
	while (!actor->seen_waiting && !collect(actor, step, 0) && keep_watching(&watch))
		actor->seen_waiting = waiters_beside(&wait) > before;
	rule_on(step, step->result.ending == BLOCKED, (struct expectation){.kind = EXPECT_BLOCKED});
	if (actor->seen_waiting)
		return;
	counts_fail |= before != DENIED;
	note("no count shows this wait, but the call has not returned");
}

struct actor *new_waiter(const char *name, struct call wait)
{
	struct actor *actor = spawn(name);

	begin_control("");
	expect_blocks(actor, wait);
	end_control();
	return actor;
}

void expect_still_blocked(struct actor *actor)
{
	struct step *step = new_finish(actor);

	struct watch watch = watch_for_start(patience_ms() / 4);
	long waiters;

	/*
	 * These round trips give a waiter that was wrongly woken the time to say so. One that is no
	 * longer counted is awake, and will either return or sleep again.
	 */
	do
		waiters = waiters_beside(&step->call);
	while (!collect(actor, step, 0) &&
	       (watch.round < LEAST_POLLS - 1 || (actor->seen_waiting && waiters == 0)) &&
	       keep_watching(&watch));
	rule_on(step, step->result.ending == BLOCKED, (struct expectation){.kind = EXPECT_BLOCKED});
	discard(step);
}

struct actor *first_to_finish(struct actor *one, struct actor *other)
{
	struct watch watch = watch_for(patience_ms());

	note_opaque("the system chooses between %s and %s", one->name, other->name);
	do {
		if (await_readable(one->channel.in, 0, false))
			return one;
		if (await_readable(other->channel.in, 0, false))
			return other;
		renew_deadline();
	} while (keep_watching(&watch));
	return one;
}

void expect_eventually(struct call reading, int value)
{
	struct watch watch = watch_for(patience_ms());
	struct step *step = ask(maker_of(&reading), reading);

	while (succeeded(step) && returned(step) != value && keep_watching(&watch)) {
		discard(step);
		step = ask(maker_of(&reading), reading);
	}
	expect_return(record(step), value);
}

bool another_round(int round, int most)
{
	enum { LEAST_ROUNDS = 2 };
	static int64_t until;

	if (round == 0)
		until = monotonic_ms() + ENOUGH_MS;
	return round < most && (round < LEAST_ROUNDS || monotonic_ms() < until);
}

void race(struct actor *const rivals[2], struct call what, const struct step *steps[2])
{
	struct step *first = send_call(rivals[0], STEP_CALL, what);
	struct step *second = send_call(rivals[1], STEP_CALL, what);

	collect_patiently(rivals[0], first);
	collect_patiently(rivals[1], second);
	note_opaque("the next two calls are made at the same moment");
	steps[0] = record(first);
	steps[1] = record(second);
}

void keep_calling(struct actor *actor, struct call what)
{
	record(send_call(actor, STEP_REPEAT, what));
}
