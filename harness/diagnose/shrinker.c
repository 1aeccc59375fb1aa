#include "harness/diagnose/shrinker.h"

#include "harness/diagnose/weight.h"

bool offer(struct shrinker *shrinker, struct steps candidate)
{
	bool better = weight_of_steps(&candidate) < weight_of_steps(shrinker->best) &&
		      shrinker->still_show(&candidate);

	free_steps(better ? shrinker->best : &candidate);
	if (better)
		*shrinker->best = candidate;
	shrinker->progressed |= better;
	return better;
}
