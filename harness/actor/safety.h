/*
 * The rule that keeps other programs' sets from harm. Every call passes it before it is sent.
 * Outside a private namespace, a call that could change a set must name one in the ledger.
 */
#pragma once

#include "harness/actor/actor.h"

/* No sembuf can name a later semaphore, and sem_nsems need hold no more. */
enum { LARGEST_SHARED_SET = 65535 };

bool could_change_a_set(const struct actor *actor, const struct call *call); /* not for semget */

/* Ends the assertion as UNRESOLVED if the call could do harm. */
void insist_on_safety(const struct actor *actor, const struct call *call);

/* Operations that no value lets through, and so change no set, whoever owns it. */
struct call futile_semop(int id);
