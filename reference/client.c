#include "reference/client.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "reference/connection.h"

static struct sem_caller simulated;
static bool simulating;

void reference_simulate(const struct sem_caller *identity)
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
	return (struct sem_status){
		.uid = ds->sem_perm.uid,
		.gid = ds->sem_perm.gid,
		.cuid = ds->sem_perm.cuid,
		.cgid = ds->sem_perm.cgid,
		.mode = (unsigned)ds->sem_perm.mode,
		.nsems = (unsigned long long)ds->sem_nsems > INT_MAX ? INT_MAX : (int)ds->sem_nsems,
		.otime = ds->sem_otime,
		.ctime = ds->sem_ctime,
	};
}

/* memcpy() by way of a pipe, so that the kernel says when an address is bad. */
static bool careful_copy(void *to, const void *from, size_t size)
{
	enum { FITS_A_PIPE = 4096 };
	int ends[2];
	bool copied = true;

	if (pipe(ends) != 0) {
		for (size_t i = 0; to && from && i < size; i++)
			((char *)to)[i] = ((const char *)from)[i];
		return to && from;
	}
	for (size_t done = 0; copied && done < size; done += FITS_A_PIPE) {
		size_t part = size - done < FITS_A_PIPE ? size - done : FITS_A_PIPE;

		copied = write(ends[1], (const char *)from + done, part) == (ssize_t)part &&
			 read(ends[0], (char *)to + done, part) == (ssize_t)part;
	}
	close(ends[0]);
	close(ends[1]);
	return copied;
}

static struct sem_reply ask(struct wire_request *wire, const void *data,
			    const struct timespec *timeout)
{
	if (simulating) {
		wire->caller = simulated;
		return connection_ask(wire, data, timeout);
	}

	int count = getgroups(0, NULL);
	gid_t *groups = count > 0 ? calloc((size_t)count, sizeof(*groups)) : NULL;

	count = groups ? getgroups(count, groups) : 0;
	wire->caller = (struct sem_caller){
		.uid = geteuid(),
		.gid = getegid(),
		.groups = groups,
		.group_count = count > 0 ? (size_t)count : 0,
		.privileges = geteuid() == 0 ? PRIVILEGE_ACCESS | PRIVILEGE_CONTROL : 0,
	};

	struct sem_reply reply = connection_ask(wire, data, timeout);

	free(groups);
	return reply;
}

/* Sends a request with a copy of the caller's array. */
static struct sem_reply ask_with(struct sem_request request, const void *array, size_t size,
				 const struct timespec *timeout)
{
	struct wire_request wire = {.kind = WIRE_CALL, .request = request, .data_size = size};
	void *copy = size ? calloc(1, size) : NULL;

	if (size && !copy)
		return (struct sem_reply){.error = ENOMEM};
	if (size && !careful_copy(copy, array, size))
		wire.request.bad_pointer = true;

	struct sem_reply reply = ask(&wire, copy, timeout);

	free(copy);
	return reply;
}

static int result_of(struct sem_reply reply, int errno_before)
{
	free((void *)reply.values);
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
	snprintf(name, sizeof(name), "%ld", (long)getpid());
	return setenv(WIRE_SPACE_VARIABLE, name, 1) == 0 && size_of_set(-1).error == 0;
}

int reference_semget(key_t key, int nsems, int flags)
{
	int before = errno;
	struct sem_request request = {
		.function = SEM_GET, .key = key, .nsems = nsems, .flags = flags};

	return result_of(ask_with(request, NULL, 0, NULL), before);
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
		request.bad_pointer = !careful_copy(&ds, argument.buf, sizeof(ds));
		request.status = status_from_semid_ds(&ds);
	}

	struct sem_reply reply = ask_with(request, argument.array, size, NULL);
	bool delivered = true;

	if (command == GETALL && !reply.error)
		delivered = careful_copy(argument.array, reply.values,
					 reply.value_count * sizeof(*reply.values));
	if (command == IPC_STAT && !reply.error) {
		status_to_semid_ds(&reply.status, &ds);
		delivered = careful_copy(argument.buf, &ds, sizeof(ds));
	}
	if (!delivered)
		reply.error = EFAULT;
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
	if (timeout && !careful_copy(&limit, timeout, sizeof(limit)))
		return result_of((struct sem_reply){.error = EFAULT}, before);
	if (limit.tv_sec < 0 || limit.tv_nsec < 0 || limit.tv_nsec > 999999999)
		return result_of((struct sem_reply){.error = EINVAL}, before);
	return result_of(ask_with(request, ops, count * sizeof(*ops), timeout ? &limit : NULL),
			 before);
}

int reference_semop(int id, struct sembuf *ops, size_t count)
{
	return reference_semtimedop(id, ops, count, NULL);
}
