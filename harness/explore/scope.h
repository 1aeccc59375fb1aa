/* What may be tried, and judged, on this system and under this standard. */
#pragma once

#include "harness/explore/faults.h"
#include "harness/run/catalogue.h"

bool within_scope(enum standard standard, const struct move *move, const struct call *call,
		  trait_set traits);
unsigned symptoms_beyond_scope(enum standard standard); /* a bit for each */

/* Then it is a WARNING. `traits` are those of the move, and `refused` says that it failed. */
bool rests_on_manuals(struct fault fault, trait_set traits, bool refused);
