#include "harness/actor/life.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "harness/actor/director.h"

static void await_end(struct actor *actor)
{
	if (!actor->is_thread) {
		mind_cause_of_death(actor, await_death(actor));
		return;
	}

	struct answer joined = command(actor->parent, ORDER_AWAIT_HEIR, "waiting for its thread");

	if (joined.error)
		conclude(UNRESOLVED, "cannot wait for %s: %s", actor->name, joined.cause);
	actor->dead = true;
}

static void end_by(struct actor *actor, enum order order, enum step_kind kind)
{
	if (actor->dead || actor->pending)
		conclude(UNRESOLVED, "%s is in no state to exit", actor->name);
	if (kind == STEP_THREAD_END)
		channel_close(&actor->channel);
	else
		channel_send(&actor->channel, (int)order, NULL, 0);
	record_event(kind, actor, 0);
	await_end(actor);
}

void exit_actor(struct actor *actor)
{
	end_by(actor, ORDER_EXIT, actor->is_thread ? STEP_THREAD_END : STEP_EXIT);
}

void quick_exit_actor(struct actor *actor)
{
	end_by(actor, ORDER_QUICK_EXIT, STEP_QUICK_EXIT);
}

void signal_actor(struct actor *actor, int number)
{
	record_event(STEP_SIGNAL, actor, number);
	if (!send_signal(actor, number))
		conclude(UNRESOLVED, "cannot signal %s: %s", actor->name, strerror(errno));
	if (number == SIGKILL || number == FATAL_SIGNAL)
		await_end(actor);
}

void kill_unwaited(struct actor *actor)
{
	note_opaque("%s is sent SIGKILL, and nobody waits for it", actor->name);
	if (!send_signal(actor, SIGKILL))
		conclude(UNRESOLVED, "cannot kill %s", actor->name);
}

static struct actor *heir_of(struct actor *parent, const char *name, bool is_thread)
{
	struct answer made = command(parent, is_thread ? ORDER_THREAD : ORDER_FORK, "dividing");

	if (made.error && is_thread)
		conclude(UNTESTED, "needs threads, and pthread_create gives \"%s\"", made.cause);
	if (made.error)
		conclude(UNRESOLVED, "%s cannot fork: %s", parent->name, made.cause);

	struct actor *heir = add_heir(parent, name);

	heir->is_thread = is_thread;
	heir->pid = await_answer(heir, "starting").pid;
	record_event(is_thread ? STEP_THREAD : STEP_FORK, heir, 0);
	return heir;
}

struct actor *fork_actor(struct actor *parent, const char *name)
{
	return heir_of(parent, name, false);
}

struct actor *thread_of(struct actor *parent, const char *name)
{
	return heir_of(parent, name, true);
}

void exec_actor(struct actor *actor)
{
	struct answer resumed = command(actor, ORDER_EXEC, "calling exec");

	if (resumed.error)
		conclude(
			UNTESTED,
			"needs to exec its own file, which gives \"%s\"; an emulator needs binfmt_misc for that",
			resumed.cause);
	record_event(STEP_EXEC, actor, 0);
}

void use_umask(mode_t mask)
{
	umask(mask);
	record_event(STEP_UMASK, NULL, (int)mask);
}

void restart_calls(struct actor *actor)
{
	command(actor, ORDER_RESTART_CALLS, "setting SA_RESTART");
	record_event(STEP_RESTART_CALLS, actor, 0);
}

void enter_new_namespace(struct actor *actor)
{
	struct answer entered = command(actor, ORDER_NEW_NAMESPACE, "entering a namespace");

	if (entered.error)
		conclude(UNTESTED, "needs a second IPC namespace, and unshare gives \"%s\"",
			 entered.cause);
	actor->has_left_namespace = true;
	record_event(STEP_NEW_NAMESPACE, actor, 0);
}
