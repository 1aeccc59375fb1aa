/*
 * What an assertion has made and must not leave behind. A director keeps a ledger, and where its
 * sets are in the runner's own namespace, the runner keeps a copy in case the director dies.
 */
#pragma once

#include "harness/actor/call.h"
#include "harness/os/identity.h"

/* Why an id may name another program's set after all. */
enum doubt {
	NO_DOUBT,
	REMOVAL_UNANSWERED, /* the id may have been given out again */
	NOT_DUE,	    /* semget should have made no set: it has, or it gave a wrong id */
};

struct made_set {
	int id;
	key_t key;
	int nsems;
	const struct identity *maker;
	enum doubt doubt;
};

struct ledger {
	struct made_set *sets;
	size_t count;
	int unanswered;	   /* calls that may have made a set whose id nobody knows */
	char scratch[256]; /* a folder, or "" */
};

/* A call that may make or remove a set is entered twice: before it starts, and when it returns. */
struct ledger_entry {
	enum { NO_ENTRY, MAKING, MADE, NOT_MADE, REMOVING, GONE, KEPT } news;
	struct made_set set;
};

extern struct ledger own_ledger;

/* A pipe that takes entries to the runner. It is -1 where ids mean nothing to the runner. */
extern int runners_ledger;

struct ledger_entry entry_before(const struct identity *caller, const struct call *call);
struct ledger_entry entry_after(struct ledger_entry before, const struct result *result);
void ledger_enter(struct ledger *ledger, const struct ledger_entry *entry);
const struct made_set *ledger_find(const struct ledger *ledger, int id);

/* Only a key that was found unused may make or open a set. */
void claim_key(key_t key);
bool key_is_claimed(key_t key);
void release_keys(void);

/* These are in removal.c. The first removes all that own_ledger lists, and warns of what stays. */
void remove_own_sets(void);
void disown_set(int id);
