#include <errno.h>
#include <limits.h>

#include "reference/model/state.h"

static struct sem_set *set_with_key(const struct ipc_system *system, key_t key)
{
	if (key == IPC_PRIVATE)
		return NULL;
	for (struct sem_set *set = system->sets; set; set = set->next)
		if (set->key == key)
			return set;
	return NULL;
}

/* Ids only rise, so that a removed set's id stays invalid for as long as possible. */
static int unused_id(struct ipc_system *system)
{
	do
		system->last_id = system->last_id % INT_MAX + 1;
	while (set_with_id(system, system->last_id));
	return system->last_id;
}

static bool has_room(const struct ipc_system *system, int nsems)
{
	long long sets = 1, semaphores = nsems;

	for (const struct sem_set *set = system->sets; set; set = set->next) {
		sets++;
		semaphores += set->status.nsems;
	}
	return sets <= system->limits[LIMIT_SEMMNI] && semaphores <= system->limits[LIMIT_SEMMNS];
}

static bool minds_zero_nsems(const struct sem_context *call)
{
	return ipc_choose(call->system, LATITUDE_ZERO_NSEMS, 2);
}

static void create(struct sem_context *call)
{
	const struct sem_request *request = call->request;
	bool creating = request->key == IPC_PRIVATE || (request->flags & IPC_CREAT);

	refuse_if(call, !creating, ENOENT);
	refuse_if(call, request->nsems == 0 && (creating || minds_zero_nsems(call)), EINVAL);
	refuse_if(call, creating && !has_room(call->system, request->nsems), ENOSPC);
	if (refused(call))
		return;

	int id = unused_id(call->system);
	struct sem_set *set = set_add(call->system, request->nsems);

	set->id = id;
	set->key = request->key;
	set->status.uid = call->caller->uid;
	set->status.gid = call->caller->gid;
	set->status.cuid = call->caller->uid;
	set->status.cgid = call->caller->gid;
	set->status.mode = (unsigned)request->flags & 0777;
	set->status.ctime = call->now;
	call->reply.value = id;
}

/* The access that the low nine bits of the flags ask for. */
static unsigned access_asked(const struct sem_context *call, const struct sem_set *set)
{
	unsigned bits = (unsigned)call->request->flags;
	unsigned own = (bits >> class_shift(&set->status, call->caller)) & 06;
	unsigned any = (bits >> 6 | bits >> 3 | bits) & 07;
	unsigned owners = bits >> 6 & 06;

	if (!may_access(&set->status, call->caller, own) &&
	    may_access(&set->status, call->caller, owners) &&
	    ipc_choose(call->system, LATITUDE_OWNERS_BITS_ASK, 2))
		return owners;
	return own != any && ipc_choose(call->system, LATITUDE_FOREIGN_BITS, 2) ? own : any;
}

/* A system may compare all nine bits with the mode, or let nobody at all execute. */
static bool asks_beyond_mode(const struct sem_context *call, const struct sem_set *set)
{
	bool privileged = call->caller->privileges & PRIVILEGE_ACCESS;
	unsigned grantable = privileged ? 0666 : set->status.mode & 0666;

	return ((unsigned)call->request->flags & 0777 & ~grantable) &&
	       ipc_choose(call->system, LATITUDE_BITS_BEYOND_MODE, 2);
}

static bool could_not_create(const struct sem_context *call)
{
	return call->request->nsems == 0 && (call->request->flags & IPC_CREAT) &&
	       minds_zero_nsems(call);
}

static void open_existing(struct sem_context *call, struct sem_set *set)
{
	const struct sem_request *request = call->request;

	refuse_if(call, (request->flags & IPC_CREAT) && (request->flags & IPC_EXCL), EEXIST);
	refuse_if(call, request->nsems > set->status.nsems, EINVAL);
	refuse_if(call, !may_access(&set->status, call->caller, access_asked(call, set)), EACCES);
	refuse_if(call, asks_beyond_mode(call, set), EACCES);
	refuse_if(call, could_not_create(call), EINVAL);
	if (!refused(call))
		call->reply.value = set->id;
}

void do_semget(struct sem_context *call)
{
	const struct sem_request *request = call->request;
	struct sem_set *set = set_with_key(call->system, request->key);

	refuse_if(call, request->nsems < 0, EINVAL);
	refuse_if(call, request->nsems > call->system->limits[LIMIT_SEMMSL], EINVAL);
	if (set)
		open_existing(call, set);
	else
		create(call);
}
