#include "reference/client.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "reference/connection.h"
#include "reference/direct.h"

static struct ipc_caller simulated;
static bool simulating;

void reference_simulate(const struct ipc_caller *identity)
{
	simulated = *identity;
	simulating = true;
}

void status_to_semid_ds(const struct sem_status *status, struct semid_ds *ds)
{
	ds->sem_perm.uid = status->uid;
	ds->sem_perm.gid = status->gid;
	ds->sem_perm.cuid = status->cuid;
	ds->sem_perm.cgid = status->cgid;
	ds->sem_perm.mode = (unsigned short)status->mode;
	ds->sem_nsems = (__typeof__(ds->sem_nsems))status->nsems;
	ds->sem_otime = status->otime;
	ds->sem_ctime = status->ctime;
}

struct sem_status status_from_semid_ds(const struct semid_ds *ds)
{
	unsigned long long nsems = (unsigned long long)ds->sem_nsems;

	return (struct sem_status){
		.uid = ds->sem_perm.uid,
		.gid = ds->sem_perm.gid,
		.cuid = ds->sem_perm.cuid,
		.cgid = ds->sem_perm.cgid,
		.mode = (unsigned)ds->sem_perm.mode,
		.nsems = nsems > INT_MAX ? INT_MAX : (int)nsems,
		.otime = ds->sem_otime,
		.ctime = ds->sem_ctime,
	};
}

static struct ipc_caller real_caller(void)
{
	int count = direct_getgroups(0, NULL);
	uid_t uid = direct_geteuid();

	return (struct ipc_caller){
		.uid = uid,
		.gid = direct_getegid(),
		.group_count = count > 0 ? (size_t)count : 0,
		.privileges = uid == 0 ? PRIVILEGE_ACCESS | PRIVILEGE_CONTROL : 0,
	};
}

/* Puts the caller's groups and a copy of its array after the request. */
static void pack(struct wire_request *wire, const void *array)
{
	gid_t *groups = (gid_t *)(wire + 1);
	size_t *count = &wire->caller.group_count;

	if (*count && simulating) {
		memcpy(groups, simulated.groups, *count * sizeof(*groups));
	} else if (*count) {
		int got = direct_getgroups((int)*count, groups);

		*count = got > 0 ? (size_t)got : 0;
	}
	if (wire->data_size && !direct_copy(groups + *count, array, wire->data_size))
		wire->request.bad_pointer = true;
}

/*
 * Sends `size` bytes of the array, or with GETALL fills it. There is no malloc() here, since the
 * call may come from inside it: from a wrapper, or from a signal handler.
 */
static struct sem_reply ask(struct sem_request request, void *array, size_t size,
			    const struct timespec *timeout)
{
	struct {
		struct wire_request wire;
		char rest[1024];
	} small = {.wire = {.kind = WIRE_CALL,
			    .caller = simulating ? simulated : real_caller(),
			    .request = request,
			    .data_size = size}};
	size_t whole = wire_size(&small.wire);
	struct wire_request *wire = &small.wire;

	if (whole > sizeof(small)) {
		wire = mmap(NULL, whole, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
		if (wire == MAP_FAILED)
			return (struct sem_reply){.error = ENOMEM};
		*wire = small.wire;
	}
	pack(wire, array);

	struct sem_reply reply =
		connection_ask(wire, request.command == GETALL ? array : NULL, timeout);

	if (wire != &small.wire)
		munmap(wire, whole);
	return reply;
}

static int result_of(struct sem_reply reply, int errno_before)
{
	errno = reply.error ? reply.error : errno_before;
	return reply.error ? -1 : reply.value;
}

static struct sem_reply size_of_set(int id)
{
	return connection_ask(&(struct wire_request){.kind = WIRE_SET_SIZE, .request.id = id}, NULL,
			      NULL);
}

bool reference_isolate(void)
{
	char name[24];

	/* The space lasts while it has a process, so this one joins it at once. */
	snprintf(name, sizeof(name), "%ld", (long)direct_getpid());
	return setenv(WIRE_SPACE_VARIABLE, name, 1) == 0 && size_of_set(-1).error == 0;
}

int reference_semget(key_t key, int nsems, int flags)
{
	int before = errno;
	struct sem_request request = {
		.function = SEM_GET, .key = key, .nsems = nsems, .flags = flags};

	return result_of(ask(request, NULL, 0, NULL), before);
}

int reference_vsemctl(int id, int semnum, int command, va_list args)
{
	int before = errno;
	struct sem_request request = {
		.function = SEM_CONTROL, .id = id, .semnum = semnum, .command = command};
	union semctl_argument argument = {0};
	struct semid_ds ds = {0};
	size_t size = 0;

	if (command == SETVAL || command == SETALL || command == GETALL || command == IPC_SET ||
	    command == IPC_STAT)
		argument = va_arg(args, union semctl_argument);
	if (command == SETVAL)
		request.value = argument.val;
	if (command == SETALL)
		size = (size_t)size_of_set(id).value * sizeof(*argument.array);
	if (command == IPC_SET) {
		request.bad_pointer = !direct_copy(&ds, argument.buf, sizeof(ds));
		request.status = status_from_semid_ds(&ds);
	}

	struct sem_reply reply = ask(request, argument.array, size, NULL);

	if (command == IPC_STAT && !reply.error) {
		status_to_semid_ds(&reply.status, &ds);
		if (!direct_copy(argument.buf, &ds, sizeof(ds)))
			reply.error = EFAULT;
	}
	return result_of(reply, before);
}

int reference_semctl(int id, int semnum, int command, ...)
{
	va_list args;

	va_start(args, command);
	int result = reference_vsemctl(id, semnum, command, args);

	va_end(args);
	return result;
}

int reference_semtimedop(int id, struct sembuf *ops, size_t count, const struct timespec *timeout)
{
	int before = errno;
	struct sem_request request = {.function = SEM_OPERATE, .id = id, .op_count = count};
	struct timespec limit = {0};

	if (count > WIRE_MOST_OPS)
		return result_of((struct sem_reply){.error = E2BIG}, before);
	if (timeout && !direct_copy(&limit, timeout, sizeof(limit)))
		return result_of((struct sem_reply){.error = EFAULT}, before);
	if (limit.tv_sec < 0 || limit.tv_nsec < 0 || limit.tv_nsec > 999999999)
		return result_of((struct sem_reply){.error = EINVAL}, before);
	return result_of(ask(request, ops, count * sizeof(*ops), timeout ? &limit : NULL), before);
}

int reference_semop(int id, struct sembuf *ops, size_t count)
{
	return reference_semtimedop(id, ops, count, NULL);
}
