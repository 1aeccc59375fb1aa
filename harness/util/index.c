#include "harness/util/index.h"

#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"

uint32_t hash_of(const char *text)
{
	uint32_t hash = 2166136261u;

	for (; *text; text++)
		hash = (hash ^ (unsigned char)*text) * 16777619u;
	return hash;
}

static size_t *slot_for(const struct index *index, const char *key)
{
	uint32_t hash = hash_of(key);

	for (size_t i = hash ^ hash >> 16;; i++) {
		size_t *slot = &index->slots[i & (index->slot_count - 1)];

		if (!*slot || strcmp(index->keys[*slot - 1], key) == 0)
			return slot;
	}
}

size_t index_of(struct index *index, const char *key)
{
	if (2 * index->count >= index->slot_count) {
		free(index->slots);
		index->slot_count = index->slot_count ? 2 * index->slot_count : 16;
		index->slots = allocate(index->slot_count, sizeof(*index->slots));
		for (size_t i = 0; i < index->count; i++)
			*slot_for(index, index->keys[i]) = i + 1;
	}

	size_t *slot = slot_for(index, key);

	if (!*slot) {
		index->keys = grow(index->keys, index->count, sizeof(*index->keys));
		index->keys[index->count++] = duplicate_text(key);
		*slot = index->count;
	}
	return *slot - 1;
}

size_t index_find(const struct index *index, const char *key)
{
	size_t number = index->count ? *slot_for(index, key) : 0;

	return number ? number - 1 : index->count;
}

void index_free(struct index *index)
{
	for (size_t i = 0; i < index->count; i++)
		free(index->keys[i]);
	free(index->keys);
	free(index->slots);
	*index = (struct index){0};
}

const char *intern(const char *text)
{
	static struct index copies;
	size_t number = index_of(&copies, text);

	return copies.keys[number];
}
