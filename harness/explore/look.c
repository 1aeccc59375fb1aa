/* Reading a set's whole state, in one round trip. */
#include "harness/actor/expect.h"
#include "harness/actor/facts.h"
#include "harness/explore/stage.h"
#include "harness/os/clock.h"

enum { SEMS_READ = MOST_SEMS + 1, MOST_READINGS = 2 + 4 * SEMS_READ };

struct look {
	int slot;
	enum player reader;
	trait_set traits; /* of any reading */
	struct call calls[MOST_READINGS];
	struct step *steps[MOST_READINGS];
	size_t count;
};

struct sem_status status_in_model(const struct stage *stage, outcome_mask mask, int slot)
{
	const struct outcome *outcome = next_outcome(stage->outcomes, mask, &(size_t){0});

	return outcome_read(outcome, NULL, stage->sets[slot].model_id, 0, IPC_STAT).status;
}

/* The set's maker comes first, so that a reproducer needs no more identities than the fault. */
static bool find_reader(const struct stage *stage, outcome_mask mask, struct look *look)
{
	const struct set_notes *set = &stage->sets[look->slot];
	const enum player readers[] = {set->maker, PLAYER_ROOT_FOR_ACCESS, PLAYER_OWNER};
	const struct outcome *outcome = next_outcome(stage->outcomes, mask, &(size_t){0});
	struct sem_status status = status_in_model(stage, mask, look->slot);

	for (size_t i = 0; i < COUNT_OF(readers); i++) {
		const struct ipc_caller *caller = &stage->scene.callers[readers[i]];

		look->reader = readers[i];
		look->traits = stage->history | TRAIT(WITH_SEMCTL) |
			       traits_of_caller(caller, &status, false);
		if (!outcome_read(outcome, caller, set->model_id, 0, IPC_STAT).error &&
		    !leads_to_known_fault(stage->trial->faults, look->traits))
			return true;
	}
	return false;
}

static bool can_read(const struct stage *stage, const struct look *look, int command)
{
	return !leads_to_known_fault(stage->trial->faults,
				     look->traits | traits_of_command(command));
}

bool can_count_waiters(const struct stage *stage, int slot)
{
	struct look look = {.slot = slot};

	return find_reader(stage, stage->outcomes->possible, &look) &&
	       can_read(stage, &look, GETNCNT) && can_read(stage, &look, GETZCNT);
}

static void plan(const struct stage *stage, struct look *look, int semnum, int command)
{
	if (can_read(stage, look, command))
		look->calls[look->count++] =
			SEMCTL(stage->scene.slots[look->slot].id, semnum, command);
}

/* Of a large set, the semaphores that moves can name. */
static void plan_each(const struct stage *stage, struct look *look, int command)
{
	int nsems = stage->scene.slots[look->slot].nsems;

	for (int i = 0; i < nsems && i < SEMS_READ; i++)
		plan(stage, look, i < MOST_SEMS ? i : nsems - 1, command);
}

/* The counts come first: once they are right, no waiter is still on its way. */
static void plan_all(const struct stage *stage, struct look *look)
{
	plan_each(stage, look, GETNCNT);
	plan_each(stage, look, GETZCNT);
	if (!stage->sets[look->slot].values_unknown) {
		if (can_read(stage, look, GETALL))
			plan(stage, look, 0, GETALL);
		else
			plan_each(stage, look, GETVAL);
	}
	plan_each(stage, look, GETPID);
	plan(stage, look, 0, IPC_STAT);
}

static void take(struct look *look)
{
	ask_all(reader_like(look->reader), look->calls, look->count, look->steps);
}

/* Returns the outcomes that are left. If there is none, the step at fault is kept. */
static outcome_mask judge_all(struct stage *stage, outcome_mask mask, struct look *look)
{
	const struct ipc_caller *reader = &stage->scene.callers[look->reader];

	for (size_t i = 0; i < look->count; i++) {
		bool in_doubt = mask != 0;

		if (in_doubt)
			mask = judge_reading(stage, mask, reader, look->slot, look->steps[i]);
		if (mask || !in_doubt)
			discard(look->steps[i]);
	}
	return mask;
}

/* Whether GETVAL gives the values that GETALL did not. */
static bool getall_is_at_fault(struct stage *stage, outcome_mask mask, struct look look)
{
	struct divergence of_getall = stage->trial->divergence;

	look.count = 0;
	plan_each(stage, &look, GETVAL);
	take(&look);
	mask = judge_all(stage, mask, &look);
	if (!mask)
		discard(stage->trial->divergence.step);
	stage->trial->divergence = of_getall;
	return mask && look.count == (size_t)stage->scene.slots[look.slot].nsems;
}

/* The fault is the move's, unless it lies in this reader or in this one way of reading. */
static void lay_blame(struct stage *stage, outcome_mask mask, const struct look *look,
		      bool all_failed)
{
	struct divergence *divergence = &stage->trial->divergence;
	const struct call *call = &divergence->step->call;

	if (divergence->symptom == WRONG_VALUES && is_command(call, GETALL) &&
	    getall_is_at_fault(stage, mask, *look))
		divergence->traits = look->traits | traits_of_command(GETALL);
	else if (divergence->symptom == WRONG_VALUES && stage->sets[look->slot].is_new)
		divergence->symptom = WRONG_FIRST_VALUES;
	else if (divergence->symptom <= WRONG_PERMISSION)
		divergence->traits =
			look->traits | (all_failed ? 0 : traits_of_command(call->command));
}

/* Without a namespace, its id may be another program's by now. */
static outcome_mask look_for_removed_set(struct stage *stage, outcome_mask mask, int slot)
{
	struct look look = {.slot = slot, .reader = stage->sets[slot].maker};

	look.traits = stage->history | TRAIT(WITH_UNUSED_ID);
	if (able(NEEDS_NAMESPACE))
		plan(stage, &look, 0, GETVAL);
	take(&look);
	stage->trial->tally.calls += look.count;
	mask = judge_all(stage, mask, &look);
	if (!mask && !succeeded(stage->trial->divergence.step))
		stage->trial->divergence.traits = look.traits;
	return mask;
}

outcome_mask look_at(struct stage *stage, outcome_mask mask, int slot)
{
	struct look look = {.slot = slot};
	bool all_failed = true;

	if (!stage->scene.slots[slot].live)
		return look_for_removed_set(stage, mask, slot);
	if (!find_reader(stage, mask, &look))
		return mask;
	plan_all(stage, &look);
	take(&look);
	stage->steps[stage->now]->latest = latest_now(); /* a woken waiter may stamp a time late */
	for (size_t i = 0; i < look.count; i++)
		all_failed &= !succeeded(look.steps[i]);

	outcome_mask left = judge_all(stage, mask, &look);

	if (left)
		stage->trial->tally.calls += look.count;
	else
		lay_blame(stage, mask, &look, all_failed);
	return left;
}
