/* Whether two failures can have one cause. Each step has what was expected of it. */
#pragma once

#include "harness/diagnose/faults.h"

struct failure {
	struct fault fault; /* its facility is NULL unless the steps were shrunk */
	struct steps steps;
	const struct step *step; /* the last */
};

/* The features that tell it from others. Whatever can explain a failure has no more than it. */
feature_set telling_features(struct failure failure);

bool explains(struct failure general, struct failure other);

/* Both calls went through, but one should have given what the other need not. */
bool lacks_another_check(const struct step *one, const struct step *other);
