/* What the shrinker's files share. Each function offers plainer forms of the step at an index. */
#pragma once

#include "harness/diagnose/shrink.h"

struct shrinker {
	struct steps *best;
	steps_test *still_show;
	bool progressed;
};

/* The candidate is a changed copy of the best, and is used up. */
bool offer(struct shrinker *shrinker, struct steps candidate);

static inline bool has_call_at(const struct shrinker *shrinker, size_t index)
{
	return index < shrinker->best->count && is_call(shrinker->best->all[index]);
}

/* shrink_calls.c: what is done. */
void try_plainer_calls(struct shrinker *shrinker, size_t index);
void try_plainer_values(struct shrinker *shrinker, size_t index);
void try_plain_exit(struct shrinker *shrinker, size_t index);

/* shrink_callers.c: who does it, and with what right. */
void try_plainer_processes(struct shrinker *shrinker, size_t index);
void try_without_change_of_owner(struct shrinker *shrinker, size_t index, enum kind maker);
void try_as_the_maker(struct shrinker *shrinker, size_t index, int class_shift);
void try_plainest_call(struct shrinker *shrinker, size_t index, bool swaps_access);
