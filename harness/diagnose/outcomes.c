#include "harness/diagnose/outcomes.h"

#include <limits.h>
#include <string.h>

#include "harness/ipc/facilities.h"

enum { MOST_CHOICES = 64, MOST_PATHS = 4096 };

/* The choices of one pass through the model. Counting through them visits every pass. */
static struct odometer {
	struct freedom freedom;
	latitude_set met, departures;
	struct {
		int taken, options;
	} choices[MOST_CHOICES];
	size_t made, fixed; /* the first `fixed` are replayed */
	bool overflowed;
} odometer;

/* A latitude is one facility's, and all zeros in the tables of the others. */
struct latitude_rule rule_for(enum ipc_latitude latitude)
{
	static const struct latitude_rule open_in_all = {.under = {OPEN}};

	for (const struct facility *const *facility = facilities; *facility; facility++) {
		const struct latitude_rule *rules = (*facility)->latitudes;

		if (rules &&
		    memcmp(rules[latitude].under, open_in_all.under, sizeof(rules->under)) != 0)
			return rules[latitude];
	}
	return open_in_all;
}

latitude_set latitudes_that_are(enum allowance allowance, enum standard standard)
{
	latitude_set latitudes = 0;

	for (enum ipc_latitude latitude = 0; latitude < LATITUDES; latitude++)
		if (rule_for(latitude).under[standard] == allowance)
			latitudes |= LATITUDE(latitude);
	return latitudes;
}

struct freedom freedom_under(enum standard standard)
{
	return (struct freedom){latitudes_that_are(OPEN, standard),
				latitudes_that_are(WARNED_OF, standard)};
}

static int choose(void *context, enum ipc_latitude latitude, int options)
{
	(void)context;
	odometer.met |= LATITUDE(latitude);
	if (!((odometer.freedom.open | odometer.freedom.doubtful) & LATITUDE(latitude)))
		return 0;
	if (rule_for(latitude).last_covers_all)
		return options - 1;
	if (odometer.made == MOST_CHOICES) {
		odometer.overflowed = true;
		return 0;
	}
	if (odometer.made >= odometer.fixed) {
		odometer.choices[odometer.made].taken = 0;
		odometer.choices[odometer.made].options = options;
	}
	if (odometer.choices[odometer.made].taken)
		odometer.departures |= odometer.freedom.doubtful & LATITUDE(latitude);
	return odometer.choices[odometer.made++].taken;
}

static bool turn_odometer(void)
{
	size_t last = odometer.made;

	while (last > 0 && ++odometer.choices[last - 1].taken == odometer.choices[last - 1].options)
		last--;
	odometer.fixed = last;
	odometer.made = 0;
	return last > 0;
}

static void free_outcome(struct outcome *outcome)
{
	ipc_system_free(outcome->model);
	list_free(&outcome->result.list);
}

static void empty(struct outcomes *outcomes)
{
	while (outcomes->count > 0)
		free_outcome(&outcomes->all[--outcomes->count]);
	outcomes->possible = 0;
}

void outcomes_start(struct outcomes *outcomes, const long limits[LIMITS])
{
	long bounds[LIMITS];

	for (int limit = 0; limit < LIMITS; limit++)
		bounds[limit] = limits[limit] ? limits[limit] : LONG_MAX;
	empty(outcomes);
	outcomes->all[0] = (struct outcome){
		.model = ipc_system_new(bounds, (struct ipc_chooser){choose, NULL})};
	outcomes->count = 1;
	outcomes->possible = 1;
}

bool is_exit_to_the_model(const struct step *step)
{
	return ends_process(step) || step->kind == STEP_NEW_NAMESPACE;
}

static int any_thread(const struct model_step *next)
{
	uint64_t threads = next->other_threads;
	int which =
		threads ? choose(NULL, LATITUDE_WHO_WAKES, 1 + __builtin_popcountll(threads)) : 0;

	if (which == 0)
		return next->caller->thread;
	while (--which > 0)
		threads &= threads - 1;
	return __builtin_ctzll(threads);
}

