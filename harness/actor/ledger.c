#include "harness/actor/ledger.h"

#include <stdlib.h>
#include <string.h>

#include "harness/base/alloc.h"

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
		if (!set) {
			ledger->sets = grow(ledger->sets, ledger->count, sizeof(*set));
			ledger->sets[ledger->count++] = entry->set;
		} else if (set->in_doubt) {
			*set = entry->set;
		}
		ledger->unanswered--;
		break;
	case NOT_MADE:
		ledger->unanswered--;
		break;
	case REMOVING:
	case KEPT:
		if (set)
			set->in_doubt = entry->news == REMOVING;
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

static bool may_create(const struct call *call)
{
	if (!key_is_claimed(call->key))
		return false;
	if (call->key == IPC_PRIVATE || (call->flags & IPC_CREAT))
		return true;
	/* A faulty system may create unasked; but a wrong id for an old set may be a stranger's. */
	for (size_t i = 0; i < own_ledger.count; i++)
		if (own_ledger.sets[i].key == call->key)
			return false;
	return call->nsems > 0;
}

struct ledger_entry entry_before(const struct identity *caller, const struct call *call)
{
	struct ledger_entry entry = {.news = NO_ENTRY, .set = {.id = call->id, .maker = caller}};

	if (is_command(call, IPC_RMID))
		entry.news = REMOVING;
	if (call->function == CALL_SEMGET && may_create(call)) {
		entry.news = MAKING;
		entry.set.key = call->key;
		entry.set.nsems = call->nsems > 0 ? call->nsems : 0;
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
