#include "harness/runner/repro.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/actor/system.h"
#include "harness/diagnose/program.h"
#include "harness/ipc/facilities.h"
#include "harness/runner/schedule.h"
#include "harness/runner/session.h"
#include "harness/step/text.h"
#include "harness/tet/attachment.h"
#include "harness/tet/journal_reader.h"
#include "harness/tet/marks.h"
#include "harness/util/words.h"

static struct buffer program, remarks, others;
static size_t assertions, passed;

static bool write_from_text(const struct buffer *steps, const struct origin *origin,
			    struct problem *why_not)
{
	struct step_reader reader = {.facilities = facilities};
	bool written = lines_of_memory("its steps", buffer_text(steps), steps->length,
				       STEP_FILE_LIMITS, read_step, &reader, why_not) &&
		       write_program(&program, &reader.steps, origin, why_not);

	free_steps(&reader.steps);
	return written;
}

static void write_for(const struct assertion *assertion, const struct job *job, const char *name,
		      const char *verdict)
{
	struct buffer title = {0};
	struct origin origin = {.system_name = session_system_name()};
	struct problem why_not;

	buffer_printf(&title, "%s (%s): %s", name, source_name(assertion->source),
		      assertion->title);
	origin.title = title.data;
	known_limits(origin.limits);
	if (!write_from_text(&job->steps, &origin, &why_not))
		buffer_printf(&remarks, "%s gives %s, but cannot be replayed: %s\n", name, verdict,
			      why_not.text);
	else if (assertions > 1 || job->verdict == WARNING)
		buffer_printf(&remarks, "the program is for %s, which gives %s\n", name, verdict);
	buffer_free(&title);
}

static bool take_result(const struct request *request, size_t index, const struct job *job)
{
	const struct assertion *assertion = request->plan.entries[index].assertion;
	size_t length_before = program.length;
	char name[32];

	if (!job || !job->concluded)
		return true;
	snprintf(name, sizeof(name), "%s:%d", assertion->interface, assertion->number);

	const char *verdict = request->codes[job->verdict].name;
	bool failed = job->verdict == FAIL || job->verdict == WARNING;
	bool in_full = job->verdict != PASS && (assertions == 1 || request->verbose);

	buffer_printf(&remarks, "%s", buffer_text(&job->warnings));
	passed += job->verdict == PASS;
	if (failed && program.length)
		buffer_printf(&others, " %s", name);
	else if (failed)
		write_for(assertion, job, name, verdict);
	else if (in_full)
		buffer_printf(&remarks, "%s is %s, so there is no failure to replay:\n", name,
			      verdict);
	if (in_full && program.length == length_before)
		buffer_indent(&remarks, buffer_text(&job->text), "    ");
	return true;
}

static void tell_remarks(void)
{
	warn_user_of_each(buffer_text(&remarks));
	if (others.length)
		warn_user("these fail too; select each alone for its program:%s", others.data);
	if (assertions == 1 && passed == 1)
		warn_user("the assertion passes, so there is no failure to replay");
	else if (!program.length && assertions > 1)
		warn_user("no failure to replay: %zu of %zu assertions pass", passed, assertions);
}

bool repro_from_run(const struct request *request)
{
	assertions = assertions_in(&request->plan);
	session_begin(request);

	bool complete = run_schedule(request, take_result);

	session_end();
	if (!complete)
		return false;
	fputs(buffer_text(&program), stdout);
	tell_remarks();
	return program.length > 0;
}

static struct origin origin_of(const struct journal *journal, const struct journal_result *result)
{
	const char *system_name = journal_variable(journal, "VSX_SYS");
	struct origin origin = {result->title,
				.system_name = system_name ? system_name : "a system"};
	char name[32];

	for (enum ipc_limit limit = 0; limit < LIMITS; limit++) {
		snprintf(name, sizeof(name), "VSX_LIMIT_%s", ipc_limit_name(limit));

		const char *value = journal_variable(journal, name);

		if (!value || !take_digits(&value, INT_MAX, &origin.limits[limit]))
			origin.limits[limit] = 0;
	}
	return origin;
}

static bool take_program(const struct journal *journal, const struct journal_result *result,
			 struct problem *problem)
{
	bool has_steps = starts_with(result->attachment, MARK_STEP);
	struct origin origin = origin_of(journal, result);
	struct buffer steps = {0};
	bool taken = false;

	if (result->first_gap)
		complain(
			problem,
			"%s:%lu: the program for result %d is damaged: a line is lost or repeated here",
			journal->file, result->first_gap, result->ic);
	else if (result->first_tail && !has_steps &&
		 !starts_with(result->attachment, MARK_PROGRAM MARK_CHECKSUM))
		complain(problem,
			 "%s:%lu: this may be part of the program for result %d; if not, remove it",
			 journal->file, result->first_tail, result->ic);
	else if (result->verdict == NORESULT ||
		 !detach(has_steps ? &steps : &program, result->attachment))
		complain(problem, "%s:%lu: the program for result %d is cut off or damaged",
			 journal->file, result->line, result->ic);
	else
		taken = !has_steps || write_from_text(&steps, &origin, problem) ||
			locate(problem, "%s:%lu: there is no program for result %d", journal->file,
			       result->line, result->ic);
	buffer_free(&steps);
	return taken;
}

static bool print_stored(const struct journal *journal, long number, struct problem *problem)
{
	const struct journal_result *chosen = NULL;
	struct buffer numbers = {0};
	size_t count = 0;
	bool printed = false;

	for (size_t i = 0; i < journal->result_count; i++) {
		const struct journal_result *result = &journal->results[i];

		if (!*result->attachment)
			continue;
		buffer_printf(&numbers, "%s%d", count++ ? ", " : "", result->ic);
		if (!chosen && (number < 0 || result->ic == number))
			chosen = result;
	}
	if (count == 0)
		complain(problem, "%s: no result has a program; only explore stores them%s%s",
			 journal->file, journal->flaw ? "; " : "",
			 journal->flaw ? journal->flaw : "");
	else if (!chosen)
		complain(problem, "%s: there is no program for result %ld, only for %s",
			 journal->file, number, numbers.data);
	else
		printed = take_program(journal, chosen, problem);
	if (printed)
		fputs(buffer_text(&program), stdout);
	if (printed && number < 0 && count > 1)
		warn_user("this is the program for result %d; %s has one for each of %s",
			  chosen->ic, journal->file, numbers.data);
	buffer_free(&numbers);
	return printed;
}

bool repro_from_journal(const char *path, const char *number, struct problem *problem)
{
	struct journal journal;
	long wanted = -1;

	if (number && !parse_number(number, 0, INT_MAX, &wanted, problem))
		return locate(problem, "repro --from JOURNAL N");
	if (!journal_read_file(path, &journal, problem))
		return false;
	journal_warn(&journal);

	bool printed = print_stored(&journal, wanted, problem);

	journal_free(&journal);
	return printed;
}
