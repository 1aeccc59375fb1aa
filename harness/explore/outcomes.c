#include "harness/explore/outcomes.h"

#include <limits.h>
#include <string.h>

#include "harness/actor/child.h"

enum { MOST_CHOICES = 64, MOST_PATHS = 4096 };

/* The choices of one pass through the core. Counting through them visits every pass. */
static struct odometer {
	enum freedom freedom;
	struct {
		int taken, options;
	} choices[MOST_CHOICES];
	size_t made, fixed; /* the first `fixed` are replayed */
	bool overflowed;
} odometer;

static int choose(void *context, enum sem_latitude latitude, int options)
{
	(void)context;
	if (odometer.freedom == NO_FREEDOM ||
	    (odometer.freedom == FREEDOM_OF_LINUX && latitude >= LATITUDE_SEMPID_WITHOUT_SEMOP))
		return 0;
	if (odometer.made == MOST_CHOICES) {
		odometer.overflowed = true;
		return 0;
	}
	if (odometer.made >= odometer.fixed) {
		odometer.choices[odometer.made].taken = 0;
		odometer.choices[odometer.made].options = options;
	}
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
		sem_system_free(outcomes->all[--outcomes->count].system);
	outcomes->possible = 0;
}

void outcomes_start(struct outcomes *outcomes, const long limits[SEM_LIMITS])
{
	long bounds[SEM_LIMITS];

	for (int limit = 0; limit < SEM_LIMITS; limit++)
		bounds[limit] = limits[limit] ? limits[limit] : LONG_MAX;
	empty(outcomes);
	outcomes->all[0].system = sem_system_new(bounds, (struct sem_chooser){choose, NULL});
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

static struct outcome follow(const struct sem_system *system, const struct happening *happening)
{
	const struct sem_caller *caller = happening->caller;
	struct outcome outcome = {.system = sem_system_copy(system)};
	struct sem_wakeup wakeup;

	for (int player = 0; player < PLAYERS; player++)
		outcome.endings[player] = NOT_ENDED;
	if (happening->kind == AN_INTERRUPT)
		sem_interrupt(outcome.system, caller->thread);
	if (happening->kind == AN_EXIT)
		sem_exit(outcome.system, caller->pid, happening->now);
	if (happening->kind == A_CALL) {
		outcome.reply =
			sem_call(outcome.system, caller, &happening->request, happening->now);
		if (!outcome.reply.blocked)
			outcome.endings[caller->thread] = outcome.reply.error;
	}
	while (sem_take_wakeup(outcome.system, &wakeup))
		outcome.endings[wakeup.thread] = wakeup.error;
	return outcome;
}

static bool has(const struct outcomes *outcomes, const struct outcome *outcome)
{
	for (const struct outcome *old = outcomes->all; old < outcomes->all + outcomes->count;
	     old++)
		if (memcmp(old->endings, outcome->endings, sizeof(old->endings)) == 0 &&
		    sem_system_equal(old->system, outcome->system))
			return true;
	return false;
}

static void add(struct outcomes *outcomes, struct outcome outcome)
{
	bool is_new = !has(outcomes, &outcome);

	if (is_new && outcomes->count < MOST_OUTCOMES) {
		outcomes->possible |= (outcome_mask)1 << outcomes->count;
		outcomes->all[outcomes->count++] = outcome;
		return;
	}
	odometer.overflowed |= is_new;
	sem_system_free(outcome.system);
}

bool outcomes_follow(const struct outcomes *before, const struct happening *happening,
		     enum freedom freedom, struct outcomes *after)
{
	const struct outcome *start;
	int paths = 0;

	empty(after);
	odometer.freedom = freedom;
	odometer.made = odometer.fixed = 0;
	odometer.overflowed = false;
	for (size_t i = 0; (start = next_outcome(before, before->possible, &i));) {
		do {
			add(after, follow(start->system, happening));
			odometer.overflowed |= ++paths > MOST_PATHS;
		} while (turn_odometer() && !odometer.overflowed);
	}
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

struct sem_reply outcome_read(const struct outcome *outcome, const struct sem_caller *caller,
			      int id, int semnum, int command)
{
	static const struct sem_caller all_seeing = {.privileges = PRIVILEGE_ACCESS};
	struct sem_request request = {
		.function = SEM_CONTROL, .id = id, .semnum = semnum, .command = command};

	return sem_call(outcome->system, caller ? caller : &all_seeing, &request, 0);
}
