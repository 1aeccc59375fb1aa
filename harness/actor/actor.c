#include "harness/actor/actor.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/actor/cast.h"
#include "harness/actor/director.h"
#include "harness/actor/facts.h"
#include "harness/actor/safety.h"
#include "harness/base/alloc.h"
#include "harness/platform/clock.h"
#include "harness/platform/process.h"

static const struct channel closed = {.in = -1, .out = -1};
static struct actor *actors; /* oldest first, so that a parent is reaped before its child */
static int64_t slowest_call_us;

static struct actor *enlist(struct actor model)
{
	struct actor **link = &actors;

	while (*link)
		link = &(*link)->next;
	*link = allocate(1, sizeof(model));
	**link = model;
	return *link;
}

static void hang_up(struct actor *actor)
{
	channel_close(&actor->channel);
	channel_close(&actor->spare);
}

enum arrival { ARRIVED, NOT_YET, HUNG_UP };

static enum arrival receive(struct actor *actor, struct message *message, int64_t until, bool vital)
{
	while (!channel_take(&actor->channel, message)) {
		if (actor->dead)
			return HUNG_UP;
		if (!await_readable(actor->channel.in, until, vital))
			return NOT_YET;
		if (!channel_fill(&actor->channel))
			return HUNG_UP;
	}
	renew_deadline();
	return ARRIVED;
}

struct answer await_answer(struct actor *actor, const char *doing)
{
	struct message message;
	enum arrival arrival = receive(actor, &message, monotonic_ms() + patience_ms(), false);

	if (arrival != ARRIVED)
		conclude(UNRESOLVED, "%s %s while %s", actor->name,
			 arrival == NOT_YET ? "hung" : "died", doing);
	return *(const struct answer *)message.body;
}

struct answer command(struct actor *actor, enum order order, const char *doing)
{
	channel_send(&actor->channel, (int)order, NULL, 0);
	return await_answer(actor, doing);
}

static struct actor *start(const struct identity *role, const char *name, bool with_spare)
{
	bool switches = able(NEEDS_IDENTITIES) && (role != INVOKER || facts.target != &host_target);
	struct channel far, far_spare = closed;
	struct actor *actor = enlist((struct actor){.name = name,
						    .role = role,
						    .identity = switches ? role : NULL,
						    .uid = switches ? role->uid : geteuid(),
						    .gid = switches ? role->gid : getegid(),
						    .dead = true,
						    .channel = closed,
						    .spare = closed});

	if (!channel_pair(&actor->channel, &far) ||
	    (with_spare && !channel_pair(&actor->spare, &far_spare)) || (actor->pid = fork()) < 0)
		conclude(UNRESOLVED, "cannot start %s: %s", name, strerror(errno));
	if (actor->pid == 0) {
		director_leave_child();
		for (const struct actor *other = actors; other; other = other->next) {
			channel_disown(&other->channel);
			channel_disown(&other->spare);
		}
		become_actor(&far, &far_spare, actor->identity, role == INVOKER);
	}
	actor->dead = false;
	channel_close(&far);
	channel_close(&far_spare);

	struct answer ready = await_answer(actor, "starting");

	if (ready.error)
		conclude(UNRESOLVED, "cannot become %s: %s", name, ready.cause);
	return actor;
}

struct actor *spawn_as(const struct identity *role, const char *name)
{
	return start(role, name, false);
}

struct actor *spawn(const char *name)
{
	return start(USER, name, false);
}

struct actor *spawn_parent(const char *name)
{
	return start(USER, name, true);
}

struct actor *actor_for(const struct identity *role)
{
	struct actor *actor = actors;

	while (actor &&
	       !(actor->resident && actor->role == role && !actor->dead && !actor->pending))
		actor = actor->next;
	if (!actor) {
		actor = spawn_as(role, role->name);
		actor->resident = true;
	}
	return actor;
}

struct actor *add_heir(struct actor *parent, const char *name)
{
	struct actor heir = *parent;

	heir.next = NULL;
	heir.name = name;
	heir.parent = parent;
	heir.channel = parent->spare;
	heir.spare = parent->spare = closed;
	return enlist(heir);
}

