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
#include "harness/os/clock.h"

/* A hasty trial may suspect a machine that is only slow. Only patient ones convict. */
enum { HASTY_MS = 10, SECOND_OPINION_MS = 150, LINGER_MS = 20, CONFIRMATIONS = 3, NEWS_MS = 100 };

/* On a very slow system one sequence could take minutes, so it may be cut short after this. */
enum { LEAST_SEQUENCE_MS = 2000 };

struct search search;
bool (*searched_enough)(void);

static struct trial trial;
static struct divergence suspicion; /* what shrinking must keep */
static latitude_set departure;	    /* or this */
static int64_t shrink_until;

static void send_news(void)
{
	tell_runner(EVENT_DATA, &search, sizeof(search));
}

/* The model follows what is only warned of, so a trial that diverges shows more than that. */
static void prepare(int64_t patience, int64_t linger)
{
	trial = (struct trial){
		.standard = search.standard,
		.faults = &search.faults,
		.freedom = freedom_under(search.standard),
		.patience_ms = patience,
		.linger_ms = linger,
		.until = INT64_MAX,
		.usual_ms = search.usual_ms,
	};
	trial.freedom.open |= search.departures;
	trial.freedom.doubtful &= ~search.departures;
}

static enum trial_end run(const struct sequence *sequence, int64_t patience, int64_t linger)
{
	prepare(patience, linger);
	return run_trial(&trial, sequence);
}

static void shrink_in_time(struct sequence *sequence, sequence_test *still_shows)
{
	search.shrinking = true;
	send_news();
	search.shrinking = false;
	shrink_until = monotonic_ms() + 3 * (int64_t)facts.deadline_ms;
	shrink(sequence, still_shows);
}

static void report(struct fault fault)
{
	if (!learn_fault(&search.faults, fault))
		return;
	send_news();
	conclude_with_finding(&trial.divergence, fault, search.seed, search.sequence);
}

/* A shorter sequence must not be less certain, or less grave. */
static bool still_diverges(struct sequence *sequence)
{
	const struct divergence *divergence = &trial.divergence;

	if (monotonic_ms() > shrink_until || run(sequence, HASTY_MS, 0) != DIVERGED)
		return false;
	if ((divergence->timed_out && !suspicion.timed_out) ||
	    (divergence->of_manuals && !suspicion.of_manuals))
		return false;
	sequence->count = divergence->move + 1;
	suspicion = *divergence;
	return true;
}

/* With new processes, as a reproducer will have. One long wait in vain is proof enough. */
static bool confirm(const struct sequence *sequence)
{
	for (int i = 0; i < CONFIRMATIONS; i++) {
		dismiss_all_actors();
		if (run(sequence, patience_ms(), LINGER_MS) != DIVERGED)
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

static void add_to_tally(void)
{
	search.tally.moves += trial.tally.moves;
	search.tally.calls += trial.tally.calls;
}

/* The latest trial has cleared the system. If it was only slow, later ones allow for that. */
static void acquit(const struct divergence *charge)
{
	add_to_tally();
	if (!charge->timed_out)
		search.unconfirmed++;
	else if (search.usual_ms < trial.longest_wait_ms)
		search.usual_ms = trial.longest_wait_ms;
}

static void investigate_divergence(struct sequence *sequence)
{
	const struct divergence first = trial.divergence, *divergence = &trial.divergence;

	if (first.timed_out)
		sequence->count = first.move + 1;
	if (!diverges_again(sequence, &first)) {
		acquit(&first);
		return;
	}
	sequence->count = divergence->move + 1;
	suspicion = *divergence;
	shrink_in_time(sequence, still_diverges);
	if (!confirm(sequence))
		acquit(&suspicion);
	else if (divergence->of_manuals)
		report((struct fault){divergence->symptom, divergence->of_manuals,
				      AGAINST_MANUALS});
	else
		report(fault_of(divergence->symptom, divergence->traits));
}

static bool departs(struct sequence *sequence, int64_t patience)
{
	if (run(sequence, patience, 0) != AGREED || !(trial.departures & departure))
		return false;
	sequence->count = trial.departed_at + 1;
	return true;
}

static bool still_departs(struct sequence *sequence)
{
	return monotonic_ms() <= shrink_until && departs(sequence, HASTY_MS);
}

static bool still_could_depart(struct sequence *sequence)
{
	return monotonic_ms() <= shrink_until && run(sequence, HASTY_MS, 0) == AGREED &&
	       (trial.met & departure);
}

/* To see a missing timestamp takes a second each time, so the model guides the shrinking. */
static bool shrink_missing_stamp(struct sequence *sequence)
{
	struct sequence shorter = *sequence;

	shrink_in_time(&shorter, still_could_depart);
	shorter.moves[shorter.count - 1].in_next_second = true;
	sequence->moves[sequence->count - 1].in_next_second = true;
	if (!departs(&shorter, patience_ms()))
		return departs(sequence, patience_ms());
	*sequence = shorter;
	return true;
}

static bool shrink_departure(struct sequence *sequence)
{
	if (departure == LATITUDE(LATITUDE_CTIME_OF_VALUES))
		return shrink_missing_stamp(sequence);
	shrink_in_time(sequence, still_departs);
	return departs(sequence, patience_ms());
}

/* A last trial, in which that one latitude is closed, gives the step and what was expected of it.
 */
static void investigate_departure(struct sequence *sequence)
{
	departure = trial.departures & ~(trial.departures - 1);
	sequence->count = trial.departed_at + 1;

	bool departed = shrink_departure(sequence);

	dismiss_all_actors();
	prepare(patience_ms(), LINGER_MS);
	trial.freedom.doubtful &= ~departure;
	if (!departed || run_trial(&trial, sequence) != DIVERGED) {
		search.unconfirmed++;
		return;
	}

	struct fault fault = fault_of(trial.divergence.symptom, trial.divergence.traits);

	fault.gravity = DEPARTURE;
	search.departures |= departure;
	report(fault);
}

static enum trial_end run_first(const struct sequence *sequence)
{
	int64_t least = monotonic_ms() + LEAST_SEQUENCE_MS;

	prepare(HASTY_MS, 0);
	trial.until = search.until > least ? search.until : least;
	return run_trial(&trial, sequence);
}

static void count(enum trial_end end)
{
	search.tally.sequences++;
	if (end == AGREED)
		add_to_tally();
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

		enum trial_end end = run_first(&sequence);

		count(end);
		if (end == DIVERGED)
			investigate_divergence(&sequence);
		else if (trial.departures)
			investigate_departure(&sequence);
		search.sequence++;
		if (monotonic_ms() >= next_news) {
			send_news();
			next_news = monotonic_ms() + NEWS_MS;
		}
	} while (monotonic_ms() < search.until && !(searched_enough && searched_enough()));
	send_news();
	conclude(PASS, NULL);
}
