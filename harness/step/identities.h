/*
 * The identities that processes take. Where ids cannot be switched, all are the user who ran the
 * suite.
 */
#pragma once

#include "harness/os/identity.h"

/* For all that is not about permission: its real and effective ids are the same. */
extern const struct identity USER[];

/* It never makes an object or is given one, so it is in the other class of every object. */
extern const struct identity NOBODY[];

/* Whoever ran the suite, unswitched, and so able to reach the suite's files. */
extern const struct identity INVOKER[];

/* For objects that CREATOR makes and gives to OWNER. Real and effective ids all differ. */
extern const struct identity CREATOR[], OWNER[], STRANGER[];
extern const struct identity OWNER_GROUP[], CREATOR_GROUP[]; /* in it by the effective gid */
extern const struct identity OWNER_SUPP_GROUP[], CREATOR_SUPP_GROUP[]; /* by a supplementary one */

/* These have somebody's ids as their real ones, which must not count. */
extern const struct identity OWNER_REAL_IDS[], CREATOR_REAL_IDS[], ROOT_REAL_IDS[];

/* uid 0, with one privilege where the system tells them apart. */
extern const struct identity ROOT_FOR_ACCESS[], ROOT_FOR_CONTROL[];

/* For Linux's own assertions. WIDE_IDS has OWNER's in the low 16 bits. */
extern const struct identity ROOT_WITHOUT_CAPS[], ACCESS_CAPABLE[], CONTROL_CAPABLE[], WIDE_IDS[];

/* All of them, the plainest first, and then NULL. */
extern const struct identity *const identities[];

const struct identity *identity_named(const char *name); /* or NULL */

/* A process named owner, owner2 or owner.reader is OWNER. Any other name is USER's. */
const struct identity *identity_of_process(const char *name);
