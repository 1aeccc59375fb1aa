#include "harness/diagnose/shrink.h"

#include "harness/diagnose/features.h"
#include "harness/diagnose/shrinker.h"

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
		else if (is_call(step) && (features_of_step(step, 1, false) &
					   features_from(step->call.form->facility, MANUALS)))
			step->call = with_argument(step->call, KIND_INDEX, plain(0));
	}
	offer(shrinker, candidate);
}

static bool is_about(const struct step *step, const char *object)
{
	return same_name(step->creates, object) ||
	       same_name(argument_of(&step->call, KIND_ID).symbol, object);
}

/* All that is done to one object, or with none, every reading but the last step. */
static bool drop_all(struct shrinker *shrinker, const char *object)
{
	struct steps candidate = copy_steps(shrinker->best);

	for (size_t i = candidate.count - 1; i-- > 0;)
		if (object ? is_about(candidate.all[i], object)
			   : does(&candidate.all[i]->call, ONLY_READS))
			drop_steps(&candidate, i, 1);
	return offer(shrinker, candidate);
}

void drop_needless_steps(struct steps *steps, steps_test *still_show)
{
	struct shrinker shrinker = {steps, still_show, true};

	drop_what_only_manuals_cover(&shrinker);
	for (size_t i = 0; i + 1 < steps->count;) {
		const char *object = steps->all[i]->creates;

		i += !object || is_about(steps->all[steps->count - 1], object) ||
		     !drop_all(&shrinker, object);
	}
	drop_all(&shrinker, NULL);
	for (size_t length = steps->count / 2; length > 0; length /= 2)
		drop_runs(&shrinker, length);
}

void shrink(struct steps *steps, steps_test *still_show)
{
	struct shrinker shrinker = {steps, still_show, true};

	drop_needless_steps(steps, still_show);
	while (shrinker.progressed) {
		shrinker.progressed = false;
		drop_runs(&shrinker, 2);
		drop_runs(&shrinker, 1);
		for (size_t index = 0; index < steps->count; index++) {
			try_plainer_processes(&shrinker, index);
			try_plainer_calls(&shrinker, index);
			try_plainer_values(&shrinker, index);
			try_plain_exit(&shrinker, index);
			try_without_change_of_owner(&shrinker, index, KIND_NONE);
			try_without_change_of_owner(&shrinker, index, KIND_UID);
			try_without_change_of_owner(&shrinker, index, KIND_GID);
		}
		try_as_the_maker(&shrinker, steps->count - 1, 3);
		try_as_the_maker(&shrinker, steps->count - 1, 0);
		try_plainest_call(&shrinker, steps->count - 1, false);
		try_plainest_call(&shrinker, steps->count - 1, true);
	}
}
