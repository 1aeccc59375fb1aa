#include "harness/runner/repro.h"

#include <stdio.h>

#include "harness/actor/system.h"
#include "harness/diagnose/program.h"
#include "harness/ipc/facilities.h"
#include "harness/runner/schedule.h"
#include "harness/runner/session.h"
#include "harness/step/text.h"

static struct buffer program, remarks, others;
static size_t assertions, passed;

static bool write_from_text(const struct buffer *text, const struct origin *origin,
			    struct problem *why_not)
{
	struct steps steps;
	bool written = parse_steps(text, facilities, &steps, why_not) &&
		       write_program(&program, &steps, origin, why_not);

	free_steps(&steps);
	return written;
}

static void write_for(const struct assertion *assertion, const struct job *job, const char *name,
		      const char *verdict)
{
	struct buffer title = {0};
	struct origin origin = {.system_name = session_system_name()};
	struct problem why_not;

	buffer_printf(&title, "%s: %s", name, assertion->title);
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

	if (!job || !job->concluded)
		return true;

	const struct assertion_id id = id_of_assertion(assertion);
	const char *name = id.text;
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
