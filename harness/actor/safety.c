#include "harness/actor/safety.h"

#include <string.h>

#include "harness/actor/cast.h"
#include "harness/actor/describe.h"
#include "harness/actor/director.h"
#include "harness/actor/facts.h"

static const struct sembuf futile_ops[] = {{0, 0, IPC_NOWAIT}, {0, -1, IPC_NOWAIT}};

struct call futile_semop(int id)
{
	return SEMOP_ARRAY(id, futile_ops, COUNT_OF(futile_ops));
}

static bool only_reads(const struct call *call)
{
	static const int commands[] = {GETVAL, GETALL, GETPID, GETNCNT, GETZCNT};

	for (size_t i = 0; i < COUNT_OF(commands); i++)
		if (is_command(call, commands[i]))
			return true;
	return fills_status(call) || fills_info(call) || call->function == CALL_FTOK;
}

static bool is_futile(const struct actor *actor, const struct call *call)
{
	if (is_semop(call))
		return call->count == COUNT_OF(futile_ops) &&
		       memcmp(call->data, futile_ops, sizeof(futile_ops)) == 0;
	return actor->identity == NOBODY &&
	       (is_command(call, IPC_SET) || is_command(call, IPC_RMID));
}

bool could_change_a_set(const struct actor *actor, const struct call *call)
{
	return call->id >= 0 && !only_reads(call) && !is_futile(actor, call);
}

static const char *risk_in_semget(const struct actor *actor, const struct call *call)
{
	bool asks_only = call->key != IPC_PRIVATE && call->nsems == 0 && call->flags == 0;
	bool may_create = entry_before(actor->role, call).news == MAKING;
	long most = facts.limits[LIMIT_SEMMSL].value;

	if (!asks_only && !key_is_claimed(call->key))
		return "its key was not found unused";
	if (able(NEEDS_NAMESPACE) || !may_create)
		return NULL;
	if (facts.ids_mislead)
		return "semget has given the id of an older set for a new one here";
	/* macOS allows more, and counts what IPC_RMID frees by the 16 bits of sem_nsems. */
	if (call->nsems > LARGEST_SHARED_SET && call->nsems <= most)
		return "the system might not free so large a set";
	return NULL;
}

static const char *risk_in(const struct actor *actor, const struct call *call)
{
	const struct made_set *set = ledger_find(&own_ledger, call->id);

	if (call->function == CALL_SEMGET)
		return risk_in_semget(actor, call);
	if (able(NEEDS_NAMESPACE) || !could_change_a_set(actor, call))
		return NULL;
	if (!set || set->doubt || actor->has_left_namespace)
		return "that id may name another program's set";
	return NULL;
}

void insist_on_safety(const struct actor *actor, const struct call *call)
{
	const char *risk = risk_in(actor, call);
	struct buffer text = {0};

	if (!risk)
		return;
	describe_call(&text, call);
	conclude(UNRESOLVED, "%s is not tried, since %s", text.data, risk);
}
