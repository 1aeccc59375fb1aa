#include "tests/tables.h"

const struct assertion *const assertion_tables[] = {
	semctl_arguments,     semctl_linux,
	semctl_ownership,     semctl_permission,
	semctl_remove,	      semctl_status,
	semctl_values,	      semget_create,
	semget_ftok,	      semget_limits,
	semget_linux,	      semget_open,
	semget_permission,    semop_arrays,
	semop_blocked_arrays, semop_blocking,
	semop_bookkeeping,    semop_errors,
	semop_immediate,      semop_limits,
	semop_linux,	      semop_permission,
	semop_revoked,	      semop_undo,
	header_checks,	      NULL,
};
