#include "reference/connection.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

/* A program may close descriptors that it knows nothing of, so each is checked before use. */
struct owned {
	bool open;
	int fd;
	dev_t device;
	ino_t inode;
};

static struct sockaddr_un by_name = {.sun_family = AF_UNIX}, by_folder = {.sun_family = AF_UNIX};
static struct owned lifeline;
static pthread_key_t thread_end;

static _Thread_local struct {
	struct owned socket;
	pid_t pid;
	bool waiting;
	int wait_error; /* how the last wait ended */
} self;

static struct owned own(int fd)
{
	struct stat status;

	if (fstat(fd, &status) != 0)
		return (struct owned){0};
	return (struct owned){true, fd, status.st_dev, status.st_ino};
}

static bool still_owned(const struct owned *owned)
{
	struct owned now = owned->open ? own(owned->fd) : *owned;

	return now.open && now.device == owned->device && now.inode == owned->inode;
}

static void let_go(struct owned *owned)
{
	if (still_owned(owned))
		close(owned->fd);
	owned->open = false;
}

static void hang_up(void *unused)
{
	(void)unused;
	let_go(&self.socket);
	self.waiting = false;
}

static void after_fork(void)
{
	let_go(&lifeline);
	hang_up(NULL);
}

static void prepare(void)
{
	const char *name = getenv(WIRE_SOCKET_VARIABLE), *folder = getenv(WIRE_FOLDER_VARIABLE);

	if (name)
		snprintf(by_name.sun_path, sizeof(by_name.sun_path), "%s", name);
	if (folder)
		snprintf(by_folder.sun_path, sizeof(by_folder.sun_path),
			 "/proc/self/fd/%s/" WIRE_SOCKET_NAME, folder);
	pthread_key_create(&thread_end, hang_up);
	pthread_atfork(NULL, NULL, after_fork);
}

void connection_remember_address(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, prepare);
}

static bool reach(int fd, const struct sockaddr_un *address)
{
	return address->sun_path[0] &&
	       connect(fd, (const struct sockaddr *)address, sizeof(*address)) == 0;
}

static int greet(enum wire_welcome *welcome)
{
	const char *space = getenv(WIRE_SPACE_VARIABLE);
	struct wire_request hello = {.kind = WIRE_HELLO,
				     .space = space ? strtol(space, NULL, 10) : 0,
				     .caller.pid = getpid()};
	struct sem_reply reply;
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);

	if (fd < 0)
		return -1;
	if ((!reach(fd, &by_name) && !reach(fd, &by_folder)) ||
	    !wire_send(fd, &hello, sizeof(hello)) || !wire_receive(fd, &reply, sizeof(reply))) {
		close(fd);
		return -1;
	}
	*welcome = (enum wire_welcome)reply.value;
	return fd;
}

static bool connected(void)
{
	enum wire_welcome welcome;
	int fd;

	if (self.pid == getpid() && still_owned(&self.socket))
		return true;
	connection_remember_address();
	hang_up(NULL);
	while ((fd = greet(&welcome)) >= 0 && welcome == WELCOME_LIFELINE)
		lifeline = own(fd);
	if (fd < 0)
		return false;
	fcntl(fd, F_SETFD, FD_CLOEXEC);
	self.socket = own(fd);
	self.pid = getpid();
	pthread_setspecific(thread_end, &self);
	return true;
}

static struct sem_reply receive_answer(void)
{
	struct sem_reply reply;

	if (!wire_receive(self.socket.fd, &reply, sizeof(reply)))
		return (struct sem_reply){.error = ENOSYS};

	size_t size = reply.value_count * sizeof(*reply.values);
	unsigned short *values = size ? malloc(size) : NULL;

	if (size && !(values && wire_receive(self.socket.fd, values, size))) {
		free(values);
		hang_up(NULL);
		return (struct sem_reply){.error = ENOMEM};
	}
	reply.values = values;
	return reply;
}

static void end_wait(bool withdraw)
{
	struct wire_request wire = {.kind = WIRE_WITHDRAW};
	struct sem_reply reply;

	if (!self.waiting)
		return;
	self.waiting = false;
	if (withdraw)
		wire_send(self.socket.fd, &wire, sizeof(wire));
	self.wait_error =
		wire_receive(self.socket.fd, &reply, sizeof(reply)) ? reply.error : ENOSYS;
}

static int await_readable(int fd, const struct timespec *timeout, const sigset_t *mask)
{
#ifdef HAVE_PPOLL
	return ppoll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, timeout, mask);
#else
	fd_set readable;

	if (fd >= FD_SETSIZE)
		return -1;
	FD_ZERO(&readable);
	FD_SET(fd, &readable);
	return pselect(fd + 1, &readable, NULL, NULL, timeout, mask);
#endif
}

/* Signals are let in only here, so that none is lost between being counted and sleeping. */
static int wait_for_wakeup(const struct timespec *timeout, const sigset_t *mask)
{
	self.waiting = true;
	self.wait_error = EINTR;

	int ready = await_readable(self.socket.fd, timeout, mask);

	end_wait(ready <= 0);
	return ready == 0 && self.wait_error == EINTR ? EAGAIN : self.wait_error;
}

struct sem_reply connection_ask(struct wire_request *wire, const void *data,
				const struct timespec *timeout)
{
	struct sem_reply reply = {.error = ENOSYS};
	sigset_t all, mask;

	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &mask);
	if (connected()) {
		end_wait(
			true); /* one that a signal handler is calling from, or has jumped out of */
		if (wire_send(self.socket.fd, wire, sizeof(*wire)) &&
		    wire_send(self.socket.fd, wire->caller.groups,
			      wire->caller.group_count * sizeof(gid_t)) &&
		    wire_send(self.socket.fd, data, wire->data_size))
			reply = receive_answer();
	}
	if (reply.blocked)
		reply.error = wait_for_wakeup(timeout, &mask);
	pthread_sigmask(SIG_SETMASK, &mask, NULL);
	return reply;
}
