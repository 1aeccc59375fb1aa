/* What an assertion has made and must not leave behind. */
#pragma once

#include "harness/actor/call.h"
#include "harness/platform/identity.h"

struct made_set {
	int id;
	key_t key;
	int nsems;
	const struct identity *maker;
};

struct ledger {
	struct made_set *sets;
	size_t count;
	char scratch[256]; /* a folder, or "" */
};

/* A director's own. The runner keeps a copy, in case the director dies. */
extern struct ledger own_ledger;

void ledger_add(struct ledger *ledger, const struct made_set *set);
void ledger_drop(struct ledger *ledger, int id);
const struct made_set *ledger_find(const struct ledger *ledger, int id);

/* Only a key that was found unused may make or open a set. */
void claim_key(key_t key);
bool key_is_claimed(key_t key);
void release_keys(void);

/* Enters whatever a call has made or removed. */
void ledger_notice(const struct identity *caller, const struct call *call,
		   const struct result *result);

/* Removes all that own_ledger lists, and warns the runner of what stays. */
void remove_own_sets(void);
