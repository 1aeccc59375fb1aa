#include "reference/server.h"

#include <errno.h>
#include <poll.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/syscall.h>
#endif

#include "reference/ids.h"
#include "reference/wire.h"

struct space {
	long name;
	struct ipc_system *system;
	int processes;
};

/* Descriptors are small and unique, so they index the peers and name the model's threads. */
struct peer {
	enum { UNUSED, NEWCOMER, THREAD, PROCESS } role; /* a PROCESS is readable once it is dead */
	pid_t pid;
	struct space *space;
	struct wire_request *request; /* as much of it as has come */
	size_t received;
};

static const long *limits;
static bool mirrors_ids;
static struct space shared_space; /* number 0, which outlives its processes */
static struct peer *peers;
static struct pollfd *polled;
static int peer_count;
static int reserve; /* a descriptor to give up when there is no other */

static void *resized(void *memory, size_t size)
{
	memory = realloc(memory, size ? size : 1);
	if (!memory)
		abort();
	return memory;
}

static void add_peer(int fd, struct peer peer)
{
	if (fd >= peer_count) {
		peers = resized(peers, (size_t)(fd + 1) * sizeof(*peers));
		polled = resized(polled, (size_t)(fd + 1) * sizeof(*polled));
	}
	while (peer_count <= fd) {
		polled[peer_count] = (struct pollfd){.fd = -1};
		peers[peer_count++] = (struct peer){.role = UNUSED};
	}
	peers[fd] = peer;
	polled[fd] = (struct pollfd){.fd = fd, .events = POLLIN};
}

static void drop_peer(int fd)
{
	close(fd);
	free(peers[fd].request);
	peers[fd] = (struct peer){.role = UNUSED};
	polled[fd] = (struct pollfd){.fd = -1};
}

static time_t now(void)
{
	struct timespec clock;

	clock_gettime(CLOCK_REALTIME, &clock);
	return clock.tv_sec;
}

static void answer(int fd, struct sem_reply reply)
{
	if (wire_send(fd, &reply, sizeof(reply)))
		wire_send(fd, reply.values, reply.value_count * sizeof(*reply.values));
}

static void deliver_wakeups(struct ipc_system *system)
{
	struct ipc_wakeup wakeup;

	while (ipc_take_wakeup(system, &wakeup))
		answer(wakeup.thread, (struct sem_reply){.error = wakeup.error});
}

static struct space *space_named(long name)
{
	if (name == 0)
		return &shared_space;
	for (int fd = 0; fd < peer_count; fd++)
		if (peers[fd].role == PROCESS && peers[fd].space && peers[fd].space->name == name)
			return peers[fd].space;

	struct space *space = resized(NULL, sizeof(*space));

	*space = (struct space){name, ipc_system_new(limits, (struct ipc_chooser){0}), 0};
	return space;
}

/* A descriptor that is readable once the process is dead, or -1 if this system has none. */
static int watch_process(pid_t pid)
{
#ifdef SYS_pidfd_open
	return (int)syscall(SYS_pidfd_open, pid, 0);
#else
	(void)pid;
	return -1;
#endif
}

static void welcome(int fd, pid_t pid, long space_name)
{
	struct peer peer = {.role = THREAD, .pid = pid};

	for (int other = 0; other < peer_count; other++)
		if (peers[other].role == PROCESS && peers[other].pid == pid)
			peer.space = peers[other].space;
	if (!peer.space) {
		int watch = watch_process(pid);

		peer.space = space_named(space_name);
		peer.space->processes++;
		if (watch >= 0)
			add_peer(watch,
				 (struct peer){.role = PROCESS, .pid = pid, .space = peer.space});
		else
			peer.role = PROCESS;
	}
	peers[fd] = peer;
	answer(fd, (struct sem_reply){.value = peer.role == PROCESS ? WELCOME_LIFELINE
								    : WELCOME_CALLER});
}

static void bury(int watch)
{
	struct peer dead = peers[watch];

	ipc_exit(dead.space->system, dead.pid, now());
	deliver_wakeups(dead.space->system);
	for (int fd = 0; fd < peer_count; fd++)
		if (peers[fd].role >= THREAD && peers[fd].pid == dead.pid)
			drop_peer(fd);
	if (--dead.space->processes == 0 && dead.space != &shared_space) {
		ipc_system_free(dead.space->system);
		free(dead.space);
	}
}

/* Looks again just before each request, so that a death that its sender saw comes first. */
static void bury_the_dead(void)
{
	struct pollfd *watches = resized(NULL, (size_t)peer_count * sizeof(*watches));
	nfds_t count = 0;

	for (int fd = 0; fd < peer_count; fd++)
		if (peers[fd].role == PROCESS)
			watches[count++] = (struct pollfd){.fd = fd, .events = POLLIN};
	if (poll(watches, count, 0) > 0)
		for (nfds_t i = 0; i < count; i++)
			if (watches[i].revents)
				bury(watches[i].fd);
	free(watches);
}

