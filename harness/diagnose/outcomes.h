/* Every state that a conforming system could be in, by trying each choice that the model offers. */
#pragma once

#include "harness/step/facility.h"
#include "harness/step/identities.h"

enum { MOST_OUTCOMES = 64, MOST_PROCESSES = 64, NOT_ENDED = -1 };

typedef uint64_t outcome_mask; /* a bit for each */
typedef uint32_t latitude_set; /* the same */
#define LATITUDE(latitude) ((latitude_set)1 << (latitude))

struct outcome {
	struct ipc_system *model;
	struct result result;	     /* of the latest call */
	int endings[MOST_PROCESSES]; /* the errno, or 0, of each call that the latest step ended */
	latitude_set departures;     /* the doubtful latitudes without which it cannot be reached */
};

struct outcomes {
	struct outcome all[MOST_OUTCOMES];
	size_t count;
	outcome_mask possible; /* those that nothing seen so far has ruled out */
	latitude_set met;      /* where the latest step gave the model a choice, open or not */
};

/* A step, with what the model needs besides. */
struct model_step {
	const struct step *step;
	const struct ipc_caller *caller; /* whose thread is below MOST_PROCESSES */
	int id;				 /* the model's, for the object that it names */
	time_t now;
	uint64_t
		other_threads; /* of the caller's process, a bit for each; any may catch a signal */
	bool (*same_time)(time_t, time_t); /* outcomes that differ in no more are one; or NULL */
};

/* At the model's other latitudes, only the first option is taken. */
struct freedom {
	latitude_set open;
	latitude_set doubtful; /* open too, but to take one is a departure */
};

#define NO_FREEDOM ((struct freedom){0, 0})

struct latitude_rule rule_for(enum ipc_latitude latitude);
latitude_set latitudes_that_are(enum allowance allowance, enum standard standard);
struct freedom freedom_under(enum standard standard);

/* A limit of 0 is none. The outcomes must be all zeros, or have been in use. */
void outcomes_start(struct outcomes *outcomes, const long limits[LIMITS]);

/* Replaces `after` with all that can follow from `before`. False if there is too much of it. */
bool outcomes_follow(const struct outcomes *before, const struct model_step *next,
		     struct freedom freedom, struct outcomes *after);

/* The first from `index` on that the mask has, or NULL. It moves the index past it. */
const struct outcome *next_outcome(const struct outcomes *outcomes, outcome_mask mask,
				   size_t *index);
const struct outcome *first_outcome(const struct outcomes *outcomes, outcome_mask mask);

/* Those that every possible outcome has, so that the target has surely made them. */
latitude_set certain_departures(const struct outcomes *outcomes);

/* The result of a call that only reads; with no caller, for a privileged one. */
struct result outcome_read(const struct outcome *outcome, const struct ipc_caller *caller,
			   const struct call *reading, int id);

bool is_exit_to_the_model(const struct step *step);
struct ipc_caller caller_with(const struct identity *identity);
