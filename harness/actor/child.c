#include "harness/actor/child.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/actor/system.h"
#include "harness/ipc/facilities.h"
#include "harness/os/clock.h"
#include "harness/os/namespace.h"
#include "harness/os/privilege.h"
#include "harness/os/process.h"
#include "harness/util/io.h"

#define AFTER_EXEC "--resume-actor"

/* A slow system must still be seen to make progress. */
enum { LONGEST_SILENCE_MS = 10 };

static volatile sig_atomic_t signals_caught;
static struct channel *spare_channel;
static bool forked; /* from another actor, which it must be able to outlive */
static pid_t child;
static int child_status;
static pthread_t thread;

static void serve(struct channel *channel);

static void count_signal(int number)
{
	(void)number;
	signals_caught++;
}

static void set_up_signals(void)
{
	sigset_t masked;

	on_signal(CAUGHT_SIGNAL, count_signal, 0);
	on_signal(FATAL_SIGNAL, SIG_DFL, 0);
	on_signal(IGNORED_SIGNAL, SIG_IGN, 0);
	on_signal(MASKED_SIGNAL, count_signal, 0);
	sigemptyset(&masked);
	sigaddset(&masked, MASKED_SIGNAL);
	sigprocmask(SIG_SETMASK, &masked, NULL);
}

static void answer(struct channel *channel, int error, const char *cause)
{
	struct answer body = {.error = error, .pid = getpid(), .wait_status = child_status};

	if (error)
		snprintf(body.cause, sizeof(body.cause), "%.255s", cause ? cause : strerror(error));
	channel_send(channel, 0, &body, sizeof(body));
}

static struct call call_in(const struct message *order)
{
	const struct call_order *body = order->body;
	struct call call = body->call;

	call.form = form_numbered(body->form);
	call.list.items = (struct item *)(body + 1);
	return call;
}

static struct result perform(const struct call *call)
{
	return call->form->facility->perform(the_system.target, call);
}

/* Repeats until it is told to stop or fails; EAGAIN is only a turn lost to a rival. */
static struct result repeat(const struct channel *channel, const struct call *call)
{
	struct pollfd next_order = {.fd = channel->in, .events = POLLIN};
	long successes = 0;

	do {
		int64_t until = monotonic_ms() + LONGEST_SILENCE_MS;

		for (int i = 0; i < 16 && monotonic_ms() < until; i++) {
			struct result result = perform(call);

			if (result.value.number != 0 && result.error != EAGAIN)
				return result;
			successes += result.value.number == 0;
			list_free(&result.list);
		}
		sched_yield();
	} while (channel->taken == channel->received.length && poll(&next_order, 1, 0) <= 0);
	return (struct result){RETURNED, .value = plain(successes)};
}

/* Returns false if nobody got to hear of it. */
static bool send_result(struct channel *channel, struct result result, bool may_wait)
{
	channel_queue(channel, 0, &result, size_sent(&result), result.list.items,
		      result.list.count * sizeof(struct item));
	list_free(&result.list);
	return may_wait || channel_flush(channel);
}

static void make_call(struct channel *channel, const struct message *order, int64_t answer_by)
{
	struct call call = call_in(order);
	int signals_before = signals_caught;
	struct result result =
		order->kind == ORDER_REPEAT ? repeat(channel, &call) : perform(&call);

	result.signals_caught = signals_caught - signals_before;
	send_result(channel, result,
		    order->kind == ORDER_CALL_AND_MORE && monotonic_ms() < answer_by);
}

/* Even the test process's death does not cut this short, since the object's fate would be unknown.
 */
static void make_witnessed_call(struct channel *channel, const struct message *order,
				struct witness_order witness)
{
	struct call call = call_in(order);

	outlive_parent();
	write_whole(witness.fd, &witness.entry, sizeof(witness.entry));

	struct result result = perform(&call);
	struct owned_entry entry = entry_after(witness.entry, &result);
	bool runner_knows = write_whole(witness.fd, &entry, sizeof(entry));

