/* The processes and threads of a replay, and what happens to them besides calls. */
#include <sys/stat.h>

#include "harness/actor/events.h"
#include "harness/actor/system.h"
#include "harness/diagnose/replay_state.h"
#include "harness/diagnose/scope.h"
#include "harness/os/clock.h"

static bool is_birth(const struct step *step)
{
	return step->kind == STEP_FORK || step->kind == STEP_THREAD;
}

void begin_processes(struct replay_state *state, const struct steps *steps)
{
	for (size_t i = 0; i < steps->count; i++) {
		enum step_kind kind = steps->all[i]->kind;

		state->marks_actors |= is_birth(steps->all[i]) || kind == STEP_EXEC ||
				       kind == STEP_RESTART_CALLS || kind == STEP_UMASK;
	}
	if (state->marks_actors)
		dismiss_all_actors();
	reuse_actors();
}

void end_processes(struct replay_state *state)
{
	for (size_t i = 0; i < state->process_count; i++) {
		struct actor *actor = state->processes[i].actor;

		if (!state->marks_actors && !actor->dead &&
		    (actor->pending || actor->has_left_namespace)) {
			send_signal(actor, SIGKILL);
			await_death(actor);
		}
	}
	if (!state->marks_actors)
		return;
	dismiss_all_actors();
	umask(0);
}

static struct process *process_named(struct replay_state *state, const char *name)
{
	for (size_t i = 0; i < state->process_count; i++)
		if (same_name(state->processes[i].name, name))
			return &state->processes[i];
	return NULL;
}

static struct process *add_process(struct replay_state *state, const char *name,
				   struct actor *actor)
{
	struct process *process = &state->processes[state->process_count];

	*process = (struct process){name, actor, .caller = caller_here(actor->identity)};
	process->caller.pid = actor->pid;
	process->caller.thread = (int)state->process_count++;
	return process;
}

struct process *process_for(struct replay_state *state, const struct step *step)
{
	const char *name = is_birth(step) ? argument_of(&step->call, KIND_PID).symbol : step->who;
	struct process *process = process_named(state, name);

	if (process || state->process_count == MOST_PROCESSES ||
	    (step->kind != STEP_CALL && !state->marks_actors && !state->replay->needs_every_step))
		return process;

	const struct identity *identity =
		identity_in_scope(identity_of_process(name), the_system.standard);

	return add_process(state, name,
			   state->marks_actors ? spawn_parent_as(identity, name)
					       : spawn_as(identity, name));
}

uint64_t threads_with(const struct replay_state *state, const struct process *process)
{
	uint64_t threads = 0;

	for (size_t i = 0; i < state->process_count; i++)
		if (state->processes[i].caller.pid == process->caller.pid &&
		    !state->processes[i].actor->dead)
			threads |= (uint64_t)1 << i;
	return threads;
}

/* Generated steps lose their point when others are dropped, and an exit costs a fork. */
static bool is_pointless(const struct process *process, const struct step *step)
{
	bool is_harmless_signal = event_form(step->kind)->command && !ends_process(step);

	return !process->has_called || (is_harmless_signal && !process->actor->pending);
}

const char *obstacle_to(struct replay_state *state, const struct process *process,
			const struct step *step)
{
	if (!process || (is_birth(step) && state->process_count == MOST_PROCESSES))
		return "there are too many processes";

	const struct actor *actor = process->actor;

	if (actor->dead || actor->has_left_namespace)
		return actor->dead ? "that process has ended"
				   : "that process has left the namespace";
	if (actor->pending && (is_call(step) || !event_form(step->kind)->command))
		return "that process is still waiting";
	if (is_call(step))
		return NULL;
	if (is_birth(step) && process_named(state, step->who))
		return "that name is taken";
	if (is_birth(step) && actor->spare.in < 0)
		return "a process can have only one fork or thread, which can have none";
	if (actor->is_thread && (step->kind != STEP_EXIT || actor->parent->pending))
		return "a thread can only make calls, and return while its process is not waiting";
	if (step->kind == STEP_EXEC &&
	    (actor->parent || (actor->switched && actor->identity != INVOKER)))
		return "only invoker can exec";
	if (step->kind == STEP_NEW_NAMESPACE && !(process->caller.privileges & PRIVILEGE_CONTROL))
		return "it takes a process with CAP_SYS_ADMIN, such as invoker";
	if (!state->marks_actors && !state->replay->needs_every_step && is_pointless(process, step))
		return "it could show nothing";
	return NULL;
}

struct step *make_event(struct replay_state *state, struct actor *actor, const struct step *event)
{
	switch (event->kind) {
	case STEP_EXIT:
		exit_actor(actor);
		break;
	case STEP_QUICK_EXIT:
		quick_exit_actor(actor);
		break;
	case STEP_FORK:
		add_process(state, event->who, fork_actor(actor, event->who));
		break;
	case STEP_THREAD:
		add_process(state, event->who, thread_of(actor, event->who));
		break;
	case STEP_EXEC:
		exec_actor(actor);
		break;
	case STEP_RESTART_CALLS:
		restart_calls(actor);
		break;
	case STEP_NEW_NAMESPACE:
		enter_new_namespace(actor);
		break;
	default:
		signal_actor(actor, event_form(event->kind)->command);
	}

	struct step *step = transcript.steps.all[transcript.steps.count - 1];

	step->latest = latest_now();
	return step;
}
