/* The known-failure list with which a run like these would pass. */
#include <stdlib.h>
#include <string.h>

#include "harness/diagnose/fault_text.h"
#include "harness/report/formats.h"

struct lister {
	const struct report *report;
	const struct run *run;
	struct index passed; /* the ids, in any of the runs */
};

static void write_comment(const struct lister *lister, const char *format, ...) PRINTF_LIKE(2, 3);

static void write_comment(const struct lister *lister, const char *format, ...)
{
	char line[400];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	put(lister->report->out, PLAIN, "# %s\n", line);
}

static bool comes_and_goes(const struct lister *lister, const struct journal_result *result)
{
	struct buffer id = {0};

	print_id(&id, result);

	bool passed = index_find(&lister->passed, id.data) < lister->passed.count;

	buffer_free(&id);
	return passed || result->listing == KNOWN_INTERMITTENT;
}

static bool needs_listing(const struct lister *lister, const struct journal_result *result)
{
	if (result->verdict == PASS)
		return result->listing == KNOWN_INTERMITTENT;
	return result->listing != NOT_KNOWN || judge(result, lister->run->strict) == FAILED;
}

/* Whether a line of a list can name it, and mean the same in the next run. */
static bool has_a_lasting_id(const struct journal_result *result)
{
	const char *name = test_case_name(result->path);

	if (*name == '/')
		return !strpbrk(name, "#\"");
	return result->ic == result->tp && catalogue_find(name, result->ic);
}

static void write_selections(const struct lister *lister, struct results results, bool intermittent)
{
	const char *ending = intermittent ? " " INTERMITTENT_WORD "\n" : "\n";
	struct results chosen = {0};
	struct buffer lines = {0};

	for (size_t i = 0; i < results.count; i++)
		if (has_a_lasting_id(results.all[i]) &&
		    comes_and_goes(lister, results.all[i]) == intermittent)
			add_result(&chosen, results.all[i]);
	print_selections(&lines, chosen, ending);
	buffer_printf(&lines, "%s", chosen.count ? ending : "");
	put_lines(lister->report->out, PLAIN, "", buffer_text(&lines));
	buffer_free(&lines);
	free(chosen.all);
}

static void write_results(const struct lister *lister, struct results results)
{
	write_selections(lister, results, false);
	write_selections(lister, results, true);
}

static void write_explore_line(const struct lister *lister, struct fault fault)
{
	struct buffer title = {0};

	describe_fault(&title, fault);
	fprintf(lister->report->out, EXPLORE_LINE " %s\n", title.data);
	buffer_free(&title);
}

/*
 * Steps show a wrong state by a command that reads it. explore reads in every way, and names such a
 * command only if the others were right.
 */
static struct fault as_explore_names_it(struct fault fault)
{
	const struct facility *facility = fault.facility;
	feature_set commands = features_that(facility, IS_COMMAND);
	feature_set rest = fault.features & ~(commands & ~features_that(facility, LASTS));

	if (!(rest & commands))
		rest &= ~features_that(facility, HAS_COMMANDS);
	if (fault.symptom > ABOUT_PERMISSION && fault.symptom != ABOUT_CALLERS_MEMORY &&
	    !(rest & features_that(facility, IS_ODD)) && (rest || is_superficial(fault.symptom)))
		fault.features = rest;
	return fault;
}

/* Older journals of explore have only the title to go by. */
static void write_fault_for_explore(const struct lister *lister, const struct group *group)
{
	const char *title = group->lead->title;
	struct fault fault;

	if (is_of_explore(group->lead->path) && group->is_diagnosed)
		write_explore_line(lister, group->general);
	else if (is_of_explore(group->lead->path) && scan_fault(&title, &fault))
		write_explore_line(lister, fault);
	else if (group->is_diagnosed)
		write_explore_line(lister, as_explore_names_it(group->general));
	else if (!has_a_lasting_id(group->lead))
		write_comment(lister, "No line can list this.");
}

static void write_fault(const struct lister *lister, const struct group *group)
{
	struct results members = members_of(group, true), showing = members_of(group, false);
	const struct journal_result *lead = group->lead;
	bool needed = false;

	for (size_t i = 0; i < members.count; i++)
		needed |= needs_listing(lister, members.all[i]);
	if (needed) {
		fputc('\n', lister->report->out);
		write_comment(lister, "%s%s%s", lead->name, *group->title ? ": " : "",
			      group->title);
		write_results(lister, showing);
		write_fault_for_explore(lister, group);
		if (group->blocks.count)
			write_comment(lister, "It blocks these.");
		write_results(lister, group->blocks);
	}
	free(members.all);
	free(showing.all);
}

static void write_the_rest(const struct lister *lister, enum verdict verdict, const char *comment)
{
	const struct journal *journal = &lister->run->journal;
	struct results results = {0};

	for (size_t i = 0; i < journal->result_count; i++) {
		const struct journal_result *result = lister->run->by_case[i];

		if (result->verdict == verdict && !shows_a_fault(result) &&
		    needs_listing(lister, result) && has_a_lasting_id(result))
			add_result(&results, result);
	}
	if (results.count)
		fprintf(lister->report->out, "\n# %s\n", comment);
	write_results(lister, results);
	free(results.all);
}

static void note_passes(struct lister *lister, const struct journal *journal)
{
	struct buffer id = {0};

	for (size_t i = 0; i < journal->result_count; i++) {
		buffer_clear(&id);
		print_id(&id, &journal->results[i]);
		if (journal->results[i].verdict == PASS)
			index_of(&lister->passed, id.data);
	}
	buffer_free(&id);
}

void write_known_failures(const struct report *report)
{
	const struct run *end = report->runs + report->count;
	struct lister lister = {.report = report};

	for (const struct run *run = report->runs; run < end; run++)
		note_passes(&lister, &run->journal);
	for (const struct run *run = report->runs; run < end; run++) {
		lister.run = run;
		fputs(run == report->runs ? "" : "\n", report->out);
		write_comment(&lister, "Known failures of %s, for --expect.", run->label);
		if (run->journal.flaw)
			write_comment(&lister, "INCOMPLETE: %s", run->journal.flaw);
		for (size_t i = 0; i < run->faults.count; i++)
			write_fault(&lister, &run->faults.all[i]);
		write_the_rest(&lister, UNTESTED, "These could not be tested.");
		write_the_rest(&lister, PASS, "These passed this time.");
	}
	index_free(&lister.passed);
}
