/* Actors, as their test process sees them: forked children that make the calls they are told to. */
#pragma once

#include "harness/actor/child.h"
#include "harness/step/identities.h"
#include "harness/step/symbols.h"

struct actor {
	struct actor *next;
	const char *name; /* no other's */
	const struct identity *identity;
	bool switched; /* to that identity */
	uid_t uid;     /* effective, as is gid */
	gid_t gid;
	pid_t pid;
	bool resident; /* it makes the calls that name only an identity */
	bool dead;
	bool doomed; /* we have sent it SIGKILL */
	bool is_thread;
	bool has_left_namespace;
	struct actor *parent;	  /* for a fork or thread of another actor */
	struct step *pending;	  /* the call that it is in */
	bool seen_waiting;	  /* a count has shown that call */
	struct owned_entry entry; /* for that call */
	struct channel channel;
	struct channel spare; /* for its one fork or thread */
};

/* A process of its own, for calls that block or whose process matters. */
struct actor *spawn(const char *name); /* as USER */
struct actor *spawn_as(const struct identity *identity, const char *name);
struct actor *spawn_parent(const char *name); /* as USER, and able to fork or make a thread */
struct actor *spawn_parent_as(const struct identity *identity, const char *name);

struct actor *actor_for(const struct identity *identity); /* the resident one */
struct actor *actor_of(const struct step *step);

/* The rest is for the harness. */
struct actor *resident_actor(const struct identity *identity, const char *name);
struct actor *add_offspring(struct actor *parent, const char *name);
void bind_actors(struct bindings *bindings); /* their names to their pids */

enum arrival { ARRIVED, NOT_YET, HUNG_UP };
enum arrival receive(struct actor *actor, struct message *message, int64_t until, bool vital);
struct answer await_answer(struct actor *actor, const char *doing);
struct answer command(struct actor *actor, enum order order, const char *doing);
bool send_signal(struct actor *actor, int number);
int await_death(struct actor *actor); /* the wait status */

/* A death that neither we nor the target caused spoils all that follows: UNRESOLVED. */
void rule_out_outside_death(const struct actor *actor, int wait_status);
void rule_out_unseen_deaths(void);

void dismiss_busy_actors(void);
void dismiss_all_actors(void);

/* Forks are slow, so for a new transcript the living lose their names and can be spawned again. */
void reuse_actors(void);
