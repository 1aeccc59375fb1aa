#include "harness/report/stored_steps.h"

#include <limits.h>
#include <stdio.h>

#include "harness/diagnose/program.h"
#include "harness/ipc/facilities.h"
#include "harness/tet/attachment.h"
#include "harness/tet/marks.h"
#include "harness/util/words.h"

static bool has_steps(const struct journal_result *result)
{
	return starts_with(result->attachment, MARK_STEP);
}

static bool take_attachment(struct buffer *text, const struct journal *journal,
			    const struct journal_result *result, struct problem *problem)
{
	const char *name = test_case_name(result->path);

	if (!*result->attachment)
		return complain(problem, "%s:%lu: %s:%d has no steps to write a program from",
				journal->file, result->line, name, result->ic);
	if (result->first_gap)
		return complain(
			problem,
			"%s:%lu: the program for %s:%d is damaged: a line is lost or repeated here",
			journal->file, result->first_gap, name, result->ic);
	if (result->first_tail && !has_steps(result) &&
	    !starts_with(result->attachment, MARK_PROGRAM MARK_CHECKSUM))
		return complain(
			problem,
			"%s:%lu: this may be part of the program for %s:%d; if not, remove it",
			journal->file, result->first_tail, name, result->ic);
	return (result->verdict != NORESULT && detach(text, result->attachment)) ||
	       complain(problem, "%s:%lu: the program for %s:%d is cut off or damaged",
			journal->file, result->line, name, result->ic);
}

static bool locate_result(const struct journal *journal, const struct journal_result *result,
			  struct problem *problem)
{
	return locate(problem, "%s:%lu: there is no program for %s:%d", journal->file, result->line,
		      test_case_name(result->path), result->ic);
}

bool read_stored_steps(const struct journal *journal, const struct journal_result *result,
		       struct steps *steps, struct problem *problem)
{
	struct buffer text = {0};
	bool good = take_attachment(&text, journal, result, problem);

	*steps = (struct steps){0};
	if (good && !parse_steps(&text, facilities, steps, problem))
		good = locate_result(journal, result, problem);
	if (good && (steps->count == 0 || !steps->all[steps->count - 1]->expected)) {
		complain(problem, "its steps do not end in a wrong result");
		good = locate_result(journal, result, problem);
	}
	if (!good)
		free_steps(steps);
	buffer_free(&text);
	return good;
}

bool print_stored_steps(struct buffer *text, const struct journal *journal,
			const struct journal_result *result)
{
	struct problem unused;
	struct steps steps;
	bool suffice = read_stored_steps(journal, result, &steps, &unused);

	for (size_t i = 0; i < steps.count; i++)
		suffice &= steps.all[i]->kind != STEP_OPAQUE && steps.all[i]->kind != STEP_REPEAT;
	if (suffice)
		print_steps(text, &steps);
	free_steps(&steps);
	return suffice;
}

static struct origin origin_of(const struct journal *journal, const char *title)
{
	const char *system_name = journal_variable(journal, "VSX_SYS");
	struct origin origin = {title, .system_name = system_name ? system_name : "a system"};
	char name[32];

	for (enum ipc_limit limit = 0; limit < LIMITS; limit++) {
		snprintf(name, sizeof(name), "VSX_LIMIT_%s", ipc_limit_name(limit));

		const char *value = journal_variable(journal, name);

		if (!value || !take_digits(&value, INT_MAX, &origin.limits[limit]))
			origin.limits[limit] = 0;
	}
	return origin;
}

bool write_stored_program(struct buffer *program, const struct journal *journal,
			  const struct journal_result *result, const char *title,
			  struct problem *problem)
{
	struct buffer heading = {0};
	struct steps steps;

	if (!has_steps(result))
		return take_attachment(program, journal, result, problem);
	if (!read_stored_steps(journal, result, &steps, problem))
		return false;
	buffer_printf(&heading, "%s:%d: %s", test_case_name(result->path), result->ic, title);

	struct origin origin = origin_of(journal, heading.data);
	bool written = write_program(program, &steps, &origin, problem) ||
		       locate_result(journal, result, problem);

	free_steps(&steps);
	buffer_free(&heading);
	return written;
}
