#include "harness/actor/waiting.h"

#include <poll.h>

#include "harness/actor/director.h"
#include "harness/actor/expect.h"
#include "harness/actor/sets.h"
#include "harness/platform/clock.h"

/* All waiters on the semaphores that a call names, by whichever count the system shows them in. */
static long waiters_beside(const struct call *semop_call)
{
	enum { MOST_OPS = 8 };
	const struct sembuf *ops = semop_call->data;
	struct call counts[2 * MOST_OPS];
	struct step *steps[2 * MOST_OPS];
	size_t count = 0;
	long waiters = 0;

	for (size_t i = 0; i < semop_call->count && i < MOST_OPS; i++) {
		counts[count++] = SEMCTL(semop_call->id, ops[i].sem_num, GETNCNT);
		counts[count++] = SEMCTL(semop_call->id, ops[i].sem_num, GETZCNT);
	}
	ask_all(reader_of(semop_call->id), counts, count, steps);
	for (size_t i = 0; i < count; i++) {
		if (steps[i]->result.ending == HUNG)
			must(steps[i]);
		waiters += succeeded(steps[i]) ? steps[i]->result.value : 0;
		discard(steps[i]);
	}
	return waiters;
}

void expect_blocks(struct actor *actor, struct call semop_call)
{
	long before = waiters_beside(&semop_call);
	struct step *step = send_call(actor, STEP_BEGIN, semop_call);
	int64_t until = monotonic_ms() + patience_ms() / 4;
	bool counted = false;

	record(step);
	for (int round = 0; !counted && !collect(step, 0) && keep_polling(round, until); round++)
		counted = waiters_beside(&semop_call) > before;
	rule_on(step, step->result.ending == BLOCKED, (struct expectation){.kind = EXPECT_BLOCKED});
	if (!counted)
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

	/* These round trips give a waiter that was wrongly woken the time to say so. */
	for (int round = 0; round < 4; round++) {
		keep_polling(round, INT64_MAX);
		waiters_beside(&step->call);
	}
	rule_on(step, !collect(step, 0), (struct expectation){.kind = EXPECT_BLOCKED});
	discard(step);
}

struct actor *first_to_finish(struct actor *one, struct actor *other)
{
	int64_t until = monotonic_ms() + patience_ms() / 2;

	note_opaque("the system chooses between %s and %s", one->name, other->name);
	for (int round = 0; keep_polling(round, until); round++) {
		if (await_readable(one->channel.in, 0, false))
			return one;
		if (await_readable(other->channel.in, 0, false))
			return other;
	}
	return one;
}

void expect_count(int set, int semnum, int command, int count)
{
	int64_t until = monotonic_ms() + patience_ms() / 4;
	struct step *step = ask(reader_of(set), SEMCTL(set, semnum, command));

	for (int round = 0;
	     succeeded(step) && step->result.value != count && keep_polling(round, until);
	     round++) {
		discard(step);
		step = ask(reader_of(set), SEMCTL(set, semnum, command));
	}
	expect_return(record(step), count);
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
	enum { BATCH = 32, ROUNDS = 16, ENOUGH_MS = 100 };
	int64_t until = monotonic_ms() + ENOUGH_MS;
	struct call reads[BATCH];
	struct step *steps[BATCH];

	for (size_t i = 0; i < BATCH; i++)
		reads[i] = SEMCTL(set, 0, GETALL);
	for (int round = 0; round < ROUNDS && (round < 2 || monotonic_ms() < until); round++) {
		ask_all(reader_of(set), reads, BATCH, steps);
		for (size_t i = 0; i < BATCH; i++) {
			must(steps[i]);
			expect_that(steps[i], sound(steps[i]->result.values), "%s", words);
			discard(steps[i]);
		}
	}
}
