#include "harness/actor/actor.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/actor/conclusion.h"
#include "harness/actor/deadline.h"
#include "harness/actor/system.h"
#include "harness/os/clock.h"
#include "harness/os/process.h"
#include "harness/step/symbols.h"
#include "harness/util/alloc.h"

static const struct channel closed = {.in = -1, .out = -1};
static struct actor *actors; /* oldest first, so that a parent is reaped before its child */

static struct actor *enlist(struct actor model)
{
	struct actor **link = &actors;

	while (*link)
		link = &(*link)->next;
	*link = allocate(1, sizeof(model));
	**link = model;
	(*link)->next = NULL;
	return *link;
}

static void hang_up(struct actor *actor)
{
	channel_close(&actor->channel);
	channel_close(&actor->spare);
}

enum arrival receive(struct actor *actor, struct message *message, int64_t until, bool vital)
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

static struct actor *actor_named(const char *name)
{
	struct actor *actor = actors;

	while (actor && !same_name(actor->name, name))
		actor = actor->next;
	return actor;
}

struct actor *actor_of(const struct step *step)
{
	return actor_named(step->who);
}

/* Its name is all that a transcript says of its identity, so that must be what it really has. */
static void name_actor(struct actor *actor, const char *wanted)
{
	const struct identity *identity =
		actor->switched || actor->identity == INVOKER ? actor->identity : USER;
	const struct identity *implied = wanted ? identity_of_process(wanted) : NULL;
	struct buffer stem = {0};
	const char *name;
	size_t number = 1;

	if (implied == identity)
		buffer_printf(&stem, "%s", wanted);
	else
		buffer_printf(&stem, implied == USER ? "%s.%s" : "%s", identity->name, wanted);
	while (actor_named(name = numbered_name(stem.data, number)))
		number++;
	actor->name = name;
	buffer_free(&stem);
}

static struct actor *start(const struct identity *identity, const char *name, bool with_spare)
{
	bool switches = able(NEEDS_IDENTITIES) &&
			(identity != INVOKER || the_system.target != &host_target);
	struct channel far, far_spare = closed;
	struct actor *actor = enlist((struct actor){.identity = identity,
						    .switched = switches,
						    .uid = switches ? identity->uid : geteuid(),
						    .gid = switches ? identity->gid : getegid(),
						    .dead = true,
						    .channel = closed,
						    .spare = closed});

	name_actor(actor, name);
	if (!channel_pair(&actor->channel, &far) ||
	    (with_spare && !channel_pair(&actor->spare, &far_spare)) || (actor->pid = fork()) < 0)
		conclude(UNRESOLVED, "cannot start %s: %s", actor->name, strerror(errno));
	if (actor->pid == 0) {
		disown_runner();
		for (const struct actor *other = actors; other; other = other->next) {
			channel_disown(&other->channel);
			channel_disown(&other->spare);
		}
		become_actor(&far, &far_spare, switches ? identity : NULL, identity == INVOKER);
	}
	actor->dead = false;
	channel_close(&far);
	channel_close(&far_spare);

	struct answer ready = await_answer(actor, "starting");

	if (ready.error)
		conclude(UNRESOLVED, "cannot become %s: %s", actor->name, ready.cause);
	return actor;
}

struct actor *spawn_as(const struct identity *identity, const char *name)
{
	struct actor *actor = actors;

	while (actor &&
	       (actor->name || actor->resident || actor->dead || actor->identity != identity))
		actor = actor->next;
	if (!actor)
		return start(identity, name, false);
	name_actor(actor, name);
	return actor;
}

struct actor *spawn(const char *name)
{
	return spawn_as(USER, name);
}

struct actor *spawn_parent_as(const struct identity *identity, const char *name)
{
	return start(identity, name, true);
}

struct actor *spawn_parent(const char *name)
{
	return spawn_parent_as(USER, name);
}

struct actor *resident_actor(const struct identity *identity, const char *name)
{
	struct actor *actor = actors;

	while (actor &&
	       !(actor->resident && actor->identity == identity && !actor->dead && !actor->pending))
		actor = actor->next;
	if (!actor) {
		actor = start(identity, name, false);
		actor->resident = true;
	}
	if (!actor->name)
		name_actor(actor, name);
	return actor;
}

struct actor *actor_for(const struct identity *identity)
{
	return resident_actor(identity, NULL);
}

struct actor *add_offspring(struct actor *parent, const char *name)
{
	struct actor *offspring = enlist(*parent);

	offspring->name = NULL;
	offspring->parent = parent;
	offspring->channel = parent->spare;
	offspring->spare = parent->spare = closed;
	name_actor(offspring, name);
	return offspring;
}

void bind_actors(struct bindings *bindings)
{
	for (const struct actor *actor = actors; actor; actor = actor->next)
		if (actor->name && !actor->is_thread)
			bind_symbol(bindings, KIND_PID, actor->name, actor->pid);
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
		status =
			command(parent, ORDER_AWAIT_OFFSPRING, "waiting for its child").wait_status;
	else
		status = reap_patiently(actor);
	mark_dead(actor->pid);
	renew_deadline();
	return status;
}

void rule_out_outside_death(const struct actor *actor, int wait_status)
{
	/* No IPC call sends SIGKILL; the out-of-memory killer or a person did. */
	if (WIFSIGNALED(wait_status) && WTERMSIG(wait_status) == SIGKILL && !actor->doomed)
		conclude(UNRESOLVED, "%s was killed from outside, so nothing can be said",
			 actor->name);
	if (WIFEXITED(wait_status) && WEXITSTATUS(wait_status) == EXIT_TROUBLE)
		conclude(UNRESOLVED, "%s ran out of memory, so nothing can be said", actor->name);
}

/* A dying process applies its semadj and ends its wait a moment before its pipe is closed. */
void rule_out_unseen_deaths(void)
{
	enum { MOMENT_MS = 25 };

	if (actors && actors->next)
		nap_us(MOMENT_MS * 1000L);
	for (struct actor *actor = actors; actor; actor = actor->next) {
		struct pollfd pipe_end = {.fd = actor->channel.in, .events = POLLIN};

		if (!actor->dead && !actor->doomed && poll(&pipe_end, 1, 0) > 0 &&
		    (pipe_end.revents & POLLHUP))
			rule_out_outside_death(actor, await_death(actor));
	}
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

void reuse_actors(void)
{
	for (struct actor **link = &actors, *actor; (actor = *link);) {
		if (actor->dead) {
			*link = actor->next;
			free(actor);
		} else {
			actor->name = NULL;
			link = &actor->next;
		}
	}
}
