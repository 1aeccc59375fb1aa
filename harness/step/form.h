/*
 * A form is one way to call a function, such as one of its commands. A facility's table of forms is
 * all that printing, parsing, shrinking and writing C know of its calls.
 */
#pragma once

#include "harness/step/value.h"

enum { MOST_ARGUMENTS = 5, MOST_FIELDS = 16 };

struct constant {
	int number;
	const char *name; /* NULL ends a table */
};

/* clang-format off */
#define CONSTANT(name) {name, #name}
/* clang-format on */

/* The items of a list. */
struct shape {
	const char *text; /* with % for each column; NULL for a string of bytes */
	enum kind length; /* KIND_SIZE if there is an item for each part of the object */
	struct {
		enum kind kind;
		long least, most;
	} columns[MOST_COLUMNS];
};

/* What a part of a result tells of. A fault's symptom is the aspect that is wrong. */
enum aspect {
	/* After one of these is wrong, the target's state is in doubt. */
	ABOUT_RESULT,
	ABOUT_PERMISSION,
	ABOUT_CONTENTS,
	ABOUT_WAITERS,
	/* Nothing depends on these. */
	ABOUT_FIRST_CONTENTS,
	ABOUT_PID,
	ABOUT_IDS,
	ABOUT_MODE,
	ABOUT_SIZE,
	ABOUT_USE_TIME,
	ABOUT_CHANGE_TIME,
	ABOUT_CALLERS_MEMORY,
	ASPECTS
};

/* A member of the structure that a call fills in. */
struct field {
	const char *name; /* NULL ends a table */
	enum kind kind;
	enum aspect aspect;
	bool on_request; /* it is printed only where something is expected of it */
};

/* Every table of fields starts with the first of these, and one for IPC_STAT with them all. */
enum {
	FIELD_RETURN,
	FIELD_KEY, /* this and the next are promised by Linux alone */
	FIELD_WHOLE_MODE,
	FIELD_UID,
	FIELD_GID,
	FIELD_CUID,
	FIELD_CGID,
	FIELD_MODE,   /* its low nine bits */
	FIELD_ACCESS, /* the six of those that grant something */
	COMMON_FIELDS
};

/* A facility has one form with each of the first five. */
enum effect {
	GETS = 1 << 0, /* it opens an object or makes one */
	REMOVES = 1 << 1,
	SETS_OWNER = 1 << 2,
	GIVES_STATUS = 1 << 3,
	PEEKS = 1 << 4, /* the plainest call that shows whether an object is there */

	ONLY_READS = 1 << 5,
	MAY_WAIT = 1 << 6,
	GIVES_LIST = 1 << 7,
	USES_CONTENTS = 1 << 8,
	SETS_ALL_CONTENTS = 1 << 9,
	MAY_TIME_OUT = 1 << 10,
	BEYOND_MODEL = 1 << 11,

	CONTROLS = REMOVES | SETS_OWNER,
};

/* What a call may be given in place of a usual argument. */
enum oddity {
	NO_ODDITY,
	THREE_ARGUMENTS, /* it lacks the fourth */
	JUNK_BYTES,	 /* in all of a union or structure that it must ignore */
	BAD_POINTER,	 /* for its array or buffer */
	NULL_TIMEOUT,
	BAD_TIMEOUT_POINTER,
	ODDITIES
};

enum {
	ANY_COMMAND = -0x10000
}; /* of a last form, which takes any number that is none of the others */

struct form {
	const char *text; /* with % for each argument; NULL ends a table */
	enum kind kinds[MOST_ARGUMENTS];
	const struct facility *facility; /* NULL for an event */
	int function, command;		 /* the first is the facility's own number */
	unsigned effects;
	unsigned oddities;	      /* a bit for each that it can have */
	const struct constant *flags; /* the names in its KIND_FLAGS */
	const struct shape *shape;    /* of the list that it takes or gives */
	enum kind returns;	      /* KIND_NONE if that is always 0 */
	enum aspect aspect;	      /* of what it returns, or of its list */
	const struct field *fields;
};
