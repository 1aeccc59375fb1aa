/* The results that went wrong, grouped by the fault that explains them: docs/results.md. */
#pragma once

#include "harness/diagnose/faults.h"
#include "harness/report/results.h"

struct group {
	const struct journal_result *lead; /* the one that shows the fault most plainly */
	struct results others, blocks;	   /* that show it too, and that it kept from a verdict */
	char *title, *rule;		   /* either may be "" */
	bool is_diagnosed;		   /* the lead's steps were shrunk */
	struct fault general;		   /* if so, the one with the fewest features */
};

struct groups {
	struct group *all; /* the one that blocks most first */
	size_t count;
};

bool shows_a_fault(const struct journal_result *result); /* so that it is in some group */
struct groups groups_of(const struct journal *journal);
void groups_free(struct groups *groups);

struct results members_of(const struct group *group, bool blocked_too); /* the caller frees `all` */
bool is_only_a_warning(const struct group *group);
