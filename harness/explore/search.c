#include "harness/explore/search.h"

#include <inttypes.h>
#include <stdio.h>

#include "harness/actor/actor.h"
#include "harness/actor/conclusion.h"
#include "harness/actor/deadline.h"
#include "harness/actor/system.h"
#include "harness/actor/transcript.h"
#include "harness/diagnose/blame.h"
#include "harness/diagnose/shrink.h"
#include "harness/explore/generate.h"
#include "harness/os/clock.h"
#include "harness/step/text.h"

/* A hasty replay may suspect a machine that is only slow. Only patient ones count. */
enum {
	HASTY_MS = 10,
	SECOND_OPINION_MS = 150,
	LINGER_MS = 20,
	CONFIRMATIONS = 3,
	NEWS_EVERY_MS = 100
};

/* On a very slow system one sequence could take minutes, so it may be cut short after this. */
enum { LEAST_SEQUENCE_MS = 2000 };

struct search search;
bool (*searched_enough)(void);

static struct replay replay;
static struct divergence suspicion; /* what shrinking must keep */
static latitude_set departure;	    /* or this */
static int64_t shrink_until;

static void send_news(void)
{
	tell_runner(NEWS_DATA, &search, sizeof(search));
}

/* The model follows what is only warned of, so a replay that diverges shows more than that. */
static void prepare(int64_t patience, int64_t linger)
{
	replay = (struct replay){
		.facility = search.facility,
		.most_objects = GENERATED_OBJECTS,
		.faults = &search.faults,
		.freedom = freedom_under(the_system.standard),
		.patience_ms = patience,
		.linger_ms = linger,
		.usual_ms = search.usual_ms,
	};
	replay.freedom.open |= search.departures;
	replay.freedom.doubtful &= ~search.departures;
}

static enum replay_end run(const struct steps *steps, int64_t patience, int64_t linger)
{
	prepare(patience, linger);
	return replay_steps(&replay, steps);
}

static void shrink_in_time(struct steps *steps, steps_test *still_show)
{
	search.shrinking = true;
	send_news();
	search.shrinking = false;
	shrink_until = monotonic_ms() + 3 * (int64_t)the_system.deadline_ms;
	shrink(steps, still_show);
}

static void report(struct fault fault)
{
	if (!learn_fault(&search.faults, fault))
		return;
	send_news();
	tell_fault(fault, transcript.steps.count);
	conclude(FAIL, "# shrunk from sequence %" PRIu64 " of --seed %" PRIu32, search.sequence,
		 search.seed);
}

/* A shorter sequence must not be less certain, or less grave. */
static bool still_diverges(struct steps *steps)
{
	const struct divergence *divergence = &replay.divergence;

	if (monotonic_ms() > shrink_until || run(steps, HASTY_MS, 0) != DIVERGED)
		return false;
	if ((divergence->timed_out && !suspicion.timed_out) ||
	    (divergence->of_manuals && !suspicion.of_manuals))
		return false;
	keep_first_steps(steps, divergence->index + 1);
	suspicion = *divergence;
	return true;
}

/* With new processes, as a reproducer will have. One long wait in vain is proof enough. */
static bool confirm(const struct steps *steps)
{
	for (int i = 0; i < CONFIRMATIONS; i++) {
		dismiss_all_actors();
		if (run(steps, patience_ms(), LINGER_MS) != DIVERGED)
			return false;
		if (replay.divergence.timed_out)
			break;
	}
	return true;
}

static void wait_for_the_clock_before(struct steps *steps, size_t index)
{
	insert_step(steps, index, new_event(STEP_NEXT_SECOND, NULL));
}

/* Most wrong timestamps show only in a sequence that the clock's second happened to fall into. */
static bool diverges_again(struct steps *steps, const struct divergence *first)
{
	if (run(steps, SECOND_OPINION_MS, 0) == DIVERGED)
		return true;
	if (first->symptom != ABOUT_USE_TIME && first->symptom != ABOUT_CHANGE_TIME)
		return false;
	wait_for_the_clock_before(steps, first->index);
	return run(steps, SECOND_OPINION_MS, 0) == DIVERGED;
}

static void add_to_tally(void)
{
	search.tally.steps += replay.tally.steps;
	search.tally.calls += replay.tally.calls;
}

/* The latest replay found nothing wrong. If it was only slow, later ones allow for that. */
static void take_false_alarm(const struct divergence *alarm)
{
	add_to_tally();
	if (!alarm->timed_out)
		search.unconfirmed++;
	else if (search.usual_ms < replay.longest_wait_ms)
		search.usual_ms = replay.longest_wait_ms;
}

