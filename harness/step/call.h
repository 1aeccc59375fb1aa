/* A call as data, and its result. Each owns its list. */
#pragma once

#include "harness/step/form.h"

struct call {
	const struct form *form;
	struct value arguments[MOST_ARGUMENTS];
	struct list list;
	enum oddity oddity;
	size_t room; /* for the items of the result's list */
};

enum ending {
	UNKNOWN_ENDING, /* it was not made yet, or its text does not say */
	RETURNED,
	BLOCKED, /* a later step may have its end */
	HUNG,
	DIED,
};

struct result {
	enum ending ending;
	struct value value;
	int error;	    /* errno, if the value is -1 */
	int waited_ms;	    /* HUNG */
	int signal;	    /* DIED of it, or 0 */
	int signals_caught; /* during the call */
	bool overran;	    /* it wrote past the end of its buffer */
	bool changed_input;
	struct list list;
	unsigned fields_known; /* a bit for each */
	struct value fields[MOST_FIELDS];
};

/* The first argument of a kind. A call that has none reads as 0, and ignores a new one. */
bool takes(const struct call *call, enum kind kind);
struct value argument_of(const struct call *call, enum kind kind);
long long number_of(const struct call *call, enum kind kind);
int id_of(const struct call *call);
struct call with_argument(struct call call, enum kind kind, struct value value);
struct call with_oddity(struct call call, enum oddity oddity);

bool does(const struct call *call, unsigned effects); /* any of them */

void set_field(struct result *result, int field, long long number);
enum kind kind_of_field(const struct form *form, int field);
int field_about(const struct form *form, enum aspect aspect); /* the first, or FIELD_RETURN */

/* One of the values in a call or list: for (size_t i = 0; part_of_call(call, i, &part); i++) */
struct part {
	enum kind kind; /* KIND_NONE where there is nothing */
	struct value *value;
	long long least, most; /* what its C type holds */
};

struct part lone_part(enum kind kind, struct value *value); /* not in a list */
bool part_of_call(const struct call *call, size_t index, struct part *part);
bool part_of_list(const struct shape *shape, const struct list *list, size_t index,
		  struct part *part);
