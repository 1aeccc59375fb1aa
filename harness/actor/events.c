#include "harness/actor/events.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "harness/actor/conclusion.h"
#include "harness/actor/deadline.h"
#include "harness/actor/transcript.h"
#include "harness/os/clock.h"

static struct step *record_event(enum step_kind kind, const struct actor *actor)
{
	struct step *step = record(new_event(kind, actor ? actor->name : NULL));

	step->earliest = earliest_now();
	return step;
}

static void await_end(struct actor *actor)
{
	if (!actor->is_thread) {
		rule_out_outside_death(actor, await_death(actor));
		return;
	}

	struct answer joined =
		command(actor->parent, ORDER_AWAIT_OFFSPRING, "waiting for its thread");

	if (joined.error)
		conclude(UNRESOLVED, "cannot wait for %s: %s", actor->name, joined.cause);
	actor->dead = true;
}

static void end_by(struct actor *actor, enum order order, enum step_kind kind)
{
	if (actor->dead || actor->pending)
		conclude(UNRESOLVED, "%s is in no state to exit", actor->name);
	record_event(kind, actor);
	if (actor->is_thread)
		channel_close(&actor->channel);
	else
		channel_send(&actor->channel, (int)order, NULL, 0);
	await_end(actor);
}

void exit_actor(struct actor *actor)
{
	end_by(actor, ORDER_EXIT, STEP_EXIT);
}

void quick_exit_actor(struct actor *actor)
{
	end_by(actor, ORDER_QUICK_EXIT, STEP_QUICK_EXIT);
}

void signal_actor(struct actor *actor, int number)
{
	enum step_kind kind = STEP_KILL;

	while (event_form(kind)->command != number)
		kind++;

	bool is_fatal = ends_process(record_event(kind, actor));

	if (!send_signal(actor, number))
		conclude(UNRESOLVED, "cannot signal %s: %s", actor->name, strerror(errno));
	if (is_fatal)
		await_end(actor);
}

void kill_unwaited(struct actor *actor)
{
	note_opaque("%s is sent SIGKILL, and nobody waits for it", actor->name);
	if (!send_signal(actor, SIGKILL))
		conclude(UNRESOLVED, "cannot kill %s", actor->name);
}

static struct actor *divide(struct actor *parent, const char *name, bool is_thread)
{
	struct answer made = command(parent, is_thread ? ORDER_THREAD : ORDER_FORK, "dividing");

	if (made.error && is_thread)
		conclude(UNTESTED, "needs threads, and pthread_create gives \"%s\"", made.cause);
	if (made.error)
		conclude(UNRESOLVED, "%s cannot fork: %s", parent->name, made.cause);

	struct actor *offspring = add_offspring(parent, name);

	offspring->is_thread = is_thread;
	offspring->pid = await_answer(offspring, "starting").pid;
	record_event(is_thread ? STEP_THREAD : STEP_FORK, offspring)->call.arguments[0] =
		(struct value){parent->pid, .symbol = parent->name};
	return offspring;
}

struct actor *fork_actor(struct actor *parent, const char *name)
{
	return divide(parent, name, false);
}

struct actor *thread_of(struct actor *parent, const char *name)
{
	return divide(parent, name, true);
}

void exec_actor(struct actor *actor)
{
	struct answer resumed = command(actor, ORDER_EXEC, "calling exec");

	if (resumed.error)
		conclude(
			UNTESTED,
			"needs to exec its own file, which gives \"%s\"; an emulator needs binfmt_misc for that",
			resumed.cause);
	record_event(STEP_EXEC, actor);
}

void use_umask(mode_t mask)
{
	umask(mask);
	record_event(STEP_UMASK, NULL)->call.arguments[0] = plain(mask);
}

void restart_calls(struct actor *actor)
{
	command(actor, ORDER_RESTART_CALLS, "setting SA_RESTART");
	record_event(STEP_RESTART_CALLS, actor);
}

void enter_new_namespace(struct actor *actor)
{
	time_t earliest = earliest_now();
	struct answer entered = command(actor, ORDER_NEW_NAMESPACE, "entering a namespace");

	if (entered.error)
		conclude(UNTESTED, "needs a second IPC namespace, and unshare gives \"%s\"",
			 entered.cause);
	actor->has_left_namespace = true;
	record_event(STEP_NEW_NAMESPACE, actor)->earliest = earliest;
}

void await_next_second(void)
{
	record(new_event(STEP_NEXT_SECOND, NULL));
	park_until_next_second();
}
