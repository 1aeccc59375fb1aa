#include "harness/explore/outcomes.h"

#include <limits.h>
#include <string.h>

#include "harness/actor/child.h"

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

static int choose(void *context, enum ipc_latitude latitude, int options)
{
	(void)context;
	odometer.met |= LATITUDE(latitude);
	if (!((odometer.freedom.open | odometer.freedom.doubtful) & LATITUDE(latitude)))
		return 0;
	if (latitude == LATITUDE_SEMPID_WITHOUT_SEMOP)
		return 1; /* which covers the other option */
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

static void empty(struct outcomes *outcomes)
{
	while (outcomes->count > 0)
		ipc_system_free(outcomes->all[--outcomes->count].system);
	outcomes->possible = 0;
}

void outcomes_start(struct outcomes *outcomes, const long limits[LIMITS])
{
	long bounds[LIMITS];

	for (int limit = 0; limit < LIMITS; limit++)
		bounds[limit] = limits[limit] ? limits[limit] : LONG_MAX;
	empty(outcomes);
	outcomes->all[0].system = ipc_system_new(bounds, (struct ipc_chooser){choose, NULL});
	outcomes->all[0].departures = 0;
	outcomes->count = 1;
	outcomes->possible = 1;
}

enum consequence consequence_of(const struct move *move)
{
	if (is_call(move))
		return A_CALL;
	if (move->kind != MOVE_SIGNAL || move->signal == SIGKILL || move->signal == FATAL_SIGNAL)
		return AN_EXIT;
	return move->signal == CAUGHT_SIGNAL ? AN_INTERRUPT : NOTHING;
}

/* On a slow system, what an earlier change did to a waiter can show on either side of this one. */
static struct outcome follow(const struct outcome *start, const struct happening *happening)
{
	const struct ipc_caller *caller = happening->caller;
	struct outcome outcome = {.system = ipc_system_copy(start->system)};
	struct ipc_wakeup wakeup;

	for (int player = 0; player < PLAYERS; player++)
		outcome.endings[player] = NOT_ENDED;
	odometer.departures = start->departures;
	ipc_catch_up(outcome.system, happening->now);
	if (happening->kind == AN_INTERRUPT)
		ipc_interrupt(outcome.system, caller->thread);
	if (happening->kind == AN_EXIT)
		ipc_exit(outcome.system, caller->pid, happening->now);
	if (happening->kind == A_CALL) {
		outcome.reply =
			sem_call(outcome.system, caller, &happening->request, happening->now);
		if (!outcome.reply.blocked)
			outcome.endings[caller->thread] = outcome.reply.error;
	}
	ipc_catch_up(outcome.system, happening->now);
	outcome.departures = odometer.departures;
	while (ipc_take_wakeup(outcome.system, &wakeup))
		outcome.endings[wakeup.thread] = wakeup.error;
	return outcome;
}

static struct outcome *twin_of(struct outcomes *outcomes, const struct outcome *outcome,
			       const struct happening *happening)
{
	for (struct outcome *old = outcomes->all; old < outcomes->all + outcomes->count; old++)
		if (memcmp(old->endings, outcome->endings, sizeof(old->endings)) == 0 &&
		    ipc_system_equal(old->system, outcome->system, happening->same_time))
			return old;
	return NULL;
}

static void add(struct outcomes *outcomes, struct outcome outcome,
		const struct happening *happening)
{
	struct outcome *twin = twin_of(outcomes, &outcome, happening);

	if (!twin && outcomes->count < MOST_OUTCOMES) {
		outcomes->possible |= (outcome_mask)1 << outcomes->count;
		outcomes->all[outcomes->count++] = outcome;
		return;
	}
	if (twin)
		twin->departures &= outcome.departures;
	odometer.overflowed |= !twin;
	ipc_system_free(outcome.system);
}

bool outcomes_follow(const struct outcomes *before, const struct happening *happening,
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
			add(after, follow(start, happening), happening);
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

const struct outcome *first_outcome(const struct outcomes *outcomes)
{
	return next_outcome(outcomes, outcomes->possible, &(size_t){0});
}

latitude_set certain_departures(const struct outcomes *outcomes)
{
	const struct outcome *outcome;
	latitude_set shared = ~(latitude_set)0;

	for (size_t i = 0; (outcome = next_outcome(outcomes, outcomes->possible, &i));)
		shared &= outcome->departures;
	return shared;
}

struct sem_reply outcome_read(const struct outcome *outcome, const struct ipc_caller *caller,
			      int id, int semnum, int command)
{
	static const struct ipc_caller all_seeing = {.privileges = PRIVILEGE_ACCESS};
	struct sem_request request = {
		.function = SEM_CONTROL, .id = id, .semnum = semnum, .command = command};

	return sem_call(outcome->system, caller ? caller : &all_seeing, &request, 0);
}