static struct sem_reply perform(int fd, struct wire_request *wire)
{
	struct ipc_system *system = peers[fd].space->system;
	struct sem_request *request = &wire->request;
	const gid_t *groups = (const gid_t *)(wire + 1);
	const void *data = groups + wire->caller.group_count;

	if (mirrors_ids)
		request->id = ids_mirror(request->id);

	int size = sem_set_size(system, request->id);

	if (wire->kind == WIRE_SET_SIZE)
		return (struct sem_reply){.value = size};
	/* The set came into being after the client asked for its size. */
	if (request->function == SEM_CONTROL && request->command == SETALL &&
	    !request->bad_pointer && wire->data_size < (size_t)size * sizeof(*request->values))
		return (struct sem_reply){.error = EINVAL};
	wire->caller.pid = peers[fd].pid;
	wire->caller.thread = fd;
	wire->caller.groups = groups;
	request->values = data;
	request->ops = data;
	if (!mirrors_ids || request->function != SEM_GET)
		return sem_call(system, &wire->caller, request, now());
	ids_keep_in_range(system);

	struct sem_reply reply = sem_call(system, &wire->caller, request, now());

	reply.value = ids_mirror(reply.value);
	return reply;
}

/* A program may write to a descriptor that is not its own. */
static bool makes_sense(const struct wire_request *wire)
{
	return (unsigned)wire->kind <= WIRE_WITHDRAW &&
	       wire->caller.group_count <= SIZE_MAX / 4 / sizeof(gid_t) &&
	       wire->data_size <= SIZE_MAX / 4 &&
	       wire->request.op_count <= wire->data_size / sizeof(struct sembuf);
}

enum arrival { PARTIAL, WHOLE, BROKEN };

/* Never waits, so that a client that stops in the middle of a request holds up nobody else. */
static enum arrival gather(int fd)
{
	struct peer *peer = &peers[fd];

	for (;;) {
		bool has_head = peer->received >= sizeof(*peer->request);

		if (has_head && !makes_sense(peer->request))
			return BROKEN;

		size_t size = has_head ? wire_size(peer->request) : sizeof(*peer->request);

		if (peer->received == size)
			return WHOLE;

		void *room = realloc(peer->request, size);

		if (!room)
			return BROKEN;
		peer->request = room;

		ssize_t got = recv(fd, (char *)room + peer->received, size - peer->received,
				   MSG_DONTWAIT);

		if (got <= 0)
			return got < 0 && (errno == EAGAIN || errno == EINTR) ? PARTIAL : BROKEN;
		peer->received += (size_t)got;
	}
}

static void serve(int fd)
{
	enum arrival arrival = gather(fd);

	if (arrival == PARTIAL)
		return;

	struct wire_request *wire = peers[fd].request;
	bool open = arrival == WHOLE && (wire->kind == WIRE_HELLO) == (peers[fd].role == NEWCOMER);

	peers[fd].request = NULL;
	peers[fd].received = 0;
	if (peers[fd].role == THREAD) {
		struct ipc_system *system = peers[fd].space->system;

		if (open && wire->kind != WIRE_WITHDRAW)
			answer(fd, perform(fd, wire));
		else
			ipc_interrupt(system, fd);
		deliver_wakeups(system);
	} else if (open) {
		welcome(fd, wire->caller.pid, wire->space);
	}
	if (!open)
		drop_peer(fd);
	free(wire);
}

/* A client for which there is no descriptor is turned away, or it would wait for ever. */
static void admit(int listener)
{
	if (reserve >= 0)
		close(reserve);

	int newcomer = accept(listener, NULL, NULL);

	reserve = dup(listener);
	if (newcomer >= 0 && reserve >= 0) {
		add_peer(newcomer, (struct peer){.role = NEWCOMER});
	} else if (newcomer >= 0) {
		close(newcomer);
		reserve = dup(listener);
	}
}

void reference_serve(int listener, int stop, const long configured[LIMITS], bool foreign_ids)
{
	limits = configured;
	mirrors_ids = foreign_ids;
	reserve = dup(listener);
	shared_space.system = ipc_system_new(limits, (struct ipc_chooser){0});
	add_peer(listener, (struct peer){.role = UNUSED});
	add_peer(stop, (struct peer){.role = UNUSED});

	while (!polled[stop].revents) {
		if (poll(polled, (nfds_t)peer_count, -1) < 0)
			continue;
		bury_the_dead();
		for (int fd = 0; fd < peer_count; fd++)
			if (polled[fd].revents &&
			    (peers[fd].role == NEWCOMER || peers[fd].role == THREAD))
				serve(fd);
		if (polled[listener].revents)
			admit(listener);
	}
}
