/* The list of assertions, which feeds the runner, --list, make check and the docs. */
#pragma once

#include "harness/api/entry.h"

/* Every ASSERTION under tests/, and then NULL. harness/api/list-assertions writes it. */
extern const struct assertion *const all_assertions[];

/* In catalogue order: semget, semctl, semop, and then by number. */
size_t catalogue_size(void);
const struct assertion *catalogue_at(size_t index);
const struct assertion *catalogue_find(const char *interface, int number);

size_t catalogue_index(const struct assertion *assertion);

struct assertion_id {
	char text[32]; /* "semop:5" */
};
struct assertion_id id_of_assertion(const struct assertion *assertion);

enum { INTERFACES = 3 };
extern const char *const interface_names[INTERFACES];