static void interrupt_wait(int number)
{
	(void)number;
}

static void mark_dead(pid_t pid)
{
	for (struct actor *actor = actors; actor; actor = actor->next) {
		if (actor->pid == pid) {
			actor->dead = true;
			actor->pending = NULL;
			hang_up(actor);
		}
	}
}

bool send_signal(struct actor *actor, int number)
{
	/* An orphan is waited for by someone else, so its pid may be a stranger's by now. */
	bool is_orphan = actor->parent && actor->parent->dead;

	if (actor->dead || actor->pid <= 0 || (is_orphan && getpgid(actor->pid) != getpgrp())) {
		errno = ESRCH;
		return false;
	}
	for (struct actor *thread = actors; thread && number == SIGKILL; thread = thread->next)
		thread->doomed |= thread->pid == actor->pid;
	return kill(actor->pid, number) == 0;
}

/* In parts, so that a pause of the whole machine does not use up all our patience. */
static int reap_patiently(const struct actor *actor)
{
	enum { PARTS = 4 };
	int64_t part_ms = patience_ms() / PARTS;
	struct timeval part = {(time_t)(part_ms / 1000),
			       (suseconds_t)(part_ms % 1000 * 1000 + 100)};
	int status = 0, parts = 0;

	on_signal(SIGALRM, interrupt_wait, 0);
	setitimer(ITIMER_REAL, &(struct itimerval){.it_interval = part, .it_value = part}, NULL);
	while (parts < PARTS && waitpid(actor->pid, &status, 0) < 0 && errno == EINTR)
		parts++;
	setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
	if (parts == PARTS)
		conclude(UNRESOLVED, "%s does not finish dying", actor->name);
	return status;
}

int await_death(struct actor *actor)
{
	struct actor *parent = actor->parent;
	int status;

	if (parent && !actor->is_thread && !parent->dead && !parent->pending)
		status = command(parent, ORDER_AWAIT_HEIR, "waiting for its child").wait_status;
	else
		status = reap_patiently(actor);
	mark_dead(actor->pid);
	renew_deadline();
	return status;
}

void mind_cause_of_death(const struct actor *actor, int wait_status)
{
	/* No semaphore call sends SIGKILL; the out-of-memory killer or a person did. */
	if (WIFSIGNALED(wait_status) && WTERMSIG(wait_status) == SIGKILL && !actor->doomed)
		conclude(UNRESOLVED, "%s was killed from outside, so nothing can be said",
			 actor->name);
	if (WIFEXITED(wait_status) && WEXITSTATUS(wait_status) == EXIT_TROUBLE)
		conclude(UNRESOLVED, "%s ran out of memory, so nothing can be said", actor->name);
}

/* A dying process applies its semadj and ends its wait a moment before its pipe is closed. */
void mind_unseen_deaths(void)
{
	enum { MOMENT_MS = 25 };

	if (actors && actors->next)
		nap_us(MOMENT_MS * 1000L);
	for (struct actor *actor = actors; actor; actor = actor->next) {
		struct pollfd pipe_end = {.fd = actor->channel.in, .events = POLLIN};

		if (!actor->dead && !actor->doomed && poll(&pipe_end, 1, 0) > 0 &&
		    (pipe_end.revents & POLLHUP))
			mind_cause_of_death(actor, await_death(actor));
	}
}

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

/* They are not waited for: one that is stuck in the kernel must not hold up the rest. */
void dismiss_busy_actors(void)
{
	for (struct actor *actor = actors; actor; actor = actor->next)
		if (actor->pending)
			send_signal(actor, SIGKILL);
}

void dismiss_all_actors(void)
{
	for (struct actor *actor = actors; actor; actor = actor->next)
		send_signal(actor, SIGKILL);
	for (struct actor *actor = actors; actor; actor = actor->next) {
		if (!actor->dead) {
			reap(actor->pid);
			mark_dead(actor->pid);
		}
	}
}

void forget_dead_actors(void)
{
	for (struct actor **link = &actors, *actor; (actor = *link);) {
		if (actor->dead) {
			*link = actor->next;
			free(actor);
		} else {
			link = &actor->next;
		}
	}
}
