/* Having actors make calls. A hang or crash is a result like any other. */
#pragma once

#include "harness/actor/actor.h"
#include "harness/actor/transcript.h"

/* These are recorded in the transcript. */
const struct step *call(struct call what); /* as USER */
const struct step *as(const struct identity *identity, struct call what);
const struct step *by(struct actor *actor, struct call what);
const struct step *finish(struct actor *actor); /* the end of a blocked or repeated call */

/* These are not: record() or discard() them. */
struct step *ask(struct actor *actor, struct call what);
void ask_all(struct actor *actor, const struct call *calls, size_t count, struct step **steps);
struct step *send_call(struct actor *actor, enum step_kind kind, struct call what);
struct step *new_finish(struct actor *actor); /* BLOCKED until it is collected */

/* Puts the result of the actor's call in the step. False if it has not ended by then. */
bool collect(struct actor *actor, struct step *step, int64_t until);
void collect_patiently(struct actor *actor, struct step *step); /* or else it has HUNG */
void give_up_on(struct step *step);
int64_t slowest_call_ms(void);

/* The resident actor of an object's maker. Where that is refused, ask_keeper() tries others. */
struct actor *maker_of(const struct call *what);
struct step *ask_keeper(struct call what);
