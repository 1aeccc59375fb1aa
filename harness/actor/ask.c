#include "harness/actor/ask.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "harness/actor/conclusion.h"
#include "harness/actor/deadline.h"
#include "harness/actor/safety.h"
#include "harness/actor/system.h"
#include "harness/ipc/facilities.h"
#include "harness/os/clock.h"
#include "harness/util/alloc.h"

static int64_t slowest_call_us;

/* The actor tells the runner itself, so that the test process's death loses nothing. */
static void enter_call(struct actor *actor, const struct call *what)
{
	struct witness_order order = {runners_copy, entry_before(actor->identity, what)};

	if (actor->has_left_namespace)
		order.entry.change = NO_CHANGE;
	actor->entry = order.entry;
	enter_change(&we_own, &order.entry);
	if (order.entry.change != NO_CHANGE && runners_copy >= 0)
		channel_queue(&actor->channel, ORDER_WITNESS, &order, sizeof(order), NULL, 0);
}

static struct step *queue_call(struct actor *actor, enum step_kind kind, enum order order,
			       const struct call *what)
{
	const struct owned_object *object = does(what, GIVES_LIST) ? object_of(what) : NULL;

	insist_on_safety(actor, what);
	enter_call(actor, what);

	struct step *step = new_step(kind, actor->name, what);

	step->call.room = object ? (size_t)object->size : 0;
	step->result.ending = BLOCKED;
	step->earliest = earliest_now();
	step->began_us = monotonic_us();
	channel_queue(&actor->channel, (int)order,
		      &(struct call_order){form_number(what->form), step->call},
		      sizeof(struct call_order), what->list.items,
		      what->list.count * sizeof(struct item));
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

static struct result result_of_death(struct actor *actor)
{
	int status = actor->dead ? 0 : await_death(actor);

	rule_out_outside_death(actor, status);
	return (struct result){DIED, plain(-1),
			       .signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0};
}

static struct result result_in(const struct message *message)
{
	struct result result = {0};

	memcpy(&result, message->body, offsetof(struct result, fields));
	memcpy(&result, message->body, size_sent(&result));
	result.list.items = (struct item *)((const char *)message->body + size_sent(&result));
	result.list = list_copy(&result.list);
	return result;
}

bool collect(struct actor *actor, struct step *step, int64_t until)
{
	struct message message;
	/* Without this answer, we would not know which objects there are to remove. */
	bool vital = actor->entry.change != NO_CHANGE && !able(NEEDS_NAMESPACE);
	enum arrival arrival = receive(actor, &message, until, vital);

	if (arrival == NOT_YET)
		return false;
	step->result =
		(struct result){DIED, .value = plain(-1)}; /* should the next line conclude */
	step->result = arrival == HUNG_UP ? result_of_death(actor) : result_in(&message);
	step->latest = latest_now();
	step->ended_us = monotonic_us();
	actor->pending = NULL;
	actor->entry = entry_after(actor->entry, &step->result);
	enter_change(&we_own, &actor->entry);
	return true;
}

void give_up_on(struct step *step)
{
	step->result = (struct result){HUNG, plain(-1), .waited_ms = (int)patience_ms()};
}

void collect_patiently(struct actor *actor, struct step *step)
{
	if (!collect(actor, step, monotonic_ms() + patience_ms()))
		give_up_on(step);
	else if (step->kind == STEP_CALL && step->ended_us - step->began_us > slowest_call_us)
		slowest_call_us = step->ended_us - step->began_us;
}

int64_t slowest_call_ms(void)
{
	return slowest_call_us / 1000;
}

struct step *ask(struct actor *actor, struct call what)
{
	struct step *step = send_call(actor, STEP_CALL, what);

	collect_patiently(actor, step);
	return step;
}

/* A hang or crash loses the answers before it too, so a new actor finds out which call it was. */
static void find_culprit(const struct actor *victim, size_t count, struct step **steps)
{
	struct actor *actor = resident_actor(victim->identity, victim->name);
	struct step **again = allocate(count, sizeof(struct step *));
	size_t made = 0;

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
		collect_patiently(actor, steps[i]);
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

const struct step *as(const struct identity *identity, struct call what)
{
	return by(actor_for(identity), what);
}

const struct step *call(struct call what)
{
	return as(USER, what);
}

struct step *new_finish(struct actor *actor)
{
	if (!actor->pending)
		conclude(UNRESOLVED, "%s is in no call", actor->name);

	struct step *step = new_step(STEP_FINISH, actor->name, &actor->pending->call);

	step->result.ending = BLOCKED;
	step->earliest = actor->pending->earliest;
	step->began_us = actor->pending->began_us;
	return step;
}

const struct step *finish(struct actor *actor)
{
	struct step *step = new_finish(actor);

	if (actor->pending->kind == STEP_REPEAT)
		channel_send(&actor->channel, ORDER_STOP, NULL, 0);
	collect_patiently(actor, step);
	return record(step);
}

struct actor *maker_of(const struct call *what)
{
	const struct owned_object *object = object_of(what);

	return actor_for(object ? object->maker : USER);
}

/* A system that wrongly refuses an object's maker may still let its owner in, or root. */
struct step *ask_keeper(struct call what)
{
	struct step *step = ask(maker_of(&what), what);

	if (step->result.error == EACCES && able(NEEDS_IDENTITIES)) {
		discard(step);
		step = ask(actor_for(OWNER), what);
	}
	if (step->result.error == EACCES && able(NEEDS_IDENTITIES | NEEDS_ACCESS_PRIVILEGE)) {
		discard(step);
		step = ask(actor_for(ROOT_FOR_ACCESS), what);
	}
	return step;
}
