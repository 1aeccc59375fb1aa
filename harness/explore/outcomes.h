/* Every state that a conforming system could be in, by trying each choice that the model offers. */
#pragma once

#include <stdint.h>

#include "harness/explore/move.h"

enum { MOST_OUTCOMES = 64, NOT_ENDED = -1 };

typedef uint64_t outcome_mask; /* a bit for each */
typedef uint32_t latitude_set; /* the same */

#define LATITUDE(latitude) ((latitude_set)1 << (latitude))

struct outcome {
	struct ipc_system *system;
	struct sem_reply reply;	 /* to the latest call */
	int endings[PLAYERS];	 /* the errno, or 0, of each semop that the latest event ended */
	latitude_set departures; /* the doubtful latitudes without which it cannot be reached */
};

struct outcomes {
	struct outcome all[MOST_OUTCOMES];
	size_t count;
	outcome_mask possible; /* those that nothing seen so far has ruled out */
	latitude_set met;      /* where the latest event gave the model a choice, open or not */
};

enum consequence { A_CALL, AN_INTERRUPT, AN_EXIT, NOTHING };

enum consequence consequence_of(const struct move *move);

struct happening {
	enum consequence kind;
	const struct ipc_caller *caller; /* whose thread is the player's number */
	struct sem_request request;
	time_t now;
	bool (*same_time)(time_t, time_t); /* outcomes that differ in no more are one; or NULL */
};

/* At the model's other latitudes, only the first option is taken. */
struct freedom {
	latitude_set open;
	latitude_set doubtful; /* open too, but to take one is a departure */
};

#define NO_FREEDOM ((struct freedom){0, 0})

/* A limit of 0 is none. The outcomes must be all zeros, or have been in use. */
void outcomes_start(struct outcomes *outcomes, const long limits[LIMITS]);

/* Replaces `after` with all that can follow from `before`. False if there is too much of it. */
bool outcomes_follow(const struct outcomes *before, const struct happening *happening,
		     struct freedom freedom, struct outcomes *after);

/* The first from `index` on that the mask has, or NULL. It moves the index past it. */
const struct outcome *next_outcome(const struct outcomes *outcomes, outcome_mask mask,
				   size_t *index);
const struct outcome *first_outcome(const struct outcomes *outcomes);

/* Those that every possible outcome has, so that the target has surely made them. */
latitude_set certain_departures(const struct outcomes *outcomes);

/* The reply to a command that changes nothing; with no caller, as if to a privileged one. */
struct sem_reply outcome_read(const struct outcome *outcome, const struct ipc_caller *caller,
			      int id, int semnum, int command);
