/*
 * The objects that a test has made and must not leave behind. A test process lists them, and where
 * they are in the runner's own namespace, the runner keeps a copy in case that process dies.
 */
#pragma once

#include "harness/os/identity.h"
#include "harness/step/facility.h"

/* Why an id may name another program's object after all. */
enum doubt {
	NO_DOUBT,
	REMOVAL_UNANSWERED, /* the id may have been given out again */
	NOT_DUE,	    /* the call should have made nothing: it has, or it gave a wrong id */
};

struct owned_object {
	const struct facility *facility;
	int id;
	key_t key;
	long size;
	const struct identity *maker;
	enum doubt doubt;
};

struct owned {
	struct owned_object *objects;
	size_t count;
	int unanswered; /* calls that may have made an object whose id nobody knows */
	const struct facility *last_asked; /* of such a call */
	char scratch[256];		   /* a folder, or "" */
};

/* A call that may make or remove an object is entered twice: before it, and when it returns. */
struct owned_entry {
	enum { NO_CHANGE, MAKING, MADE, NOT_MADE, REMOVING, GONE, KEPT } change;
	struct owned_object object;
};

extern struct owned we_own;

/* A pipe that takes entries to the runner. It is -1 where ids mean nothing to the runner. */
extern int runners_copy;

struct owned_entry entry_before(const struct identity *caller, const struct call *call);
struct owned_entry entry_after(struct owned_entry before, const struct result *result);
void enter_change(struct owned *owned, const struct owned_entry *entry);

/* These look in we_own, and may give NULL. */
const struct owned_object *owned_with_id(const struct facility *facility, int id);
const struct owned_object *object_of(const struct call *call);

/* Only a key that was found unused may make or open an object. */
void claim_key(const struct facility *facility, key_t key);
bool key_is_claimed(const struct facility *facility, key_t key);
void release_keys(void);
