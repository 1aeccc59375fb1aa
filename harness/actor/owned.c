#include "harness/actor/owned.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ipc.h>

#include "harness/util/alloc.h"

struct owned we_own;
int runners_copy = -1;

static struct claim {
	const struct facility *facility;
	key_t key;
} * claims;
static size_t claim_count;

static struct owned_object *with_id(const struct owned *owned, const struct facility *facility,
				    int id)
{
	for (size_t i = owned->count; i-- > 0;)
		if (owned->objects[i].facility == facility && owned->objects[i].id == id)
			return &owned->objects[i];
	return NULL;
}

static struct owned_object *with_key(const struct owned *owned, const struct facility *facility,
				     key_t key)
{
	for (size_t i = 0; key != IPC_PRIVATE && i < owned->count; i++)
		if (owned->objects[i].facility == facility && owned->objects[i].key == key)
			return &owned->objects[i];
	return NULL;
}

const struct owned_object *owned_with_id(const struct facility *facility, int id)
{
	return with_id(&we_own, facility, id);
}

const struct owned_object *object_of(const struct call *call)
{
	return takes(call, KIND_ID) ? owned_with_id(call->form->facility, id_of(call)) : NULL;
}

static void add(struct owned *owned, struct owned_object object)
{
	struct owned_object *rival = with_key(owned, object.facility, object.key);

	/* Of two ids from a race for one key, either may be the wrong one. */
	if (rival && !object.doubt)
		rival->doubt = object.doubt = NOT_DUE;
	owned->objects = grow(owned->objects, owned->count, sizeof(object));
	owned->objects[owned->count++] = object;
}

void enter_change(struct owned *owned, const struct owned_entry *entry)
{
	struct owned_object *object =
		entry->change ? with_id(owned, entry->object.facility, entry->object.id) : NULL;

	switch (entry->change) {
	case NO_CHANGE:
		break;
	case MAKING:
		owned->unanswered++;
		owned->last_asked = entry->object.facility;
		break;
	case MADE:
		if (!object)
			add(owned, entry->object);
		else if (object->doubt == REMOVAL_UNANSWERED && !entry->object.doubt)
			*object = entry->object;
		owned->unanswered--;
		break;
	case NOT_MADE:
		owned->unanswered--;
		break;
	case REMOVING:
	case KEPT:
		if (object)
			object->doubt = entry->change == REMOVING ? REMOVAL_UNANSWERED : NO_DOUBT;
		break;
	case GONE:
		if (object)
			memmove(object, object + 1,
				(--owned->count - (size_t)(object - owned->objects)) *
					sizeof(*object));
		break;
	}
}

bool key_is_claimed(const struct facility *facility, key_t key)
{
	for (size_t i = claim_count; i-- > 0;)
		if (claims[i].facility == facility && claims[i].key == key)
			return true;
	return key == IPC_PRIVATE;
}

void claim_key(const struct facility *facility, key_t key)
{
	if (key_is_claimed(facility, key))
		return;
	claims = grow(claims, claim_count, sizeof(*claims));
	claims[claim_count++] = (struct claim){facility, key};
}

void release_keys(void)
{
	free(claims);
	claims = NULL;
	claim_count = 0;
}

struct owned_entry entry_before(const struct identity *caller, const struct call *call)
{
	const struct facility *facility = call->form->facility;
	struct owned_entry entry = {NO_CHANGE, {facility, id_of(call), .maker = caller}};
	key_t key = (key_t)number_of(call, KIND_KEY);
	long size = (long)number_of(call, KIND_SIZE);

	if (does(call, REMOVES))
		entry.change = REMOVING;
	if (!does(call, GETS) || !key_is_claimed(facility, key))
		return entry;

	bool exists = with_key(&we_own, facility, key) != NULL;

	/* A faulty system may create unasked, or twice for one key. */
	if (asks_to_create(call) || (!exists && size > 0)) {
		entry.change = MAKING;
		entry.object.key = key;
		entry.object.size = size > 0 ? size : 0;
		entry.object.doubt = asks_to_create(call) && !exists ? NO_DOUBT : NOT_DUE;
	}
	return entry;
}

struct owned_entry entry_after(struct owned_entry before, const struct result *result)
{
	struct owned_entry entry = before;

	if (result->ending != RETURNED)
		entry.change = NO_CHANGE;
	if (entry.change == REMOVING)
		entry.change = result->value.number >= 0 ? GONE : KEPT;
	if (entry.change == MAKING) {
		entry.change = result->value.number >= 0 ? MADE : NOT_MADE;
		entry.object.id = (int)result->value.number;
	}
	return entry;
}
