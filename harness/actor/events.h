/* What can happen to an actor besides calls. Those that end one return after it was waited for. */
#pragma once

#include "harness/actor/actor.h"

void exit_actor(struct actor *actor); /* a thread just returns */
void quick_exit_actor(struct actor *actor);
void signal_actor(struct actor *actor, int number); /* SIGKILL, or one of those in step.h */
void kill_unwaited(struct actor *actor);	    /* but this one leaves it a zombie */

/* The parent comes from spawn_parent(). */
struct actor *fork_actor(struct actor *parent, const char *name);
struct actor *thread_of(struct actor *parent, const char *name);

void exec_actor(struct actor *actor); /* an INVOKER; UNTESTED where the suite cannot exec itself */
void use_umask(mode_t mask);	      /* for actors that start later */
void restart_calls(struct actor *actor);
void enter_new_namespace(struct actor *actor);

/* Returns once every later timestamp must differ from every earlier one. */
void await_next_second(void);
