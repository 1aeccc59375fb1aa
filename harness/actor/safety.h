/*
 * The rule that keeps other programs' objects from harm. Every call passes it before it is sent.
 * Outside a private namespace, a call that could change an object must name one that we own.
 */
#pragma once

#include "harness/actor/actor.h"

/* Ends the test as UNRESOLVED if the call could do harm. */
void insist_on_safety(const struct actor *actor, const struct call *call);
