/*
 * A call may come from a signal handler, a fork handler, a wrapper of malloc, or a constructor
 * that runs before ours. So no call takes a lock or memory, or needs anything set up.
 */
#include "reference/connection.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "reference/direct.h"

/* A program may close descriptors that it knows nothing of, so each is checked before use. */
struct owned {
	pid_t opener; /* 0 if there is no descriptor */
	int fd;
	struct file_identity identity;
};

struct addresses {
	struct sockaddr_un by_name, by_folder;
};

static struct addresses remembered;
static struct owned lifeline;
static pthread_key_t thread_end;
static atomic_bool has_remembered, has_thread_end;

static _Thread_local struct {
	struct owned socket;
	bool waiting;
	int wait_error; /* how the last wait ended */
} self;

static struct owned own(int fd)
{
	struct owned owned = {.fd = fd};

	if (direct_identify(fd, &owned.identity))
		owned.opener = direct_getpid();
	return owned;
}

static bool still_owned(const struct owned *owned)
{
	struct file_identity now;

	return owned->opener && direct_identify(owned->fd, &now) &&
	       now.device == owned->identity.device && now.inode == owned->identity.inode;
}

static void let_go(struct owned *owned)
{
	if (still_owned(owned))
		direct_close(owned->fd);
	owned->opener = 0;
}

static void hang_up(void *unused)
{
	(void)unused;
	let_go(&self.socket);
	self.waiting = false;
}

/* Only the parent's: an earlier fork handler may have made a call, and so connected the child. */
static void drop_inherited(void)
{
	pid_t pid = direct_getpid();

	if (lifeline.opener && lifeline.opener != pid)
		let_go(&lifeline);
	if (self.socket.opener != pid)
		hang_up(NULL);
}

__attribute__((constructor)) static void prepare(void)
{
	has_thread_end = pthread_key_create(&thread_end, hang_up) == 0;
	pthread_atfork(NULL, NULL, drop_inherited);
}

static struct addresses addresses_in_environment(void)
{
	const char *name = getenv(WIRE_SOCKET_VARIABLE), *folder = getenv(WIRE_FOLDER_VARIABLE);
	struct addresses found = {.by_name.sun_family = AF_UNIX, .by_folder.sun_family = AF_UNIX};

	if (name)
		snprintf(found.by_name.sun_path, sizeof(found.by_name.sun_path), "%s", name);
	if (folder)
		snprintf(found.by_folder.sun_path, sizeof(found.by_folder.sun_path),
			 "/proc/self/fd/%s/" WIRE_SOCKET_NAME, folder);
	return found;
}

void connection_remember_address(void)
{
	remembered = addresses_in_environment();
	has_remembered = true;
}

static bool reach(int fd, const struct sockaddr_un *address)
{
	return address->sun_path[0] && direct_connect(fd, address) == 0;
}

static int greet(enum wire_welcome *welcome)
{
	struct addresses server = has_remembered ? remembered : addresses_in_environment();
	const char *space = getenv(WIRE_SPACE_VARIABLE);
	struct wire_request hello = {.kind = WIRE_HELLO,
				     .space = space ? strtol(space, NULL, 10) : 0,
				     .caller.pid = direct_getpid()};
	struct sem_reply reply;
	int fd = wire_move_aside(direct_socket());

	if (fd < 0)
		return -1;
	if ((!reach(fd, &server.by_name) && !reach(fd, &server.by_folder)) ||
	    !wire_send(fd, &hello, sizeof(hello)) || !wire_receive(fd, &reply, sizeof(reply))) {
		direct_close(fd);
		return -1;
	}
	*welcome = (enum wire_welcome)reply.value;
	return fd;
}

static bool connected(void)
{
	enum wire_welcome welcome;
	int fd;

	drop_inherited();
	if (still_owned(&self.socket))
		return true;
	hang_up(NULL);
	while ((fd = greet(&welcome)) >= 0 && welcome == WELCOME_LIFELINE)
		lifeline = own(fd);
	if (fd < 0)
		return false;
	direct_fcntl(fd, F_SETFD, FD_CLOEXEC);
	self.socket = own(fd);
	if (has_thread_end)
		pthread_setspecific(thread_end, &self);
	return true;
}

static struct sem_reply receive_answer(unsigned short *values)
{
	enum { AT_ONCE = 512 };
	unsigned short part[AT_ONCE];
	struct sem_reply reply;

	if (!wire_receive(self.socket.fd, &reply, sizeof(reply)))
		return (struct sem_reply){.error = ENOSYS};
	for (size_t done = 0; done < reply.value_count; done += AT_ONCE) {
		size_t left = reply.value_count - done;
		size_t size = (left < AT_ONCE ? left : AT_ONCE) * sizeof(*part);

		if (!wire_receive(self.socket.fd, part, size))
			return (struct sem_reply){.error = ENOSYS};
		if (!reply.error && !(values && direct_copy(values + done, part, size)))
			reply.error = EFAULT;
	}
	return reply;
}

static void end_wait(bool withdraw)
{
	struct wire_request wire = {.kind = WIRE_WITHDRAW};
	struct sem_reply reply;

	if (!self.waiting)
		return;
	self.waiting = false;
	/* A signal handler or another thread may have put a file of its own in the socket's place.
	 */
	if (!still_owned(&self.socket))
		return;
	if (withdraw)
		wire_send(self.socket.fd, &wire, sizeof(wire));
	self.wait_error =
		wire_receive(self.socket.fd, &reply, sizeof(reply)) ? reply.error : ENOSYS;
}

/* Signals are let in only here, so that none is lost between being counted and sleeping. */
static int wait_for_wakeup(const struct timespec *timeout, const sigset_t *mask)
{
	self.waiting = true;
	self.wait_error = EINTR;

	int ready = direct_await_readable(self.socket.fd, timeout, mask);

	end_wait(ready <= 0);
	return ready == 0 && self.wait_error == EINTR ? EAGAIN : self.wait_error;
}

struct sem_reply connection_ask(const struct wire_request *wire, unsigned short *values,
				const struct timespec *timeout)
{
	struct sem_reply reply = {.error = ENOSYS};
	sigset_t all, mask;

	sigfillset(&all);
	direct_set_signal_mask(&all, &mask);
	if (connected()) {
		/* One that a signal handler is calling from, or has jumped out of. */
		end_wait(true);
		if (wire_send(self.socket.fd, wire, wire_size(wire)))
			reply = receive_answer(values);
		/* What is left of this exchange would spoil the next. */
		if (reply.error == ENOSYS)
			hang_up(NULL);
	}
	if (reply.blocked)
		reply.error = wait_for_wakeup(timeout, &mask);
	direct_set_signal_mask(&mask, NULL);
	return reply;
}
