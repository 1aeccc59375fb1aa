#include "harness/repro/command.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/repro/repro.h"
#include "harness/runner/progress.h"
#include "harness/runner/schedule.h"
#include "harness/runner/session.h"
#include "harness/tet/journal_reader.h"
#include "harness/tet/marks.h"
#include "harness/util/words.h"

/* How a director's message starts. */
#define PROGRAM "P"
#define REFUSAL "R"

static struct buffer program, remarks, others;
static size_t assertions, passed;

static void offer_program(enum verdict verdict)
{
	const struct assertion *assertion = scheduled_assertion();
	struct buffer title = {0}, message = {0};
	struct problem why_not;

	on_conclusion = NULL;
	if (verdict != FAIL || program.length)
		return;
	buffer_printf(&title, "%s:%d (%s): %s", assertion->interface, assertion->number,
		      source_name(assertion->source), assertion->title);
	buffer_printf(&message, PROGRAM);
	if (!repro_write(&message, title.data, &transcript.expectation, 1, &why_not)) {
		buffer_clear(&message);
		buffer_printf(&message, REFUSAL "%s", why_not.text);
	}
	tell_runner(EVENT_DATA, message.data, message.length);
	buffer_free(&message);
	buffer_free(&title);
}

static bool take_result(const struct request *request, size_t index, const struct job *job)
{
	const struct assertion *assertion = request->plan.entries[index].assertion;
	char name[32];

	if (!job || !job->concluded)
		return true;
	snprintf(name, sizeof(name), "%s:%d", assertion->interface, assertion->number);

	const char *message = buffer_text(&job->data), *verdict = request->codes[job->verdict].name;
	bool failed = job->verdict == FAIL || job->verdict == WARNING;

	buffer_printf(&remarks, "%s", buffer_text(&job->warnings));
	if (starts_with(message, PROGRAM) && !program.length) {
		buffer_printf(&program, "%s", message + strlen(PROGRAM));
		if (assertions > 1 || job->verdict == WARNING)
			buffer_printf(&remarks, "the program is for %s, which gives %s\n", name,
				      verdict);
	} else if (failed && program.length) {
		buffer_printf(&others, " %s", name);
	} else if (failed) {
		buffer_printf(&remarks, "%s gives %s, but cannot be replayed: %s\n", name, verdict,
			      *message ? message + strlen(REFUSAL) : "no call is at fault");
	} else if (job->verdict == PASS) {
		passed++;
	} else if (assertions == 1 || request->verbose) {
		buffer_printf(&remarks, "%s is %s, so there is no failure to replay:\n", name,
			      verdict);
	}
	if (!starts_with(message, PROGRAM) && job->verdict != PASS &&
	    (assertions == 1 || request->verbose))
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
	on_conclusion = offer_program;

	bool complete = run_schedule(request, take_result);

	session_end();
	if (!complete)
		return false;
	fputs(buffer_text(&program), stdout);
	tell_remarks();
	return program.length > 0;
}

static bool print_stored(const struct journal *journal, long number, struct problem *problem)
{
	const struct journal_result *chosen = NULL;
	struct buffer numbers = {0}, stored = {0};
	size_t count = 0;
	bool printed = false;

	for (size_t i = 0; i < journal->result_count; i++) {
		const struct journal_result *result = &journal->results[i];

		if (!*result->program)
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
	else if (chosen->first_gap)
		complain(
			problem,
			"%s:%lu: the program for result %d is damaged: a line is lost or repeated here",
			journal->file, chosen->first_gap, chosen->ic);
	else if (chosen->first_tail && !starts_with(chosen->program, MARK_PROGRAM MARK_CHECKSUM))
		complain(problem,
			 "%s:%lu: this may be part of the program for result %d; if not, remove it",
			 journal->file, chosen->first_tail, chosen->ic);
	else if (chosen->verdict == NORESULT || !repro_detach(&stored, chosen->program))
		complain(problem, "%s:%lu: the program for result %d is cut off or damaged",
			 journal->file, chosen->line, chosen->ic);
	else
		printed = true;
	if (printed)
		fputs(buffer_text(&stored), stdout);
	if (printed && number < 0 && count > 1)
		warn_user("this is the program for result %d; %s has one for each of %s",
			  chosen->ic, journal->file, numbers.data);
	buffer_free(&numbers);
	buffer_free(&stored);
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
