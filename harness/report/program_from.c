#include "harness/report/program_from.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/report/groups.h"
#include "harness/report/stored_steps.h"
#include "harness/tet/journal_reader.h"
#include "harness/tet/selection.h"
#include "harness/util/words.h"

/* Some assertions; or else the results of that test case and number, where those are given. */
struct choice {
	struct selection assertions;
	const char *test_case;
	long number;
};

static bool parse_wanted(const char *text, struct choice *choice, struct problem *problem)
{
	static const char *const commands[] = {"explore", "replay"};
	size_t length = selection_name_length(text);

	*choice = (struct choice){.number = -1};
	for (size_t i = 0; i < COUNT_OF(commands); i++) {
		if (length == strlen(commands[i]) && starts_with(text, commands[i])) {
			choice->test_case = commands[i];
			text += length + (text[length] != '\0');
		}
	}
	if (!*text)
		return true;
	if (choice->test_case || strchr("-0123456789", *text))
		return parse_number(text, 0, INT_MAX, &choice->number, problem);
	return parse_selection(text, STANDARD_LINUX, &choice->assertions, problem);
}

static bool is_chosen(const struct choice *choice, const struct journal_result *result)
{
	const char *name = test_case_name(result->path);

	for (size_t i = 0; i < choice->assertions.count; i++)
		if (catalogue_at(choice->assertions.indexes[i]) == catalogue_find(name, result->ic))
			return true;
	return choice->assertions.count == 0 &&
	       (!choice->test_case || strcmp(name, choice->test_case) == 0) &&
	       (choice->number < 0 || choice->number == result->ic);
}

/* A result that shows the fault has steps of its own, which stay right if it was grouped wrongly.
 */
static const struct journal_result *source_in(const struct group *group,
					      const struct choice *choice)
{
	const struct journal_result *source = NULL;

	if (is_chosen(choice, group->lead))
		return group->lead;
	for (size_t i = group->others.count; i-- > 0;)
		if (is_chosen(choice, group->others.all[i]))
			source = *group->others.all[i]->fault ? group->others.all[i] : group->lead;
	for (size_t i = 0; i < group->blocks.count && !source; i++)
		if (is_chosen(choice, group->blocks.all[i]))
			source = group->lead;
	return source;
}

static bool complain_of_none(const struct journal *journal, const struct groups *groups,
			     const char *wanted, struct problem *problem)
{
	struct results leads = {0};
	struct buffer ids = {0};

	for (size_t i = 0; i < groups->count; i++)
		if (*groups->all[i].lead->attachment)
			add_result(&leads, groups->all[i].lead);
	sort_results(&leads);
	print_selections(&ids, leads, " ");
	if (leads.count)
		complain(problem, "%s: there is no program for %.100s, only for %s", journal->file,
			 wanted, ids.data);
	else
		complain(problem, "%s: no result has steps to write a program from%s%s",
			 journal->file, journal->flaw ? "; " : "",
			 journal->flaw ? journal->flaw : "");
	free(leads.all);
	buffer_free(&ids);
	return false;
}

static void name_the_others(const struct journal *journal, struct results sources)
{
	struct buffer first = {0}, rest = {0};

	if (sources.count < 2)
		return;
	print_id(&first, sources.all[0]);
	sources = (struct results){sources.all + 1, sources.count - 1};
	sort_results(&sources);
	print_selections(&rest, sources, " ");
	warn_user("this is the program for %s; %s has others for %s", first.data, journal->file,
		  rest.data);
	buffer_free(&first);
	buffer_free(&rest);
}

static bool print_chosen(const struct journal *journal, const struct choice *choice,
			 const char *wanted, struct problem *problem)
{
	struct groups groups = groups_of(journal);
	struct results sources = {0};
	struct buffer program = {0};
	const char *title = NULL;

	for (const struct group *group = groups.all; group < groups.all + groups.count; group++) {
		const struct journal_result *source = source_in(group, choice);

		if (!source || !*source->attachment)
			continue;
		if (!title)
			title = source == group->lead ? group->title : source->title;
		add_result(&sources, source);
	}
	/* Of explore's findings the first is taken, even if it is only a warning. */
	if (sources.count > 0 && is_of_explore(sources.all[0]->path)) {
		sort_results(&sources);
		title = sources.all[0]->title;
	}

	bool written = sources.count > 0 ? write_stored_program(&program, journal, sources.all[0],
								title, problem)
					 : complain_of_none(journal, &groups, wanted, problem);

	if (written) {
		fputs(program.data, stdout);
		name_the_others(journal, sources);
	}
	buffer_free(&program);
	free(sources.all);
	groups_free(&groups);
	return written;
}

bool print_program_from(const char *path, char *const *words, size_t count, struct problem *problem)
{
	struct buffer wanted = {0};
	struct journal journal;
	struct choice choice;
	bool printed = false;

	for (size_t i = 0; i < count; i++)
		buffer_printf(&wanted, "%s%s", i ? ":" : "", words[i]);
	if (!parse_wanted(buffer_text(&wanted), &choice, problem)) {
		locate(problem, "repro --from JOURNAL SELECTION");
	} else if (journal_read_file(path, &journal, problem)) {
		journal_warn(&journal);
		printed = print_chosen(&journal, &choice, buffer_text(&wanted), problem);
		journal_free(&journal);
	}
	free(choice.assertions.indexes);
	buffer_free(&wanted);
	return printed;
}
