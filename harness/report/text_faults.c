/* The faults of the text format. */
#include <stdlib.h>

#include "harness/report/formats.h"
#include "harness/report/stored_steps.h"

/* Without shrunk steps, nothing tells how many faults lie behind the failures. */
static bool counts_faults(const struct run *run)
{
	for (size_t i = 0; i < run->faults.count; i++)
		if (run->faults.all[i].is_diagnosed)
			return true;
	return false;
}

static void print_count(struct buffer *text, size_t count, const char *noun)
{
	if (count)
		buffer_printf(text, "%s%zu %s%s", text->length ? ", " : "", count, noun,
			      count == 1 ? "" : "s");
}

void print_count_of_faults(struct buffer *text, const struct run *run)
{
	size_t faults = 0, warnings = 0, known = 0;

	for (size_t i = 0; i < run->faults.count; i++) {
		const struct group *group = &run->faults.all[i];

		if (judge_group(run, group) == KNOWN_FAILURE)
			known++;
		else if (is_only_a_warning(group))
			warnings++;
		else
			faults++;
	}
	print_count(text, faults, counts_faults(run) ? "fault" : "failure");
	print_count(text, warnings, "warning");
	print_count(text, known, counts_faults(run) ? "known fault" : "known failure");
}

void print_evidence(struct buffer *text, const struct run *run, const struct group *group)
{
	if (!group->is_diagnosed || !is_of_an_assertion(group->lead->path) ||
	    !print_stored_steps(text, &run->journal, group->lead))
		buffer_printf(text, "%s", group->lead->detail);
}

static void print_line_of(struct buffer *text, const char *words, struct results results)
{
	if (results.count == 0)
		return;
	buffer_printf(text, "%s ", words);
	print_selections(text, results, " ");
	buffer_printf(text, "\n");
}

void print_other_results(struct buffer *text, const struct run *run, const struct group *group)
{
	struct results members = members_of(group, true), unlisted = {0};
	bool any_listed = false;
	char words[48];

	print_line_of(text, is_only_a_warning(group) ? WARNINGS_LEAD : OTHERS_LEAD, group->others);
	snprintf(words, sizeof(words), BLOCKS_LEAD " %zu more:", group->blocks.count);
	print_line_of(text, words, group->blocks);
	for (size_t i = 0; i < members.count; i++) {
		any_listed |= members.all[i]->listing != NOT_KNOWN;
		if (judge(members.all[i], run->strict) == FAILED)
			add_result(&unlisted, members.all[i]);
	}
	if (any_listed)
		print_line_of(text, UNLISTED_LEAD, unlisted);
	free(members.all);
	free(unlisted.all);
}

void write_heading_of(const struct report *report, const struct journal_result *result,
		      enum judgement judgement, const char *title)
{
	begin_colour(report, judgement);
	put(report->out, PLAIN, "%s%s", judgement == KNOWN_FAILURE ? "known " : "", result->name);
	end_colour(report);
	put(report->out, PLAIN, "  %s:%s%s%s\n", test_case_name(result->path),
	    result_number(result->ic, result->tp).text, *title ? "  " : "", title);
}

static void write_fault(const struct report *report, const struct run *run,
			const struct group *group, size_t number)
{
	struct buffer text = {0}, evidence = {0}, margin = {0};

	buffer_printf(&margin, "%*s", fprintf(report->out, "%zu. ", number), "");
	write_heading_of(report, group->lead, judge_group(run, group), group->title);
	if (*group->rule)
		buffer_printf(&text, "%s\n", group->rule);
	print_evidence(&evidence, run, group);
	buffer_indent(&text, buffer_text(&evidence), "    ");
	print_other_results(&text, run, group);
	print_way_to_program(&text, report, run, group);
	put_lines(report->out, PLAIN, margin.data, buffer_text(&text));
	fputc('\n', report->out);
	buffer_free(&text);
	buffer_free(&evidence);
	buffer_free(&margin);
}

static void write_known_fault(const struct report *report, const struct run *run,
			      const struct group *group)
{
	struct buffer text = {0};

	write_heading_of(report, group->lead, KNOWN_FAILURE, group->title);
	print_other_results(&text, run, group);
	put_lines(report->out, PLAIN, TEXT_INDENT, buffer_text(&text));
	buffer_free(&text);
}

void write_faults(const struct report *report, const struct run *run)
{
	const struct group *end = run->faults.all + run->faults.count;
	struct buffer count = {0};
	size_t shown = 0;

	if (run->faults.count == 0)
		return;
	print_count_of_faults(&count, run);
	fprintf(report->out, "%s\n\n", count.data);
	buffer_free(&count);
	for (const struct group *group = run->faults.all; group < end; group++)
		if (judge_group(run, group) != KNOWN_FAILURE)
			write_fault(report, run, group, ++shown);
	for (const struct group *group = run->faults.all; group < end; group++)
		if (judge_group(run, group) == KNOWN_FAILURE)
			write_known_fault(report, run, group);
	fputs(shown < run->faults.count ? "\n" : "", report->out);
}
