/* Sending calls to actors, and collecting their results. */
#include <stdlib.h>

#include "harness/actor/actor.h"
#include "harness/actor/cast.h"
#include "harness/actor/director.h"
#include "harness/actor/facts.h"
#include "harness/actor/safety.h"
#include "harness/os/clock.h"
#include "harness/util/alloc.h"

static int64_t slowest_call_us;

/* The actor tells the runner itself, so that the director's death loses nothing. */
static void enter_call(struct actor *actor, const struct call *what)
{
	struct witness_order order = {runners_ledger, entry_before(actor->role, what)};

	if (actor->has_left_namespace)
		order.entry.news = NO_ENTRY;
	actor->entry = order.entry;
	ledger_enter(&own_ledger, &order.entry);
	if (order.entry.news != NO_ENTRY && runners_ledger >= 0)
		channel_queue(&actor->channel, ORDER_WITNESS, &order, sizeof(order), NULL, 0);
}

static struct step *queue_call(struct actor *actor, enum step_kind kind, enum order order,
			       const struct call *what)
{
	insist_on_safety(actor, what);
	enter_call(actor, what);

	struct step *step = new_step(kind, actor, what);

	step->result.ending = BLOCKED;
	step->earliest = earliest_now();
	step->began_us = monotonic_us();
	channel_queue(&actor->channel, (int)order, what, sizeof(*what), what->data,
		      call_data_size(what));
	return step;
}

struct step *send_call(struct actor *actor, enum step_kind kind, struct call what)
{
	if (actor->dead || actor->pending)
		conclude(UNRESOLVED, "%s cannot make another call", actor->name);
	actor->seen_waiting = false;
	actor->pending =
		queue_call(actor, kind, kind == STEP_REPEAT ? ORDER_REPEAT : ORDER_CALL, &what);
	channel_flush(&actor->channel);
	return actor->pending;
}

static void take_death(struct step *step)
{
	step->result = (struct result){.ending = DIED, .value = -1};
	if (step->actor->dead)
		return;
	step->result.wait_status = await_death(step->actor);
	mind_cause_of_death(step->actor, step->result.wait_status);
}

bool collect(struct step *step, int64_t until)
{
	struct actor *actor = step->actor;
	struct message message;
	/* Without this answer, we would not know which sets there are to remove. */
	bool vital = actor->entry.news != NO_ENTRY && !able(NEEDS_NAMESPACE);
	enum arrival arrival = receive(actor, &message, until, vital);

	if (arrival == NOT_YET)
		return false;
	if (arrival == HUNG_UP) {
		take_death(step);
	} else {
		step->result = *(const struct result *)message.body;
		step->result.values = duplicate((const struct result *)message.body + 1,
						message.size - sizeof(struct result));
	}
	step->latest = latest_now();
	step->ended_us = monotonic_us();
	if (step->kind == STEP_CALL && step->ended_us - step->began_us > slowest_call_us)
		slowest_call_us = step->ended_us - step->began_us;
	actor->pending = NULL;
	actor->entry = entry_after(actor->entry, &step->result);
	ledger_enter(&own_ledger, &actor->entry);
	return true;
}

int64_t slowest_call_ms(void)
{
	return slowest_call_us / 1000;
}

void collect_patiently(struct step *step)
{
	if (!collect(step, monotonic_ms() + patience_ms()))
		step->result = (struct result){.ending = HUNG, .value = -1};
}

struct step *ask(struct actor *actor, struct call what)
{
	struct step *step = send_call(actor, STEP_CALL, what);

	collect_patiently(step);
	return step;
}

/* A hang or crash loses the answers before it too, so a new actor finds out which call it was. */
static void find_culprit(const struct actor *victim, size_t count, struct step **steps)
{
	struct actor *actor = actor_for(victim->role);
	struct step **again = allocate(count, sizeof(struct step *));
	size_t made = 0;

	actor->name = victim->name;
	renew_deadline();
	do
		again[made] = ask(actor, steps[made]->call);
	while (again[made++]->result.ending == RETURNED && made < count);

	bool recurred = again[made - 1]->result.ending != RETURNED;

	for (size_t i = 0; i < made; i++) {
		discard(recurred ? steps[i] : again[i]);
		if (recurred)
			steps[i] = again[i];
	}
	free(again);
}

/* One round trip for calls that only read. Those after a hang or crash seem to share it. */
void ask_all(struct actor *actor, const struct call *calls, size_t count, struct step **steps)
{
	for (size_t i = 0; i < count; i++)
		steps[i] = queue_call(actor, STEP_CALL,
				      i + 1 < count ? ORDER_CALL_AND_MORE : ORDER_CALL, &calls[i]);
	channel_flush(&actor->channel);
	for (size_t i = 0; i < count; i++) {
		if (i > 0 && steps[i - 1]->result.ending != RETURNED) {
			steps[i]->result = steps[i - 1]->result;
			continue;
		}
		actor->pending = steps[i];
		collect_patiently(steps[i]);
	}

	size_t answered = 0;

	while (answered < count && steps[answered]->result.ending == RETURNED)
		answered++;
	if (count - answered > 1)
		find_culprit(actor, count - answered, steps + answered);
}

const struct step *by(struct actor *actor, struct call what)
{
	return record(ask(actor, what));
}

const struct step *as(const struct identity *role, struct call what)
{
	return by(actor_for(role), what);
}

const struct step *call(struct call what)
{
	return as(USER, what);
}
