#include "harness/actor/waiting.h"

#include <errno.h>
#include <limits.h>

#include "harness/actor/cast.h"
#include "harness/actor/director.h"
#include "harness/actor/expect.h"
#include "harness/actor/sets.h"
#include "harness/os/clock.h"

enum { LEAST_POLLS = 4, UNSEEN_MS = 50, ENOUGH_MS = 1000, DENIED = -1 };

/* Patience that is used up by looking, so that one slow look cannot take it all. */
struct watch {
	int64_t left_ms, most_a_poll, last;
	int round;
};

static struct watch watch_for(int64_t milliseconds)
{
	return (struct watch){milliseconds, milliseconds / LEAST_POLLS + 1, monotonic_ms(), 0};
}

static bool look_again(struct watch *watch)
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

/* All waiters on the semaphores that a call names, by whichever count the system shows them in. */
static long waiters_beside(const struct call *semop_call)
{
	enum { MOST_OPS = 8 };
	const struct sembuf *ops = semop_call->data;
	struct call counts[2 * MOST_OPS];
	struct step *steps[2 * MOST_OPS];
	size_t count = 0;
	long waiters = 0;
	bool denied = true;

	for (size_t i = 0; i < semop_call->count && i < MOST_OPS; i++) {
		counts[count++] = SEMCTL(semop_call->id, ops[i].sem_num, GETNCNT);
		counts[count++] = SEMCTL(semop_call->id, ops[i].sem_num, GETZCNT);
	}
	ask_all(reader_of(semop_call->id), counts, count, steps);
	for (size_t i = 0; i < count; i++) {
		if (steps[i]->result.ending == HUNG)
			must(steps[i]);
		waiters += succeeded(steps[i]) ? steps[i]->result.value : 0;
		denied &= steps[i]->result.error == EACCES;
		discard(steps[i]);
	}
	return denied ? DENIED : waiters;
}

void expect_blocks(struct actor *actor, struct call semop_call)
{
	static bool counts_fail; /* one whole wait for them was in vain */
	long before = waiters_beside(&semop_call);
	struct step *step = send_call(actor, STEP_BEGIN, semop_call);
	struct watch watch = watch_for_start(before == DENIED ? UNSEEN_MS
					     : counts_fail    ? patience_ms() / 4
							      : patience_ms());

	record(step);
	while (!actor->seen_waiting && !collect(step, 0) && look_again(&watch))
		actor->seen_waiting = waiters_beside(&semop_call) > before;
	rule_on(step, step->result.ending == BLOCKED, (struct expectation){.kind = EXPECT_BLOCKED});
	if (actor->seen_waiting)
		return;
	counts_fail |= before != DENIED;
	note("no count shows this wait, but the call has not returned");
}

struct actor *new_waiter(const char *name, struct call semop_call)
{
	struct actor *actor = spawn(name);

	begin_control("");
	expect_blocks(actor, semop_call);
	end_control();
	return actor;
}

static struct step *ending_of(struct actor *actor)
{
	if (!actor->pending)
		conclude(UNRESOLVED, "%s is in no call", actor->name);

	struct step *step = new_step(STEP_FINISH, actor, &actor->pending->call);

	step->result.ending = BLOCKED;
	step->earliest = actor->pending->earliest;
	step->began_us = actor->pending->began_us;
	return step;
}

const struct step *finish(struct actor *actor)
{
	struct step *step = ending_of(actor);

	if (actor->pending->kind == STEP_REPEAT)
		channel_send(&actor->channel, ORDER_STOP, NULL, 0);
	collect_patiently(step);
	return record(step);
}

void expect_still_blocked(struct actor *actor)
{
	struct step *step = ending_of(actor);

	struct watch watch = watch_for_start(patience_ms() / 4);
	long waiters;

	/*
	 * These round trips give a waiter that was wrongly woken the time to say so. One that is no
	 * longer counted is awake, and will either return or sleep again.
	 */
	do
		waiters = waiters_beside(&step->call);
	while (!collect(step, 0) &&
	       (watch.round < LEAST_POLLS - 1 || (actor->seen_waiting && waiters == 0)) &&
	       look_again(&watch));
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
	} while (look_again(&watch));
	return one;
}

void expect_count(int set, int semnum, int command, int count)
{
	struct watch watch = watch_for(patience_ms());
	struct step *step = ask(reader_of(set), SEMCTL(set, semnum, command));

	while (succeeded(step) && step->result.value != count && look_again(&watch)) {
		discard(step);
		step = ask(reader_of(set), SEMCTL(set, semnum, command));
	}
	expect_return(record(step), count);
}

bool another_round(int round, int most)
{
	enum { LEAST_ROUNDS = 2 };
	static int64_t until;

	if (round == 0)
		until = monotonic_ms() + ENOUGH_MS;
	return round < most && (round < LEAST_ROUNDS || monotonic_ms() < until);
}

static long value_of(int set, int semnum)
{
	struct step *step = ask(reader_of(set), SEMCTL(set, semnum, GETVAL));
	long value = must(step);

	discard(step);
	return value;
}

void expect_runs_down(int set, unsigned short semnum)
{
	enum { LOOK_MS = 50 };
	struct step *step = send_call(actor_for(USER), STEP_CALL, SEMOP(set, {semnum, 0, 0}));
	struct watch watch = watch_for(patience_ms());
	long last = LONG_MAX;
	int falls = 0;

	record(step);
	while (!collect(step, monotonic_ms() + LOOK_MS)) {
		long value = value_of(set, semnum);

		if (value < last && value > 0 && !another_round(falls++, INT_MAX)) {
			note("it still falls, and on this slow system that is enough");
			rule_on(step, true, (struct expectation){.kind = EXPECT_SUCCESS});
			return;
		}
		if (value < last) {
			last = value;
			watch = watch_for(patience_ms());
		} else if (!look_again(&watch)) {
			step->result = (struct result){.ending = HUNG, .value = -1};
			break;
		}
	}
	expect_zero(step);
	begin_control("the wait for zero ends only at 0");
	expect_return(inspect(set, semnum, GETVAL), 0);
	end_control();
}

void race(struct actor *const rivals[2], struct call what, const struct step *steps[2])
{
	struct step *first = send_call(rivals[0], STEP_CALL, what);
	struct step *second = send_call(rivals[1], STEP_CALL, what);

	collect_patiently(first);
	collect_patiently(second);
	note_opaque("the next two calls are made at the same moment");
	steps[0] = record(first);
	steps[1] = record(second);
}

void keep_calling(struct actor *actor, struct call what)
{
	record(send_call(actor, STEP_REPEAT, what));
}

void expect_every_reading(int set, bool (*sound)(const unsigned short *values), const char *words)
{
	enum { BATCH = 32, ROUNDS = 16, QUICK_MS = 100, BUSY_MS = 100 };
	size_t batch = slowest_call_ms() < QUICK_MS ? BATCH : BATCH / 8;
	int64_t until = monotonic_ms() + BUSY_MS;
	struct call reads[BATCH];
	struct step *steps[BATCH];

	for (size_t i = 0; i < batch; i++)
		reads[i] = SEMCTL(set, 0, GETALL);
	for (int round = 0; round < ROUNDS && (round < 2 || monotonic_ms() < until); round++) {
		ask_all(reader_of(set), reads, batch, steps);
		for (size_t i = 0; i < batch; i++) {
			must(steps[i]);
			expect_that(steps[i], sound(steps[i]->result.values), "%s", words);
			discard(steps[i]);
		}
	}
}
