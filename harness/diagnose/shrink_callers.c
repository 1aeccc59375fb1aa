/* Fewer processes, plainer identities, and plainer ways to the same permission. */
#include "harness/diagnose/shrinker.h"
#include "harness/diagnose/weight.h"
#include "harness/step/facility.h"
#include "harness/step/identities.h"

/* Has another process do all that one does, and get what is given to its identity. */
static void rename_process(struct shrinker *shrinker, const char *old, const char *plainer)
{
	struct steps candidate = copy_steps(shrinker->best);
	struct part part;

	for (size_t i = 0; i < candidate.count; i++) {
		if (same_name(candidate.all[i]->who, old))
			candidate.all[i]->who = plainer;
		for (size_t n = 0; part_of_call(&candidate.all[i]->call, n, &part); n++)
			if (part.kind == KIND_PID && same_name(part.value->symbol, old))
				part.value->symbol = plainer;
			else if ((part.kind == KIND_UID || part.kind == KIND_GID) &&
				 same_name(part.value->symbol, identity_of_process(old)->name))
				part.value->symbol = identity_of_process(plainer)->name;
	}
	offer(shrinker, candidate);
}

static bool is_first_of_its_process(const struct steps *steps, size_t index)
{
	for (size_t i = 0; i < index; i++)
		if (same_name(steps->all[i]->who, steps->all[index]->who))
			return false;
	return true;
}

void try_plainer_processes(struct shrinker *shrinker, size_t index)
{
	const char *who = shrinker->best->all[index]->who;

	if (!who)
		return;

	const char *const others[] = {plain_names[0],
				      plain_names[1],
				      plain_names[2],
				      plain_names[3],
				      identity_of_process(who)->name,
				      STRANGER->name,
				      CREATOR->name};

	for (size_t i = 0; i < COUNT_OF(others) && index < shrinker->best->count; i++) {
		if (is_first_of_its_process(shrinker->best, index))
			rename_process(shrinker, shrinker->best->all[index]->who, others[i]);
		if (index >= shrinker->best->count)
			return;

		struct steps candidate = copy_steps(shrinker->best);

		candidate.all[index]->who = others[i];
		offer(shrinker, candidate);
	}
}

/* The last step before `index` with that effect; the index itself if there is none. */
static size_t latest_that(const struct steps *steps, size_t index, enum effect effect)
{
	for (size_t i = index; i-- > 0;)
		if (does(&steps->all[i]->call, effect) &&
		    (effect != GETS || steps->all[i]->creates))
			return i;
	return index;
}

static int mode_in(const struct call *call)
{
	return (int)number_of(call, does(call, GETS) ? KIND_FLAGS : KIND_MODE) & 0777;
}

static void give_mode(struct call *call, int mode)
{
	enum kind kind = does(call, GETS) ? KIND_FLAGS : KIND_MODE;

	*call = with_argument(*call, kind, plain((number_of(call, kind) & ~0777) | mode));
}

/* An object may be made with the mode, or by the owner, that it was given later. */
void try_without_change_of_owner(struct shrinker *shrinker, size_t index, enum kind maker)
{
	if (!has_call_at(shrinker, index) || !does(&shrinker->best->all[index]->call, SETS_OWNER))
		return;

	struct steps candidate = copy_steps(shrinker->best);
	const struct call *change = &candidate.all[index]->call;
	struct step *creation = candidate.all[latest_that(&candidate, index, GETS)];

	give_mode(&creation->call, mode_in(change));
	if (maker && argument_of(change, maker).symbol)
		creation->who = argument_of(change, maker).symbol;
	drop_steps(&candidate, index, 1);
	offer(shrinker, candidate);
}

/* The call that gave the object the mode that it has at that step. */
static struct call *giver_of_mode(const struct steps *steps, size_t index)
{
	size_t change = latest_that(steps, index, SETS_OWNER);

	return &steps->all[change < index ? change : latest_that(steps, index, GETS)]->call;
}

/* What a caller of another class does, the object's maker may do with that class's bits. */
void try_as_the_maker(struct shrinker *shrinker, size_t index, int class_shift)
{
	if (!has_call_at(shrinker, index))
		return;

	struct steps candidate = copy_steps(shrinker->best);
	size_t creation = latest_that(&candidate, index, GETS);
	struct call *giving_mode = giver_of_mode(&candidate, index);
	struct call *call = &candidate.all[index]->call;

	if (creation < index) {
		give_mode(giving_mode, (mode_in(giving_mode) >> class_shift & 07) << 6);
		if (does(call, GETS))
			give_mode(call, (mode_in(call) >> class_shift & 07) << 6);
		candidate.all[index]->who = candidate.all[creation]->who;
	}
	offer(shrinker, candidate);
}

/*
 * If the plainest call goes wrong in the same way, the fault is not in any one function. It only
 * reads, so it may need the read bits in place of the write bits.
 */
void try_plainest_call(struct shrinker *shrinker, size_t index, bool swaps_access)
{
	if (!has_call_at(shrinker, index) || shrinker->best->all[index]->creates)
		return;

	struct steps candidate = copy_steps(shrinker->best);
	struct call *call = &candidate.all[index]->call;
	struct call *giving_mode = giver_of_mode(&candidate, index);
	struct value id = argument_of(call, KIND_ID);
	enum effect effect = does(call, SETS_OWNER) ? REMOVES : PEEKS;

	if (swaps_access && giving_mode != call)
		give_mode(giving_mode,
			  (mode_in(giving_mode) & 0222) << 1 | (mode_in(giving_mode) & 0444) >> 1);
	if (does(call, GETS))
		id.symbol = candidate.all[latest_that(&candidate, index, GETS)]->creates;
	list_free(&call->list);
	*call = with_argument(call_that(call->form->facility, effect, 0), KIND_ID, id);
	offer(shrinker, candidate);
}
