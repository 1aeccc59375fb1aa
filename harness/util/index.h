/* Numbers strings 0, 1, 2... in the order first seen. An all-zero index is empty and ready. */
#pragma once

#include <stdint.h>

#include "harness/util/common.h"

struct index {
	char **keys; /* copies, by number */
	size_t count;
	size_t *slots; /* a hash table of numbers plus one */
	size_t slot_count;
};

/* A key not seen before gets the number that `count` had. */
size_t index_of(struct index *index, const char *key);
size_t index_find(const struct index *index, const char *key); /* `count` if it is not there */
void index_free(struct index *index);

uint32_t hash_of(const char *text); /* FNV-1a. Journals hold these, so it never changes. */

const char *intern(const char *text); /* a copy that lasts, made once for each text */
