/*
 * The identities that actors take. Where ids cannot be switched, USER and CREATOR are both the
 * user who ran the suite, and the rest are out of reach: see enum need.
 */
#pragma once

#include "harness/os/identity.h"

/* For all that is not about permission: its real and effective ids are the same. */
extern const struct identity USER[];

/* It never makes a set or is given one, so it is in the other class of every set. */
extern const struct identity NOBODY[];

/* Whoever ran the suite, unswitched, and so able to reach the suite's files. */
extern const struct identity INVOKER[];

/* For sets that CREATOR makes and gives to OWNER. Real and effective ids all differ. */
extern const struct identity CREATOR[], OWNER[], STRANGER[];
extern const struct identity OWNER_GROUP[], CREATOR_GROUP[]; /* by effective gid */
extern const struct identity OWNER_SUPP_GROUP[],
	CREATOR_SUPP_GROUP[];					   /* by a supplementary group */
extern const struct identity OWNER_REAL_IDS[], CREATOR_REAL_IDS[]; /* by real ids alone */
extern const struct identity ROOT_REAL_IDS[]; /* root's real ids, and no privilege */

/* uid 0, with one privilege where the system tells them apart. */
extern const struct identity ROOT_FOR_ACCESS[], ROOT_FOR_CONTROL[];

/* For Linux's own assertions. WIDE_IDS's ids are OWNER's in their low 16 bits. */
extern const struct identity ROOT_WITHOUT_CAPS[], ACCESS_CAPABLE[], CONTROL_CAPABLE[], WIDE_IDS[];
