/* An actor's own side: the loop that takes orders from its test process. */
#pragma once

#include "harness/actor/channel.h"
#include "harness/actor/owned.h"
#include "harness/os/identity.h"

/* A call is answered with size_sent() of a struct result, and its list; the rest as noted. */
enum order {
	ORDER_CALL,	     /* a struct call_order and its list */
	ORDER_CALL_AND_MORE, /* the same, but the answer may wait for the next one's */
	ORDER_REPEAT,	     /* the same, until ORDER_STOP; the value is how often it succeeded */
	ORDER_WITNESS,	     /* a struct witness_order for the next call; no answer */
	ORDER_STOP,	     /* no answer of its own */
	ORDER_EXIT,	     /* no answer */
	ORDER_QUICK_EXIT,    /* no answer */
	/* These are answered with a struct answer. */
	ORDER_FORK,	       /* the child takes the spare channel */
	ORDER_THREAD,	       /* the thread takes the spare channel */
	ORDER_AWAIT_OFFSPRING, /* waits for the end of either */
	ORDER_EXEC,
	ORDER_RESTART_CALLS,
	ORDER_NEW_NAMESPACE,
};

struct call_order {
	int form; /* see form_number() */
	struct call call;
};

/* Most results have no fields, and those come last. */
static inline size_t size_sent(const struct result *result)
{
	return result->fields_known ? sizeof(*result) : offsetof(struct result, fields);
}

/* Has the actor tell the runner what a call does to the objects we own, before it and after. */
struct witness_order {
	int fd;
	struct owned_entry entry;
};

struct answer {
	int error;
	pid_t pid;
	int wait_status; /* ORDER_AWAIT_OFFSPRING */
	char cause[256];
};

/* With no identity it stays who it is, and keeps its privileges only if told to. */
_Noreturn void become_actor(struct channel *channel, struct channel *spare,
			    const struct identity *identity, bool keep_privileges);

/* For main(): returns only if this process is not an actor that has just called exec. */
void resume_actor_after_exec(int argc, char **argv);
