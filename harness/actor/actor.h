/* Actors, as their director sees them: forked children that make the calls they are told to. */
#pragma once

#include "harness/actor/channel.h"
#include "harness/actor/child.h"
#include "harness/actor/ledger.h"
#include "harness/actor/transcript.h"

struct actor {
	struct actor *next;
	const char *name;
	const struct identity *role;
	const struct identity *identity; /* the role, or NULL if its ids were not switched */
	uid_t uid;			 /* effective, as is gid */
	gid_t gid;
	pid_t pid;
	bool resident; /* it makes the calls that name only a role */
	bool dead;
	bool doomed; /* we have sent it SIGKILL */
	bool is_thread;
	bool has_left_namespace;
	struct actor *parent;	   /* for a fork or thread of another actor */
	struct step *pending;	   /* the call that it is in */
	bool seen_waiting;	   /* a count has shown that call */
	struct ledger_entry entry; /* for that call */
	struct channel channel;
	struct channel spare; /* for its one fork or thread */
};

/* Calls, recorded in the transcript. A hang or crash is a result like any other. */
const struct step *call(struct call what); /* as USER */
const struct step *as(const struct identity *role, struct call what);
const struct step *by(struct actor *actor, struct call what);

/* A process of its own, for calls that block or whose process matters. */
struct actor *spawn(const char *name); /* as USER */
struct actor *spawn_as(const struct identity *role, const char *name);
struct actor *spawn_parent(const char *name); /* as USER, and able to fork or make a thread */
struct actor *actor_for(const struct identity *role);

/* The rest is for the harness. These steps are not recorded: record() or discard() them. */
struct step *ask(struct actor *actor, struct call what);
void ask_all(struct actor *actor, const struct call *calls, size_t count, struct step **steps);
struct step *send_call(struct actor *actor, enum step_kind kind, struct call what);
bool collect(struct step *step, int64_t until); /* false if it has not ended by then */
void collect_patiently(struct step *step);
int64_t slowest_call_ms(void);

enum arrival { ARRIVED, NOT_YET, HUNG_UP };
enum arrival receive(struct actor *actor, struct message *message, int64_t until, bool vital);

struct actor *add_heir(struct actor *parent, const char *name);
struct answer await_answer(struct actor *actor, const char *doing);
struct answer command(struct actor *actor, enum order order, const char *doing);
bool send_signal(struct actor *actor, int number);
int await_death(struct actor *actor); /* the wait status */

/* A death that neither we nor the target caused spoils all that follows: UNRESOLVED. */
void mind_cause_of_death(const struct actor *actor, int wait_status);
void mind_unseen_deaths(void);

void dismiss_busy_actors(void);
void dismiss_all_actors(void);
void forget_dead_actors(void); /* frees them, so the transcript must be clear */
