#include "harness/diagnose/shrink.h"

#include <limits.h>
#include <string.h>
#include <sys/ipc.h>

#include "harness/diagnose/features.h"
#include "harness/diagnose/weight.h"
#include "harness/step/identities.h"

enum { MOST_CANDIDATES = 16, LARGEST_PLAIN_SIZE = 3 };

struct shrinker {
	struct steps *best;
	steps_test *still_show;
	bool progressed;
};

/* The candidate is a changed copy of the best, and is used up. */
static bool offer(struct shrinker *shrinker, struct steps candidate)
{
	bool better = weight_of_steps(&candidate) < weight_of_steps(shrinker->best) &&
		      shrinker->still_show(&candidate);

	free_steps(better ? shrinker->best : &candidate);
	if (better)
		*shrinker->best = candidate;
	shrinker->progressed |= better;
	return better;
}

static void drop_runs(struct shrinker *shrinker, size_t length)
{
	for (size_t start = 0; start + length <= shrinker->best->count;) {
		struct steps candidate = copy_steps(shrinker->best);

		drop_steps(&candidate, start, length);
		if (!offer(shrinker, candidate))
			start += length;
	}
}

/* With these in it a finding is only a WARNING, so they go first, in case the time runs out. */
static void drop_what_only_manuals_cover(struct shrinker *shrinker)
{
	struct steps candidate = copy_steps(shrinker->best);

	for (size_t i = candidate.count; i-- > 0;) {
		struct step *step = candidate.all[i];

		if (step->call.oddity == BAD_POINTER)
			drop_steps(&candidate, i, 1);
		else if (is_call(step) && (features_of_step(step, LONG_MAX, false) &
					   features_from(step->call.form->facility, MANUALS)))
			step->call = with_argument(step->call, KIND_INDEX, plain(0));
	}
	offer(shrinker, candidate);
}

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

static void try_plainer_processes(struct shrinker *shrinker, size_t index)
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

static size_t plain_numbers(struct value *values, const int *numbers, size_t count)
{
	for (size_t i = 0; i < count; i++)
		values[i] = plain(numbers[i]);
	return count;
}

#define NUMBERS(...) \
	plain_numbers(values, (const int[]){__VA_ARGS__}, COUNT_OF(((const int[]){__VA_ARGS__})))

static size_t plainer_flags(const struct call *call, int flags, struct value *values)
{
	static const int modes[] = {0600, 0666, 0, 0400, 0200, 0060, 0006};
	size_t count = 0;

	if (does(call, GETS))
		values[count++] = plain(IPC_CREAT | (flags & 0777));
	for (const struct constant *flag = call->form->flags; flag && flag->name; flag++)
		values[count++] = plain(flags & ~flag->number);
	for (size_t i = 0; i < COUNT_OF(modes) && does(call, GETS | SETS_OWNER); i++)
		values[count++] = plain((does(call, GETS) ? flags & ~0777 : 0) | modes[i]);
	return count;
}

/* What might do in place of a value. */
static size_t plainer_values(const struct call *call, struct part part, struct value *values)
{
	switch (part.kind) {
	case KIND_ID:
	case KIND_KEY:
		values[0] = (struct value){.symbol = part.value->symbol};
		values[1] = plain(IPC_PRIVATE);
		return part.kind == KIND_KEY ? 2 : part.value->symbol != NULL;
	case KIND_UID:
	case KIND_GID:
		values[0] = (struct value){.symbol = USER->name};
		return 1;
	case KIND_FLAGS:
	case KIND_MODE:
		return plainer_flags(call, (int)part.value->number, values);
	case KIND_SIZE:
		return NUMBERS(1, 2, LARGEST_PLAIN_SIZE);
	case KIND_INDEX:
	case KIND_LENGTH:
		return NUMBERS(0);
	case KIND_AMOUNT:
		return part.least < 0 ? NUMBERS(0, 1, 2, -1, 256) : NUMBERS(0, 1, 2, 256);
	case KIND_CHANGE:
		return NUMBERS(1, -1, 2, -2, 256);
	default:
		return 0;
	}
}

static bool part_at(const struct steps *steps, size_t index, size_t n, struct part *part)
{
	return index < steps->count && part_of_call(&steps->all[index]->call, n, part);
}

/* Where other values must change with this one, as a size and an index that lies just beyond it. */
static void replace_everywhere(struct shrinker *shrinker, unsigned kinds, struct value old,
			       struct value plainer)
{
	struct steps candidate = copy_steps(shrinker->best);
	struct part part;
	int changes = 0;
	bool all_fit = true;