static void investigate_divergence(struct steps *steps)
{
	const struct divergence first = replay.divergence, *divergence = &replay.divergence;

	if (first.timed_out)
		keep_first_steps(steps, first.index + 1);
	if (!diverges_again(steps, &first)) {
		take_false_alarm(&first);
		return;
	}
	keep_first_steps(steps, divergence->index + 1);
	suspicion = *divergence;
	shrink_in_time(steps, still_diverges);
	if (!confirm(steps))
		take_false_alarm(&suspicion);
	else if (divergence->of_manuals)
		report((struct fault){search.facility, divergence->symptom, divergence->of_manuals,
				      AGAINST_MANUALS});
	else
		report(fault_of(search.facility, divergence->symptom, divergence->features));
}

static bool departs(struct steps *steps, int64_t patience)
{
	if (run(steps, patience, 0) != AGREED || !(replay.departures & departure))
		return false;
	keep_first_steps(steps, replay.departed_at + 1);
	return true;
}

static bool still_departs(struct steps *steps)
{
	return monotonic_ms() <= shrink_until && departs(steps, HASTY_MS);
}

static bool still_could_depart(struct steps *steps)
{
	return monotonic_ms() <= shrink_until && run(steps, HASTY_MS, 0) == AGREED &&
	       (replay.met & departure);
}

/* To see a missing timestamp takes a second each time, so the model guides the shrinking. */
static bool shrink_missing_stamp(struct steps *steps)
{
	struct steps shorter = copy_steps(steps);

	shrink_in_time(&shorter, still_could_depart);
	wait_for_the_clock_before(&shorter, shorter.count - 1);
	wait_for_the_clock_before(steps, steps->count - 1);
	if (!departs(&shorter, patience_ms())) {
		free_steps(&shorter);
		return departs(steps, patience_ms());
	}
	free_steps(steps);
	*steps = shorter;
	return true;
}

static bool shrink_departure(struct steps *steps)
{
	if (rule_for((enum ipc_latitude)__builtin_ctz(departure)).shows_in_a_timestamp)
		return shrink_missing_stamp(steps);
	shrink_in_time(steps, still_departs);
	return departs(steps, patience_ms());
}

/* A last replay, in which that one latitude is closed, gives the step and what was expected of it.
 */
static void investigate_departure(struct steps *steps)
{
	departure = replay.departures & ~(replay.departures - 1);
	keep_first_steps(steps, replay.departed_at + 1);

	bool departed = shrink_departure(steps);

	dismiss_all_actors();
	prepare(patience_ms(), LINGER_MS);
	replay.freedom.doubtful &= ~departure;
	if (!departed || replay_steps(&replay, steps) != DIVERGED) {
		search.unconfirmed++;
		return;
	}

	struct fault fault =
		fault_of(search.facility, replay.divergence.symptom, replay.divergence.features);

	fault.gravity = DEPARTURE;
	search.departures |= departure;
	report(fault);
}

static enum replay_end run_first(const struct steps *steps)
{
	int64_t least = monotonic_ms() + LEAST_SEQUENCE_MS;

	prepare(HASTY_MS, 0);
	replay.until = search.until > least ? search.until : least;
	return replay_steps(&replay, steps);
}

static void count(enum replay_end end)
{
	search.tally.sequences++;
	if (end == AGREED)
		add_to_tally();
	if (end != ABANDONED)
		return;

	struct buffer step = {0};

	if (transcript.steps.count > 0)
		print_action(&step, transcript.steps.all[transcript.steps.count - 1]);
	snprintf(search.last_abandoned, sizeof(search.last_abandoned), "%s", buffer_text(&step));
	search.abandoned++;
	buffer_free(&step);
}

/* A sequence that showed a fault is run again by the next test process, for what lay behind it. */
void search_for_a_fault(void)
{
	int64_t next_news = 0;

	do {
		struct steps steps = generate(search.facility, search.seed, search.sequence);
		enum replay_end end = run_first(&steps);

		count(end);
		if (end == DIVERGED)
			investigate_divergence(&steps);
		else if (replay.departures)
			investigate_departure(&steps);
		free_steps(&steps);
		search.sequence++;
		if (monotonic_ms() >= next_news) {
			send_news();
			next_news = monotonic_ms() + NEWS_EVERY_MS;
		}
	} while (monotonic_ms() < search.until && !(searched_enough && searched_enough()));
	send_news();
	clear_transcript();
	conclude(PASS, NULL);
}
