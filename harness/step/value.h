/* The numbers in a step. Each may be written as a symbol, which means the same on every system. */
#pragma once

#include "harness/util/common.h"

/* A value's kind says which symbols it may be, and how it is printed, parsed and shrunk. */
enum kind {
	KIND_NONE,
	KIND_ID,  /* of an object, by the name that its creation gave it */
	KIND_KEY, /* any name, for a key that is unused at first */

	/* These may be a limit. */
	KIND_SIZE,   /* of an object */
	KIND_INDEX,  /* into an object */
	KIND_AMOUNT, /* that an object holds */
	KIND_CHANGE, /* to an amount */
	KIND_LENGTH, /* of a list */

	KIND_UID, /* an identity's name, as is the next */
	KIND_GID,
	KIND_PID,  /* a process's name */
	KIND_TIME, /* `now`, less one for each wait for the next second since then */

	/* These have no symbols. */
	KIND_NUMBER,
	KIND_FLAGS,
	KIND_MODE,
	KIND_BYTE,
	KIND_LIST, /* no value: it marks the place of a call's list */
	KINDS
};

struct value {
	long long number;   /* on this system; for a symbol, once it is resolved */
	const char *symbol; /* NULL if the number stands for itself */
	int offset;	    /* added to the symbol; for an id or a key, the bits to flip */
	bool negated;	    /* the symbol is, before the offset is added */
};

static inline struct value plain(long long number)
{
	return (struct value){.number = number};
}

static inline bool may_be_limit(enum kind kind)
{
	return kind >= KIND_SIZE && kind <= KIND_LENGTH;
}

bool same_name(const char *one, const char *other);    /* either may be NULL */
bool same_value(struct value one, struct value other); /* as written */
struct value value_plus(struct value value, int more);
struct value value_negated(struct value value);

enum { MOST_COLUMNS = 3, LONGEST_LIST = 1 << 17 };

/*
 * A long list is kept short. After an item with `up_to`, the list goes on until it is that long:
 * each item is the one before last, plus the stride that the last three show. So it can repeat,
 * alternate or count.
 */
struct item {
	struct value columns[MOST_COLUMNS];
	struct value up_to;
};

struct list {
	struct item *items;
	size_t count;  /* of those */
	size_t length; /* with all that they stand for */
};

/* From an array of any type, with runs where the list is long. */
typedef long long number_source(const void *array, size_t index, int column);
struct list list_of(const void *array, size_t length, int columns, number_source *number);
struct list list_of_bytes(const void *bytes, size_t length);

void list_add(struct list *list, struct item item);
void list_measure(struct list *list);		    /* after a change to some `up_to` */
void list_resize(struct list *list, size_t length); /* cuts it, or repeats its last item */
struct list list_copy(const struct list *list);
void list_free(struct list *list);
size_t list_first_difference(const struct list *one, const struct list *other);
bool same_numbers(const struct list *one, const struct list *other);

/* for (struct cursor at = {.list = list}; next_numbers(&at);) */
struct cursor {
	const struct list *list;
	long long numbers[MOST_COLUMNS];
	size_t index; /* of those */

	size_t read, items_read, pattern;
	long long before[MOST_COLUMNS], stride[MOST_COLUMNS];
};

bool next_numbers(struct cursor *at);
long long number_at(const struct list *list, size_t index, int column);
