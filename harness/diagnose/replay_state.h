/* A replay while it runs: what replay.c, polling.c, reading.c and judge.c share. */
#pragma once

#include "harness/actor/ask.h"
#include "harness/diagnose/replay.h"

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

	feature_set beyond_scope;
	feature_set history;  /* the lasting features so far */
	feature_set features; /* of the present step, with those */
	unsigned overlooked;  /* a bit for each symptom */

	/* The model's clock counts the steps made, so each timestamp names the step that set it. */
	struct step **made;
	time_t now;
};

/*
 * judge.c. The outcomes of the mask that allow a step's result; if there is none, the replay's
 * divergence says why. One ends a process's call, and the other only reads.
 */
outcome_mask judge_ending(struct replay_state *state, outcome_mask mask,
			  const struct process *process, struct step *step);
outcome_mask judge_reading(struct replay_state *state, outcome_mask mask,
			   const struct ipc_caller *reader, const struct object *object,
			   struct step *step);

/* reading.c. The same for all that can be read of an object, which may be nothing. */
outcome_mask read_object(struct replay_state *state, outcome_mask mask,
			 const struct object *object);
bool can_count_waiters(const struct replay_state *state, const struct object *object,
		       const struct call *wait);
struct result status_in_model(const struct replay_state *state, outcome_mask mask,
			      const struct object *object);
struct ipc_caller caller_here(const struct identity *identity);

/* polling.c. Follows waiters and reads those objects until an outcome fits them. */
enum replay_end poll_until_agreed(struct replay_state *state, object_mask objects,
				  int least_rounds);
