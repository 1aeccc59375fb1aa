#include "harness/explore/search.h"

#include <stdio.h>

#include "harness/actor/actor.h"
#include "harness/actor/describe.h"
#include "harness/actor/director.h"
#include "harness/actor/facts.h"
#include "harness/explore/finding.h"
#include "harness/explore/generate.h"
#include "harness/explore/scope.h"
#include "harness/explore/shrink.h"
#include "harness/platform/clock.h"

/* A hasty trial may suspect a machine that is only busy. Only patient ones convict. */
enum { HASTY_MS = 10, SECOND_OPINION_MS = 150, LINGER_MS = 20, CONFIRMATIONS = 3, NEWS_MS = 100 };

struct search search;

static struct trial trial;
static bool suspicion_timed_out;
static int64_t shrink_until;

static void send_news(void)
{
	tell_runner(EVENT_DATA, &search, sizeof(search));
}

static enum trial_end run(const struct sequence *sequence, int64_t patience, int64_t linger)
{
	trial = (struct trial){search.standard, &search.faults, patience, .linger_ms = linger};
	return run_trial(&trial, sequence);
}

static bool still_diverges(struct sequence *sequence)
{
	if (monotonic_ms() > shrink_until || run(sequence, HASTY_MS, 0) != DIVERGED)
		return false;
	if (trial.divergence.timed_out && !suspicion_timed_out)
		return false;
	sequence->count = trial.divergence.move + 1;
	suspicion_timed_out = trial.divergence.timed_out;
	return true;
}

/* With new processes, as a reproducer will have. One long wait in vain is proof enough. */
static bool confirm(const struct sequence *sequence)
{
	for (int i = 0; i < CONFIRMATIONS; i++) {
		dismiss_all_actors();
		if (run(sequence, patience_ms() / 4, LINGER_MS) != DIVERGED)
			return false;
		if (trial.divergence.timed_out)
			break;
	}
	return true;
}

/* Most wrong timestamps show only in a sequence that the clock's second happened to fall into. */
static bool diverges_again(struct sequence *sequence, const struct divergence *first)
{
	if (run(sequence, SECOND_OPINION_MS, 0) == DIVERGED)
		return true;
	if (first->symptom != WRONG_OTIME && first->symptom != WRONG_CTIME)
		return false;
	sequence->moves[first->move].in_next_second = true;
	return run(sequence, SECOND_OPINION_MS, 0) == DIVERGED;
}

static void investigate(struct sequence *sequence)
{
	const struct divergence first = trial.divergence;

	if (!diverges_again(sequence, &first)) {
		search.unconfirmed += !first.timed_out;
		return;
	}
	search.shrinking = true;
	send_news();
	search.shrinking = false;
	sequence->count = trial.divergence.move + 1;
	suspicion_timed_out = trial.divergence.timed_out;
	shrink_until = monotonic_ms() + 3 * (int64_t)facts.deadline_ms;
	shrink(sequence, still_diverges);
	if (!confirm(sequence)) {
		search.unconfirmed++;
		return;
	}

	const struct divergence *divergence = &trial.divergence;
	struct fault fault = fault_of(divergence->symptom, divergence->traits);

	if (!learn_fault(&search.faults, fault))
		return;
	search.rests_on_manuals =
		rests_on_manuals(fault, divergence->traits, divergence->move_refused);
	send_news();
	conclude_with_finding(divergence, fault, search.seed, search.sequence);
}

static void count(enum trial_end end)
{
	search.tally.sequences++;
	if (end == AGREED) {
		search.tally.moves += trial.tally.moves;
		search.tally.calls += trial.tally.calls;
	}
	if (end != ABANDONED)
		return;

	struct buffer step = {0};

	if (transcript.count > 0)
		describe_step(&step, transcript.steps[transcript.count - 1]);
	snprintf(search.last_abandoned, sizeof(search.last_abandoned), "%s", buffer_text(&step));
	search.abandoned++;
	buffer_free(&step);
}

/* A sequence that showed a fault is run again by the next director, for what lay behind it. */
void search_for_a_fault(void)
{
	int64_t next_news = 0;
	struct sequence sequence;

	do {
		generate(search.seed, search.sequence, &sequence);

		enum trial_end end = run(&sequence, HASTY_MS, 0);

		count(end);
		if (end == DIVERGED)
			investigate(&sequence);
		search.sequence++;
		if (monotonic_ms() >= next_news) {
			send_news();
			next_news = monotonic_ms() + NEWS_MS;
		}
	} while (monotonic_ms() < search.until);
	send_news();
	conclude(PASS, NULL);
}
