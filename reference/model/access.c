/* Who may do what to a set. */
#include "reference/model/state.h"

static bool in_group(const struct ipc_caller *caller, gid_t gid)
{
	for (size_t i = 0; i < caller->group_count; i++)
		if (caller->groups[i] == gid)
			return true;
	return caller->gid == gid;
}

/* Where the caller's three bits lie in a mode. The first class that matches is the only one. */
int class_shift(const struct sem_status *status, const struct ipc_caller *caller)
{
	if (caller->uid == status->uid || caller->uid == status->cuid)
		return 6;
	if (in_group(caller, status->gid) || in_group(caller, status->cgid))
		return 3;
	return 0;
}

bool may_access(const struct sem_status *status, const struct ipc_caller *caller, unsigned wanted)
{
	unsigned granted = status->mode >> class_shift(status, caller);

	if (caller->privileges & PRIVILEGE_ACCESS)
		return true;
	return (granted & wanted) == wanted;
}

bool may_control(const struct sem_status *status, const struct ipc_caller *caller)
{
	if (caller->privileges & PRIVILEGE_CONTROL)
		return true;
	return caller->uid == status->uid || caller->uid == status->cuid;
}
