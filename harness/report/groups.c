#include "harness/report/groups.h"

#include <stdlib.h>
#include <string.h>

#include "harness/actor/transcript.h"
#include "harness/diagnose/blame.h"
#include "harness/diagnose/fault_text.h"
#include "harness/diagnose/likeness.h"
#include "harness/report/judge.h"
#include "harness/report/stored_steps.h"
#include "harness/tet/marks.h"
#include "harness/util/alloc.h"
#include "harness/util/words.h"

enum { MOST_LEADS_TRIED = 1000 }; /* so that no journal takes the square of its size */

/* What the journal says of one result's fault. */
struct evidence {
	const struct journal_result *result;
	bool is_diagnosed;
	struct failure failure; /* with no steps if it has none */
	long needed_steps;
	int fit; /* of its title */
};

static bool is_blocked(const struct journal_result *result)
{
	return result->verdict == UNRESOLVED || result->verdict == UNTESTED;
}

bool shows_a_fault(const struct journal_result *result)
{
	return is_failure(result->verdict) || result->verdict == WARNING ||
	       (result->verdict == UNTESTED && *result->fault);
}

static struct evidence evidence_of(const struct journal *journal,
				   const struct journal_result *result)
{
	struct evidence evidence = {result, .is_diagnosed = false};
	const char *text = result->fault;
	struct problem unused;

	if (!read_stored_steps(journal, result, &evidence.failure.steps, &unused))
		return evidence;
	evidence.failure.step = evidence.failure.steps.all[evidence.failure.steps.count - 1];
	evidence.is_diagnosed =
		is_call(evidence.failure.step) && scan_fault(&text, &evidence.failure.fault);
	if (!evidence.is_diagnosed)
		evidence.failure.fault = (struct fault){0};
	else if (*result->rule)
		evidence.fit = fit_of_title(test_case_name(result->path), result->title,
					    evidence.failure.fault, &evidence.failure.steps);
	else
		evidence.fit = -1; /* it was only blocked, or is no assertion */
	text += strspn(text, "; ");
	take_digits(&text, MOST_STEPS, &evidence.needed_steps);
	return evidence;
}

static int rank_of_verdict(const struct journal_result *result)
{
	return is_blocked(result) ? 2 : result->verdict == WARNING;
}

/* Whatever could explain a result comes before it. */
static int most_general_first(const void *left, const void *right)
{
	const struct evidence *a = left, *b = right;
	int order = COMPARE(b->is_diagnosed, a->is_diagnosed);

	if (!order && a->is_diagnosed)
		order = COMPARE(__builtin_popcountll(telling_features(a->failure)),
				__builtin_popcountll(telling_features(b->failure)));
	return order ? order : COMPARE(a->result, b->result);
}

/* An assertion that needed few of its steps is likely to be about the fault itself. */
static bool leads_better(const struct evidence *a, const struct evidence *b)
{
	int order = COMPARE(b->is_diagnosed, a->is_diagnosed);

	if (!order)
		order = COMPARE(rank_of_verdict(a->result), rank_of_verdict(b->result));
	if (!order)
		order = COMPARE(a->fit < 0, b->fit < 0);
	if (!order)
		order = COMPARE(a->failure.steps.count, b->failure.steps.count);
	if (!order)
		order = COMPARE(b->fit, a->fit);
	return (order ? order : COMPARE(a->needed_steps, b->needed_steps)) < 0;
}

static const char *last_line_of(const char *lines)
{
	const char *line = lines;

	for (; *lines; lines++)
		if (*lines == '\n' && lines[1])
			line = lines + 1;
	return line;
}

static bool are_blocked_alike(const struct journal_result *a, const struct journal_result *b)
{
	const char *reason = last_line_of(a->detail);

	return is_blocked(a) && is_blocked(b) && *reason && !starts_with(reason, SET_UP_FAILED) &&
	       strcmp(reason, last_line_of(b->detail)) == 0;
}

static bool belongs_with(const struct evidence *first, const struct evidence *other)
{
	if (!other->is_diagnosed && are_blocked_alike(first->result, other->result))
		return true;
	return first->failure.steps.count > 0 && other->failure.steps.count > 0 &&
	       explains(first->failure, other->failure);
}

/* If not, each result is a group of its own. */
static bool was_diagnosed(const struct journal *journal)
{
	const char *seconds = journal_variable(journal, SHRINK_VARIABLE);

	return journal->ours && seconds && strtod(seconds, NULL) > 0;
}

struct results members_of(const struct group *group, bool blocked_too)
{
	struct results members = {0};

