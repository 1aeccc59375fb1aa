#include "harness/actor/ledger.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "harness/actor/actor.h"
#include "harness/actor/cast.h"
#include "harness/actor/describe.h"
#include "harness/actor/director.h"
#include "harness/actor/facts.h"
#include "harness/base/alloc.h"

struct ledger own_ledger;

static key_t *claimed;
static size_t claimed_count;

const struct made_set *ledger_find(const struct ledger *ledger, int id)
{
	for (size_t i = ledger->count; i-- > 0;)
		if (ledger->sets[i].id == id)
			return &ledger->sets[i];
	return NULL;
}

void ledger_add(struct ledger *ledger, const struct made_set *set)
{
	ledger->sets = grow(ledger->sets, ledger->count, sizeof(*set));
	ledger->sets[ledger->count++] = *set;
}

void ledger_drop(struct ledger *ledger, int id)
{
	const struct made_set *set = ledger_find(ledger, id);

	if (!set)
		return;

	size_t index = (size_t)(set - ledger->sets);

	memmove(&ledger->sets[index], set + 1, (--ledger->count - index) * sizeof(*set));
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

static bool may_have_created(const struct call *call)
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

static void forget(int id)
{
	ledger_drop(&own_ledger, id);
	if (!able(NEEDS_NAMESPACE))
		tell_runner(EVENT_SET_GONE, &id, sizeof(id));
}

void ledger_notice(const struct identity *caller, const struct call *call,
		   const struct result *result)
{
	if (result->ending != RETURNED || result->value < 0)
		return;
	if (is_command(call, IPC_RMID))
		forget(call->id);
	if (call->function != CALL_SEMGET || !may_have_created(call) ||
	    ledger_find(&own_ledger, (int)result->value))
		return;

	struct made_set set = {(int)result->value, call->key, call->nsems > 0 ? call->nsems : 0,
			       caller};

	ledger_add(&own_ledger, &set);
	if (!able(NEEDS_NAMESPACE))
		tell_runner(EVENT_SET_MADE, &set, sizeof(set));
}

/* The maker can always remove a set, unless that is this system's fault. */
static struct step *try_to_remove(struct made_set set)
{
	const struct identity *const others[] = {OWNER, ROOT_FOR_CONTROL, INVOKER};
	struct step *step = ask(actor_for(set.maker), SEMCTL(set.id, 0, IPC_RMID));

	for (size_t i = 0; i < COUNT_OF(others) && step->result.error == EPERM; i++) {
		if (others[i] == ROOT_FOR_CONTROL && !able(NEEDS_CONTROL_PRIVILEGE))
			continue;
		discard(step);
		step = ask(actor_for(others[i]), SEMCTL(set.id, 0, IPC_RMID));
	}
	return step;
}

void remove_own_sets(void)
{
	while (own_ledger.count > 0) {
		struct made_set set = own_ledger.sets[own_ledger.count - 1];
		struct step *step = try_to_remove(set);
		struct buffer text = {0};

		if (ledger_find(&own_ledger, set.id)) {
			forget(set.id);
			if (step->result.error != EINVAL && !able(NEEDS_NAMESPACE)) {
				buffer_printf(&text, "set %d could not be removed: ", set.id);
				describe_step(&text, step);
				tell_runner(EVENT_WARNING, text.data, text.length + 1);
			}
		}
		if (own_ledger.count % 256 == 255)
			renew_deadline();
		buffer_free(&text);
		discard(step);
	}
}
