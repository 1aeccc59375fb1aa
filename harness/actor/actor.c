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
#include "harness/os/clock.h"
#include "harness/os/process.h"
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