	add_result(&members, group->lead);
	for (size_t i = 0; i < group->others.count; i++)
		add_result(&members, group->others.all[i]);
	for (size_t i = 0; blocked_too && i < group->blocks.count; i++)
		add_result(&members, group->blocks.all[i]);
	sort_results(&members);
	return members;
}

static bool any_failure(struct results results)
{
	for (size_t i = 0; i < results.count; i++)
		if (is_failure(results.all[i]->verdict))
			return true;
	return false;
}

bool is_only_a_warning(const struct group *group)
{
	return !is_failure(group->lead->verdict) && !any_failure(group->others) &&
	       !any_failure(group->blocks);
}

static bool is_under_posix2024(const struct journal *journal)
{
	const char *standard = journal_variable(journal, "VSX_STANDARD");

	return !same_name(standard, standard_names[STANDARD_XPG4]) &&
	       !same_name(standard, standard_names[STANDARD_POSIX2017]);
}

static void finish_group(struct group *group, const struct evidence *lead,
			 const struct journal *journal)
{
	struct buffer title = {0}, rule = {0};

	if (lead->fit < 0 && is_of_replay(lead->result->path))
		buffer_printf(&title, "%s: ", lead->result->title);
	if (lead->fit < 0) {
		describe_fault(&title, lead->failure.fault);
		name_rule(&rule, lead->failure.fault, &lead->failure.steps,
			  is_under_posix2024(journal));
	}
	group->lead = lead->result;
	group->is_diagnosed = lead->is_diagnosed;
	group->title = title.data ? title.data : duplicate_text(lead->result->title);
	group->rule = rule.data ? rule.data : duplicate_text(lead->result->rule);
	sort_results(&group->others);
	sort_results(&group->blocks);
}

static int most_blocking_first(const void *left, const void *right)
{
	const struct group *a = left, *b = right;
	int order = COMPARE(is_only_a_warning(a), is_only_a_warning(b));

	if (!order)
		order = COMPARE(b->blocks.count, a->blocks.count);
	if (!order)
		order = COMPARE(b->others.count, a->others.count);
	return order ? order : COMPARE(a->lead, b->lead);
}

static struct groups group_evidence(const struct evidence *evidence, size_t count,
				    const struct journal *journal)
{
	bool may_join = was_diagnosed(journal);
	struct groups groups = {allocate(count + 1, sizeof(struct group)), 0};
	size_t *firsts = allocate(count + 1, sizeof(size_t));
	size_t *leads = allocate(count + 1, sizeof(size_t));

	for (size_t i = 0; i < count; i++) {
		const struct evidence *next = &evidence[i];
		size_t tried = may_join && !is_of_replay(next->result->path) ? MOST_LEADS_TRIED : 0,
		       at = 0;

		while (at < groups.count && at < tried &&
		       !belongs_with(&evidence[firsts[at]], next))
			at++;
		if (at == groups.count || at == tried) {
			firsts[groups.count] = leads[groups.count] = i;
			groups.all[groups.count++].general = next->failure.fault;
			continue;
		}
		if (leads_better(next, &evidence[leads[at]])) {
			next = &evidence[leads[at]];
			leads[at] = i;
		}
		add_result(is_blocked(next->result) ? &groups.all[at].blocks
						    : &groups.all[at].others,
			   next->result);
	}
	for (size_t i = 0; i < groups.count; i++)
		finish_group(&groups.all[i], &evidence[leads[i]], journal);
	free(firsts);
	free(leads);
	return groups;
}

struct groups groups_of(const struct journal *journal)
{
	struct evidence *evidence = allocate(1, sizeof(*evidence));
	size_t count = 0;

	for (size_t i = 0; i < journal->result_count; i++) {
		if (!shows_a_fault(&journal->results[i]))
			continue;
		evidence = grow(evidence, count, sizeof(*evidence));
		evidence[count++] = evidence_of(journal, &journal->results[i]);
	}
	qsort(evidence, count, sizeof(*evidence), most_general_first);

	struct groups groups = group_evidence(evidence, count, journal);

	qsort(groups.all, groups.count, sizeof(*groups.all), most_blocking_first);
	for (size_t i = 0; i < count; i++)
		free_steps(&evidence[i].failure.steps);
	free(evidence);
	return groups;
}

void groups_free(struct groups *groups)
{
	for (size_t i = 0; i < groups->count; i++) {
		free(groups->all[i].others.all);
		free(groups->all[i].blocks.all);
		free(groups->all[i].title);
		free(groups->all[i].rule);
	}
	free(groups->all);
}
