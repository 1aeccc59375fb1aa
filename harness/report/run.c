#include "harness/report/run.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"
#include "harness/util/buffer.h"

static int by_code(const void *left, const void *right)
{
	const struct total *a = left, *b = right;

	return a->code != b->code ? COMPARE(a->code, b->code) : strcmp(a->name, b->name);
}

static void count_results(struct run *run)
{
	const struct journal *journal = &run->journal;

	for (size_t i = 0; i < journal->result_count; i++) {
		const struct journal_result *result = &journal->results[i];
		struct total *total = &run->totals[result->name_number];
		enum judgement judgement = judge(result, run->strict);

		if (total->count == 0)
			*total = (struct total){.name = result->name,
						.name_number = result->name_number,
						.code = result->code,
						.verdict = result->verdict};
		total->count++;
		total->judged[judgement]++;
		run->unexpected += is_unexpected(judgement);
	}
	qsort(run->totals, journal->names.count, sizeof(run->totals[0]), by_code);
}

/* A counting sort, which keeps the journal's order within each test case. */
static void sort_by_case(struct run *run)
{
	const struct journal *journal = &run->journal;

	run->by_case = allocate(journal->result_count, sizeof(const struct journal_result *));
	run->case_start = allocate(journal->paths.count + 1, sizeof(*run->case_start));
	for (size_t i = 0; i < journal->result_count; i++)
		run->case_start[journal->results[i].test_case]++;
	for (size_t i = 0; i < journal->paths.count; i++)
		run->case_start[i + 1] += run->case_start[i];
	for (size_t i = journal->result_count; i-- > 0;)
		run->by_case[--run->case_start[journal->results[i].test_case]] =
			&journal->results[i];
}

/* VSX_SYS; or SYSNAME RELEASE MACHINE out of "SYSNAME NODE RELEASE VERSION... MACHINE". */
static char *system_label(const struct journal *journal)
{
	const char *given = journal_variable(journal, "VSX_SYS"), *system = journal->system;
	char name[65], release[65];
	struct buffer label = {0};

	if (given && *given)
		buffer_printf(&label, "%.200s", given);
	else if (system && sscanf(system, "%64s %*s %64s", name, release) == 2 &&
		 strrchr(system, ' '))
		buffer_printf(&label, "%s %s%.65s", name, release, strrchr(system, ' '));
	else
		return duplicate_text(journal->file);
	return label.data;
}

/* Adds the file's name, or failing that the run's place, to labels that are equal. */
static void tell_labels_apart(struct run *runs, size_t count, bool by_place)
{
	size_t *uses = allocate(count, sizeof(*uses));
	struct index labels = {0};

	for (size_t i = 0; i < count; i++)
		uses[index_of(&labels, runs[i].label)]++;
	for (size_t i = 0; i < count; i++) {
		struct buffer label = {0};

		if (uses[index_of(&labels, runs[i].label)] == 1)
			continue;
		if (by_place)
			buffer_printf(&label, "%s #%zu", runs[i].label, i + 1);
		else
			buffer_printf(&label, "%s (%s)", runs[i].label, runs[i].journal.file);
		free(runs[i].label);
		runs[i].label = label.data;
	}
	index_free(&labels);
	free(uses);
}

void runs_prepare(struct run *runs, size_t count, bool strict)
{
	for (struct run *run = runs; run < runs + count; run++) {
		run->strict = strict;
		run->label = system_label(&run->journal);
		count_results(run);
		sort_by_case(run);
		run->faults = groups_of(&run->journal);
	}
	tell_labels_apart(runs, count, false);
	tell_labels_apart(runs, count, true);
}

void runs_free(struct run *runs, size_t count)
{
	for (struct run *run = runs; run < runs + count; run++) {
		groups_free(&run->faults);
		journal_free(&run->journal);
		free(run->label);
		free(run->by_case);
		free(run->case_start);
	}
}

enum judgement judge_group(const struct run *run, const struct group *group)
{
	struct results members = members_of(group, true);
	enum judgement worst = WARNED;

	for (size_t i = 0; i < members.count; i++) {
		enum judgement judgement = members.all[i]->listing == NOT_KNOWN
						   ? judge(members.all[i], run->strict)
						   : KNOWN_FAILURE;

		worst = judgement > worst ? judgement : worst;
	}
	free(members.all);
	return worst;
}

bool runs_are_good(const struct run *runs, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (runs[i].unexpected || runs[i].journal.flaw)
			return false;
	return true;
}

enum judgement total_judgement(const struct total *total)
{
	enum judgement worst = FAILED;

	while (worst != SKIPPED && !total->judged[worst])
		worst--;
	return worst;
}

struct remark total_remark(const struct total *total)
{
	size_t surprises = total->judged[UNEXPECTED_PASS];
	struct remark remark = {""};

	if (severity(total->verdict) == DOUBTFUL)
		surprises = total->judged[FAILED];
	if (surprises)
		snprintf(remark.text, sizeof(remark.text), " (%zu unexpected)", surprises);
	else if (total->judged[KNOWN_FAILURE])
		snprintf(remark.text, sizeof(remark.text), " (%zu known)",
			 total->judged[KNOWN_FAILURE]);
	return remark;
}
