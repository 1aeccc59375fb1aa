/* Everything that an assertion's actors did, in order. It is the message when something fails. */
#pragma once

#include <stdint.h>

#include "harness/actor/call.h"
#include "harness/util/buffer.h"

enum step_kind {
	STEP_CALL,   /* made, and waited for */
	STEP_BEGIN,  /* made, and left blocked */
	STEP_FINISH, /* the end of the actor's STEP_BEGIN, whose call it repeats */
	STEP_REPEAT, /* made over and over from here on; it too has a STEP_FINISH */
	STEP_SIGNAL, /* `number` is the signal; FATAL_SIGNAL and SIGKILL end the actor */
	STEP_EXIT,
	STEP_QUICK_EXIT,
	STEP_FORK,   /* the actor is the new child */
	STEP_THREAD, /* the actor is the new thread */
	STEP_THREAD_END,
	STEP_EXEC,
	STEP_RESTART_CALLS,
	STEP_NEW_NAMESPACE,
	STEP_NEXT_SECOND,
	STEP_UMASK,  /* `number` is the mask of all actors started later; it is 0 before */
	STEP_NOTE,   /* words for the reader */
	STEP_OPAQUE, /* words for what the steps do not show, so they cannot be replayed */
};

struct step {
	enum step_kind kind;
	struct actor *actor;
	struct call call; /* its data belongs to the step, as do the result's values */
	struct result result;
	int number;
	char *text;
	time_t earliest, latest; /* a timestamp that the call set must lie between these */
	int64_t began_us, ended_us;
	bool recorded;
};

/* The parts of a result that can be compared with a number. */
enum field {
	FIELD_RETURN,
	FIELD_UID,
	FIELD_GID,
	FIELD_CUID,
	FIELD_CGID,
	FIELD_MODE,   /* its low nine bits */
	FIELD_ACCESS, /* the six of those that grant something */
	FIELD_NSEMS,
	FIELD_OTIME,
	FIELD_CTIME,
	FIELD_WHOLE_MODE, /* this and the key are promised by Linux alone */
	FIELD_KEY,
};

struct expectation {
	enum {
		EXPECT_EQUAL,	  /* `field` is `value` */
		EXPECT_UNEQUAL,	  /* the call succeeds, and `field` is not `value` */
		EXPECT_SUCCESS,	  /* it returns 0 or more */
		EXPECT_ERROR,	  /* -1, with errno `value` */
		EXPECT_VALUES,	  /* GETALL gives `values` */
		EXPECT_NOW,	  /* `field` is a time during the step `other` */
		EXPECT_UNCHANGED, /* `field` is as it was in the step `other` */
		EXPECT_BLOCKED,
		EXPECT_NO_OVERRUN,
		EXPECT_INPUT_KEPT, /* the array and the timeout are not written to */
		EXPECT_IN_WORDS,   /* only the text says */
	} kind;
	enum field field;
	long long value;
	const unsigned short *values;
	const struct step *other;
};

struct transcript {
	struct step **steps;
	size_t count;
	const char *file; /* where the assertion last was */
	int line;

	const struct step *failed; /* NULL, or the step that did not meet `expectation` */
	struct expectation expectation;
	struct buffer complaint; /* the same in words, in lines */
};

extern struct transcript transcript;

struct step *new_step(enum step_kind kind, struct actor *actor, const struct call *call);
const struct step *record(struct step *step);
void discard(struct step *step); /* frees one, unless it was recorded */
void record_event(enum step_kind kind, struct actor *actor, int number);
void note(const char *format, ...) PRINTF_LIKE(1, 2);
void note_opaque(const char *format, ...) PRINTF_LIKE(1, 2);
void transcript_clear(void);

void mark_place(const char *file, int line);

/* The first step that can bear on the end: before it, all sets were removed again. */
size_t transcript_relevant_start(void);
void transcript_write(struct buffer *text, bool whole);
