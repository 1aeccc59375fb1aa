#include "harness/runner/replay.h"

#include <string.h>

#include "harness/actor/system.h"
#include "harness/diagnose/given_steps.h"
#include "harness/report/pasted.h"
#include "harness/runner/guard.h"
#include "harness/runner/session.h"
#include "harness/step/identities.h"
#include "harness/tet/test_cases.h"
#include "harness/util/escape.h"
#include "harness/util/words.h"

static const struct pasted_steps *given; /* for the job that is being started */

/* Any name will do for a plain user, so a slip in an identity's would go unseen. */
static void warn_of_name(const char *file, const struct step *step)
{
	struct guess guess = {.typed = step->who};

	if (identity_of_process(step->who) != USER || starts_with(step->who, USER->name))
		return;
	for (const struct identity *const *identity = identities; *identity; identity++)
		if (*identity != USER)
			guess_among(&guess, &(*identity)->name, 1);
	if (guess_is_close(&guess))
		warn_user("%s:%lu: '%s' is a plain user%s", file, step->line, step->who,
			  guess_hint(&guess));
}

static bool check_steps(const struct pasted_steps *part, struct problem *problem)
{
	struct index names = {0};
	bool good = true;

	for (size_t i = 0; good && i < part->steps.count; i++) {
		const struct step *step = part->steps.all[i];
		size_t named = names.count;

		if (step->who && index_of(&names, step->who) == named)
			warn_of_name(part->file, step);
		if (is_call(step) && !step->call.form->facility->predict)
			good = complain(problem, "%s:%lu: the model does not know this function",
					part->file, step->line);
	}
	index_free(&names);
	return good;
}

static void judge_given(void)
{
	the_system.verbose = true; /* the results are the answer, even when they are right */
	judge_given_steps(&given->steps, given->file);
}

/* Whether the run may go on. */
static bool run_given(const struct request *request, struct journal_writer *journal, int number)
{
	struct buffer title = {0};
	struct job job = {0};

	append_plain(&title, strcmp(given->file, "-") == 0 ? "standard input" : given->file, "");
	if (given->heading)
		buffer_printf(&title, ":%lu", given->heading);
	job_run(&job, needs_of_steps(&given->steps), judge_given);

	bool goes_on =
		job.concluded && session_record(request, &job, number, title.data, NOT_KNOWN);

	journal_messages(journal, buffer_text(&job.warnings));
	job_free(&job);
	buffer_free(&title);
	return journal_flush(journal) && goes_on;
}

static enum exit_status run_all(const struct request *request, const struct pasted *pasted)
{
	struct journal_writer *journal = session_begin_with_journal(request);
	size_t done = 0;
	bool aborted = false;

	journal_total(journal, pasted->count);
	journal_begin_case(journal, test_case_of("replay"), pasted->count, NULL);
	while (done < pasted->count && !aborted && !told_to_stop()) {
		given = &pasted->all[done++];
		aborted = !run_given(request, journal, (int)done);
	}
	return session_end_with_report(request, aborted || done < pasted->count);
}

bool replay_files(const struct request *request, char *const *paths, size_t count,
		  enum exit_status *status, struct problem *problem)
{
	struct pasted pasted = {0};
	bool good = true;

	for (size_t i = 0; i < count && good; i++)
		good = read_pasted(paths[i], &pasted, problem);
	for (size_t i = 0; i < pasted.count && good; i++)
		good = check_steps(&pasted.all[i], problem);
	if (good)
		*status = run_all(request, &pasted);
	free_pasted(&pasted);
	return good;
}