	/* If nobody will hear of an object that is surely ours, nobody else can remove it. */
	if (!send_result(channel, result, false) && !runner_knows && entry.change == MADE &&
	    !entry.object.doubt) {
		call = call_that(call.form->facility, REMOVES, entry.object.id);
		perform(&call);
	}
	if (!forked)
		die_with_parent();
}

static void *serve_spare(void *unused)
{
	(void)unused;
	answer(spare_channel, 0, NULL);
	serve(spare_channel);
	return NULL;
}

static int fork_child(struct channel *channel)
{
	child = fork();
	if (child < 0)
		return errno;
	if (child == 0) {
		forked = true;
		channel_close(channel);
		serve_spare(NULL);
		_exit(0);
	}
	channel_close(spare_channel);
	return 0;
}

static int await_offspring(void)
{
	if (child)
		return (child_status = reap(child)) < 0 ? errno : 0;
	return pthread_join(thread, NULL);
}

static int exec_self(const struct channel *channel)
{
	const char *path = own_executable();
	char in[16], out[16];

	if (!path)
		return ENOENT;
	snprintf(in, sizeof(in), "%d", channel->in);
	snprintf(out, sizeof(out), "%d", channel->out);
	execl(path, path, AFTER_EXEC, the_system.target == &host_target ? "host" : "reference", in,
	      out, (char *)NULL);
	return errno;
}

static int obey(struct channel *channel, enum order order)
{
	switch (order) {
	case ORDER_FORK:
		return fork_child(channel);
	case ORDER_THREAD:
		return pthread_create(&thread, NULL, serve_spare, NULL);
	case ORDER_AWAIT_OFFSPRING:
		return await_offspring();
	case ORDER_EXEC:
		return exec_self(channel);
	case ORDER_RESTART_CALLS:
		on_signal(CAUGHT_SIGNAL, count_signal, SA_RESTART);
		return 0;
	case ORDER_NEW_NAMESPACE:
		return the_system.target->isolate() ? 0 : errno;
	default:
		return EINVAL;
	}
}

/* Returns when the test process hangs up, which is how a thread is told to end. */
static void serve(struct channel *channel)
{
	struct witness_order witness = {.fd = -1};
	struct message order;
	int64_t answer_by = 0;

	for (;;) {
		while (!channel_take(channel, &order))
			if (!channel_fill(channel))
				return;
		if (channel->unsent.length == 0)
			answer_by = monotonic_ms() + LONGEST_SILENCE_MS;
		if (order.kind == ORDER_WITNESS) {
			witness = *(const struct witness_order *)order.body;
		} else if (witness.fd >= 0) {
			make_witnessed_call(channel, &order, witness);
			witness.fd = -1;
		} else if (order.kind <= ORDER_REPEAT) {
			make_call(channel, &order, answer_by);
		} else if (order.kind == ORDER_EXIT) {
			exit(0);
		} else if (order.kind == ORDER_QUICK_EXIT) {
			_exit(0);
		} else if (order.kind != ORDER_STOP) {
			answer(channel, obey(channel, (enum order)order.kind), NULL);
		}
	}
}

void become_actor(struct channel *channel, struct channel *spare, const struct identity *identity,
		  bool keep_privileges)
{
	struct problem problem;

	spare_channel = spare;
	set_up_signals();
	if (identity && !the_system.target->assume(identity, &problem)) {
		answer(channel, EPERM, problem.text);
		_exit(1);
	}
	if (!identity && !keep_privileges)
		privileges_keep_only(0);
	die_with_parent();
	answer(channel, 0, NULL);
	serve(channel);
	_exit(0);
}

void resume_actor_after_exec(int argc, char **argv)
{
	if (argc != 5 || strcmp(argv[1], AFTER_EXEC) != 0)
		return;

	struct channel channel = {.in = (int)strtol(argv[3], NULL, 10),
				  .out = (int)strtol(argv[4], NULL, 10)};

	the_system.target = strcmp(argv[2], "host") == 0 ? &host_target : &reference_target;
	become_actor(&channel, NULL, NULL, true);
}
