/* A replay while it runs: what the files that make one share. */
#pragma once

#include "harness/actor/ask.h"
#include "harness/diagnose/replay.h"

#define NO_ROOM "the system has no room left"

enum { MOST_OBJECTS = 64 };
typedef uint64_t object_mask; /* a bit for each */

/* Its index is its thread, to the model. */
struct process {
	const char *name; /* in the steps that were given */
	struct actor *actor;
	struct ipc_caller caller;
	bool has_called;
};

struct object {
	const char *name; /* or NULL */
	int id, model_id;
	key_t key;
	long size;
	const struct identity *maker;
	bool live, is_new;
	bool contents_unknown; /* none were promised, and none could be set yet */
};

struct replay_state {
	struct replay *replay;
	struct bindings bindings;
	struct process processes[MOST_PROCESSES];
	struct object objects[MOST_OBJECTS];
	size_t process_count, object_count;
	struct outcomes *outcomes;
	bool marks_actors; /* the steps leave them unfit for another replay */
	bool cannot_count; /* waiters, so only time can tell that they have begun */

	feature_set beyond_scope;
	feature_set history;  /* the lasting features so far */
	feature_set features; /* of the present step, with those */
	unsigned overlooked;  /* a bit for each symptom */

	/* The model's clock counts the steps made, so each timestamp names the step that set it. */
	struct step **made;
	time_t now;
};

/* processes.c. A process starts when it is first needed. For a fork or thread, it is the parent. */
void begin_processes(struct replay_state *state, const struct steps *steps);
void end_processes(struct replay_state *state);
struct process *process_for(struct replay_state *state, const struct step *step);
uint64_t threads_with(const struct replay_state *state, const struct process *process);
const char *obstacle_to(struct replay_state *state, const struct process *process,
			const struct step *step); /* or NULL */
struct step *make_event(struct replay_state *state, struct actor *actor, const struct step *event);

/*
 * judge.c. The outcomes of the mask that allow a step's result; if there is none, the replay's
 * divergence says why. One ends a process's call, and the other only reads.
 */
outcome_mask judge_ending(struct replay_state *state, outcome_mask mask,
			  const struct process *process, struct step *step);
outcome_mask judge_reading(struct replay_state *state, outcome_mask mask,
			   const struct ipc_caller *reader, const struct object *object,
			   struct step *step);

/* Where the model has no say, by what the given step expects. False if that cannot be told. */
bool judge_as_stated(struct replay_state *state, const struct step *given, struct step *made);

/* reading.c. The same for what can be read of an object, with a bit for each aspect wanted. */
outcome_mask read_object(struct replay_state *state, outcome_mask mask, const struct object *object,
			 unsigned aspects);
bool can_count_waiters(const struct replay_state *state, const struct object *object,
		       const struct call *wait);
struct result status_in_model(const struct replay_state *state, outcome_mask mask,
			      const struct object *object);
struct ipc_caller caller_here(const struct identity *identity);

/* polling.c. Follows waiters and reads those objects until an outcome fits them. */
enum replay_end poll_until_agreed(struct replay_state *state, object_mask objects,
				  int least_rounds);
