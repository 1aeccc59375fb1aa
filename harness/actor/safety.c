#include "harness/actor/safety.h"

#include <sys/ipc.h>

#include "harness/actor/conclusion.h"
#include "harness/actor/system.h"
#include "harness/step/text.h"

static void find_risk_in_get(struct buffer *risk, const struct actor *actor,
			     const struct call *call)
{
	const struct facility *facility = call->form->facility;
	key_t key = (key_t)number_of(call, KIND_KEY);
	long long size = number_of(call, KIND_SIZE);
	bool asks_only = key != IPC_PRIVATE && size == 0 && number_of(call, KIND_FLAGS) == 0;

	if (!asks_only && !key_is_claimed(facility, key))
		buffer_printf(risk, "its key was not found unused");
	else if (able(NEEDS_NAMESPACE) || entry_before(actor->identity, call).change != MAKING)
		return;
	else if (the_system.ids_mislead)
		buffer_printf(risk, "%s has given the id of an older %s for a new one here",
			      facility->get_name, facility->noun);
	else if (size > facility->largest_shared_size &&
		 size <= known_limit((enum ipc_limit)(facility->limit_for[KIND_SIZE] - 1)))
		buffer_printf(risk, "the system might not free so large a %s", facility->noun);
}

static void find_risk(struct buffer *risk, const struct actor *actor, const struct call *call)
{
	bool must_be_refused = actor->switched && actor->identity == NOBODY && does(call, CONTROLS);

	if (does(call, GETS))
		find_risk_in_get(risk, actor, call);
	if (able(NEEDS_NAMESPACE) || must_be_refused || !could_change_object(call))
		return;

	const struct owned_object *object = object_of(call);

	if (!object || object->doubt || actor->has_left_namespace)
		buffer_printf(risk, "that id may name another program's %s",
			      call->form->facility->noun);
}

void insist_on_safety(const struct actor *actor, const struct call *call)
{
	struct buffer risk = {0}, text = {0};

	find_risk(&risk, actor, call);
	if (risk.length == 0)
		return;
	print_call(&text, call);
	conclude(UNRESOLVED, "%s is not tried, since %s", text.data, risk.data);
}
