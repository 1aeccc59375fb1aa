#include "harness/cli/rerun.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/cli/plan.h"
#include "harness/util/alloc.h"
#include "harness/util/buffer.h"
#include "harness/util/escape.h"
#include "harness/util/words.h"

/* VSX4's own journals have the same test cases, so its names are here too. */
static const char *const result_names[] = {
	"PASS",	       "FAIL",	   "UNRESOLVED", "NOTINUSE", "UNSUPPORTED", "UNTESTED",
	"UNINITIATED", "NORESULT", "WARNING",	 "FIP",	     "NOTIMP",	    "UNAPPROVE",
};

enum { MOST_NAMED = 5 };

/* What the old journal says of one assertion. A scenario may run it many times. */
struct history {
	size_t finished;
	size_t first_wanted; /* which of those runs, from 1; 0 if none had a wanted result */
	size_t planned;	     /* how often the new plan has it */
	size_t passed_over;  /* while looking for the place to resume */
	bool case_broke;     /* its test case did not build, start or finish */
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

static bool is_wanted(const char *name, unsigned wanted)
{
	for (size_t i = 0; i < COUNT_OF(result_names); i++)
		if (strcmp(name, result_names[i]) == 0)
			return wanted & 1U << i;
	return false;
}

/* The interface whose test case has this path, or NULL if it is another suite's. */
static const char *interface_at(const char *path)
{
	return *path == '/' ? interface_named(path, strlen(path)) : NULL;
}

static const struct assertion *assertion_of(const struct journal_result *result)
{
	const char *interface = interface_at(result->path);

	return interface ? catalogue_find(interface, result->ic) : NULL;
}

/* The interface whose assertions a result stands for, if it says that they may not have run. */
static const char *broken_interface(const struct journal_result *result)
{
	return is_of_whole_case(result) && result->ic != CLEANING ? interface_at(result->path)
								  : NULL;
}

static void mark_broken(struct history *histories, const char *interface)
{
	for (size_t i = 0; i < catalogue_size(); i++)
		histories[i].case_broke |= strcmp(catalogue_at(i)->interface, interface) == 0;
}

/* One for each assertion of the catalogue, from the first `count` results. */
static struct history *histories_of(const struct journal *old, size_t count, unsigned wanted)
{
	struct history *histories = allocate(catalogue_size(), sizeof(*histories));

	for (size_t i = 0; i < count; i++) {
		const struct journal_result *result = &old->results[i];
		const struct assertion *assertion = assertion_of(result);

		if (broken_interface(result))
			mark_broken(histories, broken_interface(result));
		if (!assertion)
			continue;

		struct history *history = &histories[catalogue_index(assertion)];

		history->finished++;
		if (!history->first_wanted && is_wanted(result->name, wanted))
			history->first_wanted = history->finished;
	}
	for (size_t i = 0; i < catalogue_size(); i++)
		if (histories[i].case_broke && !histories[i].finished &&
		    is_wanted(verdict_name(NORESULT), wanted))
			histories[i].first_wanted = 1;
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
		    ((stopped || history->case_broke) && turn > history->finished))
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

/* Results that a rerun leaves out: "semop:5 semop:9 and 12 more". */
struct left_out {
	struct buffer names;
	size_t count;
};

static void leave_out(struct left_out *list, const struct journal_result *result)
{
	if (list->count++ < MOST_NAMED)
		buffer_printf(&list->names, " %.100s:%s", test_case_name(result->path),
			      result_number(result->ic, result->tp).text);
}

static void warn_of(struct left_out *list, const struct journal *old, const char *why)
{
	if (list->count > MOST_NAMED)
		buffer_printf(&list->names, " and %zu more", list->count - MOST_NAMED);
	if (list->count)
		warn_user("%s: %s:%s", old->file, why, list->names.data);
	buffer_free(&list->names);
}

static void advise_on_exploring(const struct journal *old, const struct journal_result *result,
				struct problem *advice)
{
	const char *seed = NULL;
	char replay[sizeof(advice->text) / 2] = "";
	struct buffer file = {0};

	for (size_t i = 0; !seed && i < old->result_count; i++)
		if (is_of_explore(old->results[i].path))
			seed = strstr(old->results[i].detail, "--seed ");
	append_path_for_shell(&file, old->file);
	if (result && *result->attachment)
		snprintf(replay, sizeof(replay),
			 ", or 'run-vsx-ipc repro --from %s explore:%d' for a program", file.data,
			 result->ic);
	buffer_free(&file);
	complain(
		advice,
		"%s: -r and -m cannot replay explore; type 'run-vsx-ipc explore%s%.*s' to search again%s",
		old->file, seed ? " " : "", seed ? (int)strspn(seed, "-sed 0123456789") : 0,
		seed ? seed : "", replay);
}

static bool has_explore(const struct journal *old)
{
	for (size_t i = 0; i < old->paths.count; i++)
		if (is_of_explore(old->paths.keys[i]))
			return true;
	return false;
}

bool account_for_the_rest(const struct plan *plan, const struct journal *old, unsigned wanted,
			  bool resuming, struct problem *problem)
{
	bool *planned = allocate(catalogue_size(), sizeof(*planned));
	struct left_out unselected = {0}, foreign = {0}, broken = {0};
	const struct journal_result *explored = NULL;
	bool runs = assertions_in(plan) > 0, good = true;

	for (size_t i = 0; i < plan->count; i++)
		if (plan->entries[i].assertion)
			planned[catalogue_index(plan->entries[i].assertion)] = true;
	for (size_t i = 0; i < old->result_count; i++) {
		const struct journal_result *result = &old->results[i];
		const struct assertion *assertion = assertion_of(result);

		if (broken_interface(result)) {
			if (!runs || (!resuming && !is_wanted(result->name, wanted)))
				leave_out(&broken, result);
		} else if (!is_wanted(result->name, wanted)) {
			continue;
		} else if (is_of_explore(result->path)) {
			explored = explored ? explored : result;
		} else if (!assertion) {
			leave_out(&foreign, result);
		} else if (!planned[catalogue_index(assertion)]) {
			leave_out(&unselected, result);
		}
	}
	free(planned);

	if (explored || (resuming && old->flaw && has_explore(old))) {
		advise_on_exploring(old, explored, problem);
		good = runs;
		if (good)
			warn_user("%s", problem->text);
	} else if (foreign.count && !runs && (old->ours || is_of_another_suite(old))) {
		good = complain(
			problem,
			"%s: cannot run these again, since this suite has no such assertions:%s%s",
			old->file, foreign.names.data,
			foreign.count > MOST_NAMED ? " and more" : "");
	}
	if (!good)
		unselected.count = foreign.count = broken.count = 0; /* an error is one line */
	warn_of(&unselected, old, "left out, since this command does not select them");
	warn_of(&foreign, old, "left out, since this suite has no such assertions");
	warn_of(&broken, old, "test cases went wrong; -r NORESULT runs what has no result");
	return good;
}