/* On a slow system, what an earlier change did to a waiter can show on either side of this one. */
static struct outcome follow(const struct outcome *start, const struct model_step *next)
{
	const struct ipc_caller *caller = next->caller;
	const struct call *call = &next->step->call;
	struct outcome outcome = {.model = ipc_system_copy(start->model)};
	struct ipc_wakeup wakeup;

	for (int thread = 0; thread < MOST_PROCESSES; thread++)
		outcome.endings[thread] = NOT_ENDED;
	odometer.departures = start->departures;
	ipc_catch_up(outcome.model, next->now);
	if (next->step->kind == STEP_CAUGHT_SIGNAL)
		ipc_interrupt(outcome.model, any_thread(next));
	if (is_exit_to_the_model(next->step))
		ipc_exit(outcome.model, caller->pid, next->now);
	if (is_call(next->step)) {
		outcome.result = call->form->facility->predict(outcome.model, caller, call,
							       next->id, next->now);
		if (outcome.result.ending != BLOCKED)
			outcome.endings[caller->thread] = outcome.result.error;
	}
	ipc_catch_up(outcome.model, next->now);
	outcome.departures = odometer.departures;
	while (ipc_take_wakeup(outcome.model, &wakeup))
		outcome.endings[wakeup.thread] = wakeup.error;
	return outcome;
}

static struct outcome *twin_of(struct outcomes *outcomes, const struct outcome *outcome,
			       const struct model_step *next)
{
	for (struct outcome *old = outcomes->all; old < outcomes->all + outcomes->count; old++)
		if (memcmp(old->endings, outcome->endings, sizeof(old->endings)) == 0 &&
		    ipc_system_equal(old->model, outcome->model, next->same_time))
			return old;
	return NULL;
}

static void add(struct outcomes *outcomes, struct outcome outcome, const struct model_step *next)
{
	struct outcome *twin = twin_of(outcomes, &outcome, next);

	if (!twin && outcomes->count < MOST_OUTCOMES) {
		outcomes->possible |= (outcome_mask)1 << outcomes->count;
		outcomes->all[outcomes->count++] = outcome;
		return;
	}
	if (twin)
		twin->departures &= outcome.departures;
	odometer.overflowed |= !twin;
	free_outcome(&outcome);
}

bool outcomes_follow(const struct outcomes *before, const struct model_step *next,
		     struct freedom freedom, struct outcomes *after)
{
	const struct outcome *start;
	int paths = 0;

	empty(after);
	odometer.freedom = freedom;
	odometer.made = odometer.fixed = 0;
	odometer.overflowed = false;
	odometer.met = 0;
	for (size_t i = 0; (start = next_outcome(before, before->possible, &i));) {
		do {
			add(after, follow(start, next), next);
			odometer.overflowed |= ++paths > MOST_PATHS;
		} while (turn_odometer() && !odometer.overflowed);
	}
	after->met = odometer.met;
	odometer.freedom = NO_FREEDOM;
	return !odometer.overflowed;
}

const struct outcome *next_outcome(const struct outcomes *outcomes, outcome_mask mask,
				   size_t *index)
{
	while (*index < outcomes->count)
		if (mask >> (*index)++ & 1)
			return &outcomes->all[*index - 1];
	return NULL;
}

const struct outcome *first_outcome(const struct outcomes *outcomes, outcome_mask mask)
{
	return next_outcome(outcomes, mask, &(size_t){0});
}

latitude_set certain_departures(const struct outcomes *outcomes)
{
	const struct outcome *outcome;
	latitude_set shared = ~(latitude_set)0;

	for (size_t i = 0; (outcome = next_outcome(outcomes, outcomes->possible, &i));)
		shared &= outcome->departures;
	return shared;
}

struct result outcome_read(const struct outcome *outcome, const struct ipc_caller *caller,
			   const struct call *reading, int id)
{
	static const struct ipc_caller privileged = {.privileges = PRIVILEGE_ACCESS};

	return reading->form->facility->predict(outcome->model, caller ? caller : &privileged,
						reading, id, 0);
}

struct ipc_caller caller_with(const struct identity *identity)
{
	return (struct ipc_caller){.uid = identity->uid,
				   .gid = identity->gid,
				   .groups = identity->groups,
				   .group_count = identity->group_count,
				   .privileges = identity->privileges};
}
