/* semop, semop:5, semctl:1-11,30, semop{1,3-5} or a test case's path: some of one interface. */
#pragma once

#include "harness/tet/catalogue.h"
#include "harness/tet/test_cases.h"
#include "harness/util/problem.h"

struct selection {
	size_t *indexes; /* into the catalogue, each once, as written; the caller frees it */
	size_t count;
};

/* Every item of the list must match an assertion of the standard. STANDARD_LINUX has them all. */
bool parse_selection(const char *text, enum standard standard, struct selection *selection,
		     struct problem *problem);

/* The length of the name before a selection's list. */
size_t selection_name_length(const char *text);

/* Such a word after a name is that name's list: "semop 2". */
bool is_list_of_numbers(const char *word);

/* The interface that "semop", "T.semop" or its test case's path names, or NULL. */
const char *interface_named(const char *name, size_t length);
