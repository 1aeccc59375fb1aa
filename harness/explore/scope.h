/* What may be tried, and judged, on this system and under this standard. */
#pragma once

#include "harness/explore/faults.h"
#include "harness/runner/catalogue.h"

bool within_scope(enum standard standard, const struct move *move, const struct call *call,
		  trait_set traits);
unsigned symptoms_beyond_scope(enum standard standard); /* a bit for each */

/* What a standard makes of a system that takes another option than the first at a latitude. */
enum leave {
	OPEN,	 /* it may */
	WARNED,	 /* the assertions give a WARNING */
	SETTLED, /* it may not */
	UNBOUND, /* it may do anything at all, so a move that leads there is not made */
};

latitude_set latitudes_that_are(enum leave leave, enum standard standard);
struct freedom freedom_under(enum standard standard);
