/* Linux's namespaces. Elsewhere, entering one fails with ENOSYS. */
#pragma once

#include <sys/types.h>

#include "harness/util/common.h"

bool enter_ipc_namespace(void);

/* Needs no privilege, but inside there is one uid and one gid: the caller's own, or 0. */
bool enter_lone_user_namespace(bool as_root);

/* False if this is a user namespace whose capabilities mean nothing to the IPC namespace. */
bool privileges_reach_ipc(void);

/* Whether a number is both a uid and a gid here; a user namespace may have few. */
bool ids_are_mapped(uid_t uid, gid_t gid);

bool write_small_file(const char *path, const char *format, ...) PRINTF_LIKE(2, 3);
