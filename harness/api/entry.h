/* What ASSERTION() puts in the catalogue. */
#pragma once

#include "harness/step/standard.h"

struct assertion {
	const char *interface; /* "semget", "semctl" or "semop" */
	int number;	       /* permanent: users keep it in their files */
	enum source source;
	const char *title;
	const char *rule; /* the section of the source that it rests on */
	void (*run)(void);
	unsigned needs; /* enum need, in harness/actor/system.h */
	int sets;	/* how many it holds at once, if more than two */
	bool lenient;	/* common systems do otherwise, so it gives WARNING at worst */
};
