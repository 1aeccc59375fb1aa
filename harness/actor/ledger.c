#include "harness/actor/ledger.h"

#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"

struct ledger own_ledger;
int runners_ledger = -1;

static key_t *claimed;
static size_t claimed_count;

const struct made_set *ledger_find(const struct ledger *ledger, int id)
{
	for (size_t i = ledger->count; i-- > 0;)
		if (ledger->sets[i].id == id)
			return &ledger->sets[i];
	return NULL;
}

static struct made_set *set_with_key(const struct ledger *ledger, key_t key)
{
	for (size_t i = 0; key != IPC_PRIVATE && i < ledger->count; i++)
		if (ledger->sets[i].key == key)
			return &ledger->sets[i];
	return NULL;
}

static void add(struct ledger *ledger, struct made_set set)
{
	struct made_set *rival = set_with_key(ledger, set.key);

	/* Of two ids from a race for one key, either may be the wrong one. */
	if (rival && !set.doubt)
		rival->doubt = set.doubt = NOT_DUE;
	ledger->sets = grow(ledger->sets, ledger->count, sizeof(set));
	ledger->sets[ledger->count++] = set;
}

void ledger_enter(struct ledger *ledger, const struct ledger_entry *entry)
{
	struct made_set *set = (struct made_set *)ledger_find(ledger, entry->set.id);

	switch (entry->news) {
	case NO_ENTRY:
		break;
	case MAKING:
		ledger->unanswered++;
		break;
	case MADE:
		if (!set)
			add(ledger, entry->set);
		else if (set->doubt == REMOVAL_UNANSWERED && !entry->set.doubt)
			*set = entry->set;
		ledger->unanswered--;
		break;
	case NOT_MADE:
		ledger->unanswered--;
		break;
	case REMOVING:
	case KEPT:
		if (set)
			set->doubt = entry->news == REMOVING ? REMOVAL_UNANSWERED : NO_DOUBT;
		break;
	case GONE:
		if (set)
			memmove(set, set + 1,
				(--ledger->count - (size_t)(set - ledger->sets)) * sizeof(*set));
		break;
	}
}

bool key_is_claimed(key_t key)
{
	for (size_t i = claimed_count; i-- > 0;)
		if (claimed[i] == key)
			return true;
	return key == IPC_PRIVATE;
}

void claim_key(key_t key)
{
	if (key_is_claimed(key))
		return;
	claimed = grow(claimed, claimed_count, sizeof(*claimed));
	claimed[claimed_count++] = key;
}

void release_keys(void)
{
	free(claimed);
	claimed = NULL;
	claimed_count = 0;
}

struct ledger_entry entry_before(const struct identity *caller, const struct call *call)
{
	struct ledger_entry entry = {.news = NO_ENTRY, .set = {.id = call->id, .maker = caller}};

	if (is_command(call, IPC_RMID))
		entry.news = REMOVING;
	if (call->function != CALL_SEMGET || !key_is_claimed(call->key))
		return entry;

	bool asks_to_create = call->key == IPC_PRIVATE || (call->flags & IPC_CREAT);
	bool exists = set_with_key(&own_ledger, call->key) != NULL;

	/* A faulty system may create unasked, or twice for one key. */
	if (asks_to_create || (!exists && call->nsems > 0)) {
		entry.news = MAKING;
		entry.set.key = call->key;
		entry.set.nsems = call->nsems > 0 ? call->nsems : 0;
		entry.set.doubt = asks_to_create && !exists ? NO_DOUBT : NOT_DUE;
	}
	return entry;
}

struct ledger_entry entry_after(struct ledger_entry before, const struct result *result)
{
	struct ledger_entry entry = before;

	if (result->ending != RETURNED)
		entry.news = NO_ENTRY;
	if (entry.news == REMOVING)
		entry.news = result->value >= 0 ? GONE : KEPT;
	if (entry.news == MAKING) {
		entry.news = result->value >= 0 ? MADE : NOT_MADE;
		entry.set.id = (int)result->value;
	}
	return entry;
}
