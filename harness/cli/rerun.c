#include "harness/cli/rerun.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/alloc.h"
#include "harness/base/words.h"
#include "harness/cli/plan.h"

/* VSX4's own journals have the same test cases, so its names are here too. */
static const char *const result_names[] = {
	"PASS",	       "FAIL",	   "UNRESOLVED", "NOTINUSE", "UNSUPPORTED", "UNTESTED",
	"UNINITIATED", "NORESULT", "WARNING",	 "FIP",	     "NOTIMP",	    "UNAPPROVE",
};

/* What the old journal says of one assertion. A scenario may run it many times. */
struct history {
	size_t finished;
	size_t first_wanted; /* which of those runs, from 1; 0 if none had a wanted result */
	size_t planned;	     /* how often the new plan has it */
	size_t passed_over;  /* while looking for the place to resume */
};

bool parse_result_names(const char *list, unsigned *wanted, struct problem *problem)
{
	bool good;

	*wanted = 0;
	do {
		size_t length = strcspn(list, ","), index;
		char *name = duplicate(list, length);

		for (char *c = name; *c; c++)
			*c = (char)toupper((unsigned char)*c);
		good = parse_choice(trim(name), result_names, COUNT_OF(result_names), &index,
				    problem);
		*wanted |= 1U << index;
		free(name);
		list += length;
	} while (good && *list++);
	return good;
}

static bool is_wanted(const struct journal_result *result, unsigned wanted)
{
	for (size_t i = 0; i < COUNT_OF(result_names); i++)
		if (strcmp(result->name, result_names[i]) == 0)
			return wanted & 1U << i;
	return false;
}

/* The interface whose test case has this path, or NULL if it is another suite's. */
static const char *interface_at(const char *path)
{
	return *path == '/' ? interface_named(path, strlen(path)) : NULL;
}

/* One for each assertion of the catalogue, from the first `count` results. */
static struct history *histories_of(const struct journal *old, size_t count, unsigned wanted)
{
	struct history *histories = allocate(catalogue_size(), sizeof(*histories));

	for (size_t i = 0; i < count; i++) {
		const struct journal_result *result = &old->results[i];
		const char *interface = interface_at(result->path);
		const struct assertion *assertion =
			interface ? catalogue_find(interface, result->ic) : NULL;

		if (!assertion)
			continue;

		struct history *history = &histories[catalogue_index(assertion)];

		history->finished++;
		if (!history->first_wanted && is_wanted(result, wanted))
			history->first_wanted = history->finished;
	}
	return histories;
}

size_t keep_for_rerun(struct plan *plan, const struct journal *old, unsigned wanted)
{
	struct history *histories = histories_of(old, old->result_count, wanted);
	bool *keep = allocate(plan->count, sizeof(*keep));

	for (size_t i = 0; i < plan->count; i++)
		keep[i] = plan->entries[i].assertion &&
			  histories[catalogue_index(plan->entries[i].assertion)].first_wanted;

	size_t kept = narrow_plan(plan, keep);

	free(keep);
	free(histories);
	return kept;
}

static bool is_of_another_suite(const struct journal *old)
{
	for (size_t i = 0; i < old->paths.count; i++)
		if (interface_at(old->paths.keys[i]))
			return false;
	return old->paths.count > 0;
}

/* Assertions finish out of order, so a stopped run may lack a result anywhere. */
static size_t place_to_resume(const struct plan *plan, const struct journal *old,
			      struct history *histories)
{
	bool stopped = old->flaw && !is_of_another_suite(old);

	for (size_t i = 0; i < plan->count; i++)
		if (plan->entries[i].assertion)
			histories[catalogue_index(plan->entries[i].assertion)].planned++;
	for (size_t i = 0; i < plan->count; i++) {
		if (!plan->entries[i].assertion)
			continue;

		struct history *history = &histories[catalogue_index(plan->entries[i].assertion)];
		size_t turn = ++history->passed_over;

		if (turn == history->first_wanted || history->first_wanted > history->planned ||
		    (stopped && turn > history->finished))
			return i;
	}
	return plan->count;
}

size_t keep_for_resume(struct plan *plan, const struct journal *old, unsigned wanted)
{
	size_t finished = old->result_count;

	/* What was running when the run was stopped has not had its turn. */
	while (old->flaw && finished > 0 && old->results[finished - 1].verdict == NORESULT)
		finished--;

	struct history *histories = histories_of(old, finished, wanted);
	bool *keep = allocate(plan->count, sizeof(*keep));

	for (size_t i = place_to_resume(plan, old, histories); i < plan->count; i++)
		keep[i] = true;

	size_t kept = narrow_plan(plan, keep);

	free(keep);
	free(histories);
	return kept;
}
