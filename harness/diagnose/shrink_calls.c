/* Plainer calls, and plainer values in them. */
#include <stdlib.h>
#include <string.h>
#include <sys/ipc.h>

#include "harness/diagnose/shrinker.h"
#include "harness/diagnose/weight.h"
#include "harness/step/facility.h"
#include "harness/step/identities.h"

enum { MOST_CANDIDATES = 16, LARGEST_PLAIN_SIZE = 3 };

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
		/* A change that was generated to reach a limit may have come to nothing. */
		return abs(part.value->offset) > 256 ? NUMBERS(0, 1, -1, 2, -2, 256)
						     : NUMBERS(1, -1, 2, -2, 256);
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

void try_plainer_values(struct shrinker *shrinker, size_t index)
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

/* The items after a run may as well be more of it. */
static void try_longer_run(struct shrinker *shrinker, size_t index)
{
	struct call call = copy_of_call(shrinker, index);
	size_t end = call.list.count;

	while (end > 0 && same_value(call.list.items[end - 1].up_to, plain(0)))
		end--;
	if (end > 0) {
		struct value *up_to = &call.list.items[end - 1].up_to;

		*up_to = value_plus(*up_to, (int)(call.list.count - end));
		call.list.count = end;
	}
	offer_call(shrinker, index, call);
}

void try_plainer_calls(struct shrinker *shrinker, size_t index)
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
	if (has_call_at(shrinker, index))
		try_longer_run(shrinker, index);
	for (size_t item = 0;
	     has_call_at(shrinker, index) && item < shrinker->best->all[index]->call.list.count;) {
		plainer = copy_of_call(shrinker, index);
		memmove(&plainer.list.items[item], &plainer.list.items[item + 1],
			(--plainer.list.count - item) * sizeof(struct item));
		item += !offer_call(shrinker, index, plainer);
	}
}

void try_plain_exit(struct shrinker *shrinker, size_t index)
{
	if (index >= shrinker->best->count || is_call(shrinker->best->all[index]) ||
	    !shrinker->best->all[index]->who)
		return;

	struct steps candidate = copy_steps(shrinker->best);

	candidate.all[index]->kind = STEP_EXIT;
	candidate.all[index]->call = (struct call){.form = event_form(STEP_EXIT)};
	offer(shrinker, candidate);
}