	for (size_t i = 0; i < candidate.count; i++) {
		for (size_t n = 0; part_at(&candidate, i, n, &part); n++) {
			struct value *value = part.value;

			if (!(kinds >> part.kind & 1))
				continue;
			if (old.symbol && same_name(value->symbol, old.symbol))
				*value = value_plus(value->negated ? value_negated(plainer)
								   : plainer,
						    value->offset);
			else if (same_value(*value, old))
				*value = plainer;
			else if (part.kind == KIND_CHANGE && same_value(*value, value_negated(old)))
				*value = value_negated(plainer);
			else
				continue;
			changes++;
			all_fit &= value->number >= part.least && value->number <= part.most;
		}
	}
	if (changes > 1 && all_fit)
		offer(shrinker, candidate);
	else
		free_steps(&candidate);
}

static void try_everywhere(struct shrinker *shrinker, enum kind kind, struct value old)
{
	enum {
		PLACES = 1 << KIND_SIZE | 1 << KIND_INDEX,
		AMOUNTS = 1 << KIND_AMOUNT | 1 << KIND_CHANGE
	};

	for (int number = 0; number <= LARGEST_PLAIN_SIZE; number++) {
		if (!old.symbol && number >= old.number)
			return;
		if (kind == KIND_INDEX && !old.symbol)
			replace_everywhere(shrinker, 1 << KIND_INDEX, old, plain(number));
		if (number > 0 && (kind == KIND_SIZE || (AMOUNTS >> kind & 1)))
			replace_everywhere(shrinker, kind == KIND_SIZE ? PLACES : AMOUNTS, old,
					   plain(number));
	}
}

static void try_plainer_values(struct shrinker *shrinker, size_t index)
{
	struct value values[MOST_CANDIDATES];
	struct part part;

	for (size_t n = 0; part_at(shrinker->best, index, n, &part); n++) {
		size_t count = plainer_values(&shrinker->best->all[index]->call, part, values);

		for (size_t i = 0; i < count && part_at(shrinker->best, index, n, &part); i++) {
			const struct call *call = &shrinker->best->all[index]->call;

			if (weight_of_value(call, part.kind, values[i]) >=
			    weight_of_value(call, part.kind, *part.value))
				continue;

			struct steps candidate = copy_steps(shrinker->best);

			part_at(&candidate, index, n, &part);
			*part.value = values[i];
			offer(shrinker, candidate);
		}
		if (part_at(shrinker->best, index, n, &part))
			try_everywhere(shrinker, part.kind, *part.value);
	}
}

/* The call's list is used up. */
static bool offer_call(struct shrinker *shrinker, size_t index, struct call call)
{
	struct steps candidate = copy_steps(shrinker->best);

	list_free(&candidate.all[index]->call.list);
	candidate.all[index]->call = call;
	return offer(shrinker, candidate);
}

static struct call copy_of_call(const struct shrinker *shrinker, size_t index)
{
	struct call call = shrinker->best->all[index]->call;

	call.list = list_copy(&call.list);
	return call;
}

static bool has_call_at(const struct shrinker *shrinker, size_t index)
{
	return index < shrinker->best->count && is_call(shrinker->best->all[index]);
}

static void try_plainer_calls(struct shrinker *shrinker, size_t index)
{
	struct call plainer;

	if (has_call_at(shrinker, index))
		offer_call(shrinker, index, with_oddity(copy_of_call(shrinker, index), NO_ODDITY));
	for (size_t which = 0; has_call_at(shrinker, index); which++) {
		const struct call *call = &shrinker->best->all[index]->call;

		if (!call->form->facility->plainer_call(call, which, &plainer))
			break;
		offer_call(shrinker, index, plainer);
	}
	for (size_t item = 0;
	     has_call_at(shrinker, index) && item < shrinker->best->all[index]->call.list.count;) {
		plainer = copy_of_call(shrinker, index);
		memmove(&plainer.list.items[item], &plainer.list.items[item + 1],
			(--plainer.list.count - item) * sizeof(struct item));
		item += !offer_call(shrinker, index, plainer);
	}
}

static void try_plain_exit(struct shrinker *shrinker, size_t index)
{
	if (index >= shrinker->best->count || is_call(shrinker->best->all[index]) ||
	    !shrinker->best->all[index]->who)
		return;

	struct steps candidate = copy_steps(shrinker->best);

	candidate.all[index]->kind = STEP_EXIT;
	candidate.all[index]->call = (struct call){.form = event_form(STEP_EXIT)};
	offer(shrinker, candidate);
}

void shrink(struct steps *steps, steps_test *still_show)
{
	struct shrinker shrinker = {steps, still_show, true};

	drop_what_only_manuals_cover(&shrinker);
	for (size_t length = steps->count / 2; length > 2; length /= 2)
		drop_runs(&shrinker, length);
	while (shrinker.progressed) {
		shrinker.progressed = false;
		drop_runs(&shrinker, 2);
		drop_runs(&shrinker, 1);
		for (size_t index = 0; index < steps->count; index++) {
			try_plainer_processes(&shrinker, index);
			try_plainer_calls(&shrinker, index);
			try_plainer_values(&shrinker, index);
			try_plain_exit(&shrinker, index);
		}
	}
}
