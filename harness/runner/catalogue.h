/* The list of assertions, which feeds the runner, --list, make check and the docs. */
#pragma once

#include "harness/util/common.h"

enum source { XPG4, XPG4_LIMIT, POSIX2017, POSIX2024, MANUALS, LINUX };

enum standard { STANDARD_XPG4, STANDARD_POSIX2017, STANDARD_POSIX2024, STANDARD_LINUX, STANDARDS };

struct assertion {
	const char *interface; /* "semget", "semctl" or "semop" */
	int number;	       /* permanent: users keep it in their files */
	enum source source;
	const char *title;
	const char *rule; /* the section of the source that it rests on */
	void (*run)(void);
	unsigned needs; /* enum need, in harness/actor/facts.h */
	int sets;	/* how many it holds at once, if more than two */
	bool lenient;	/* common systems depart from this letter: WARNING at worst */
};

/* Every ASSERTION under tests/, and then NULL. harness/api/list-assertions writes it. */
extern const struct assertion *const all_assertions[];

/* In catalogue order: semget, semctl, semop, and then by number. */
size_t catalogue_size(void);
const struct assertion *catalogue_at(size_t index);
const struct assertion *catalogue_find(const char *interface, int number);

enum { INTERFACES = 3 };
extern const char *const interface_names[INTERFACES];
extern const char *const standard_names[STANDARDS];

const char *source_name(enum source source);
bool standard_includes(enum standard standard, enum source source);
