/*
 * A step is who does what, with its result once that is known. Assertions, explore, the shrinker,
 * the journal and the C writer all use this one type. docs/steps.md has its text.
 */
#pragma once

#include <signal.h>
#include <stdint.h>
#include <time.h>

#include "harness/step/call.h"

enum step_kind {
	STEP_CALL,
	STEP_FINISH, /* the end of a call that blocked or was repeated */
	STEP_REPEAT, /* a call, made over and over; its finish counts the successes */

	/* Events. Their call holds only a form and its argument. */
	STEP_EXIT, /* a thread just returns */
	STEP_QUICK_EXIT,
	STEP_KILL,
	STEP_FATAL_SIGNAL,
	STEP_CAUGHT_SIGNAL,
	STEP_IGNORED_SIGNAL,
	STEP_MASKED_SIGNAL,
	STEP_FORK, /* of the new child, as the next is of the new thread */
	STEP_THREAD,
	STEP_EXEC,
	STEP_RESTART_CALLS,
	STEP_NEW_NAMESPACE,

	/* Events of nobody's. */
	STEP_NEXT_SECOND,
	STEP_UMASK, /* of the processes that start later; it is 0 before */

	/* Text. */
	STEP_NOTE,
	STEP_OPAQUE, /* what no step can say, so that the steps cannot be replayed */
};

enum {
	FATAL_SIGNAL = SIGUSR2,
	CAUGHT_SIGNAL = SIGUSR1,
	IGNORED_SIGNAL = SIGHUP,
	MASKED_SIGNAL = SIGALRM,
};

enum expected {
	EXPECT_EQUAL,	/* it succeeds, and `field` is `value` */
	EXPECT_UNEQUAL, /* it succeeds, and returns anything but `value` */
	EXPECT_ERROR,	/* -1, with errno `value` */
	EXPECT_LIST,
	EXPECT_IN_WORDS,
	EXPECT_SUCCESS,
	EXPECT_BLOCKED,
	EXPECT_NO_OVERRUN,
	EXPECT_INPUT_KEPT,
	EXPECTATION_KINDS
};

struct expectation {
	enum expected kind;
	int field;
	struct value value;
	struct list list;
	const char *words;
};

/* Its names and words are interned, and it owns the rest. */
struct step {
	enum step_kind kind;
	const char *who;     /* a process or thread, whose name gives its identity; or NULL */
	const char *creates; /* the name for the id that it returns, or NULL */
	struct call call;
	struct result result;
	struct expectation *expected; /* if the result is wrong: any one of these would do */
	size_t expected_count;
	const char *words; /* STEP_NOTE and STEP_OPAQUE */

	/* These are no part of its text. */
	time_t earliest, latest; /* a timestamp that it set must lie between these */
	int64_t began_us, ended_us;
	unsigned long line; /* that it was read from */
	bool recorded;	    /* it belongs to the transcript */
};

struct steps {
	struct step **all;
	size_t count;
};

const struct form *event_form(enum step_kind kind); /* its `command` is the signal, if any */
struct step *new_step(enum step_kind kind, const char *who, const struct call *call);
struct step *new_event(enum step_kind kind, const char *who);
struct step *copy_step(const struct step *step);
void free_step(struct step *step);

void add_expectation(struct step *step, struct expectation expectation); /* copies its list */
void clear_expectations(struct step *step);

bool is_call(const struct step *step);
bool ends_process(const struct step *step); /* or thread */
bool succeeded(const struct step *step);
bool failed_with(const struct step *step, int error);
long long field_of(const struct step *step, int field);
int returned(const struct step *step);

void add_step(struct steps *steps, struct step *step); /* which then owns it */
void drop_steps(struct steps *steps, size_t start, size_t count);
void keep_first_steps(struct steps *steps, size_t count);
void insert_step(struct steps *steps, size_t index, struct step *step);
const struct facility *facility_of(const struct steps *steps); /* of its last call, or NULL */
struct steps copy_steps(const struct steps *steps);
void free_steps(struct steps *steps);
