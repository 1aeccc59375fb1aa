/* What a file of assertions includes. Each such file has one table, named here and in tables.c. */
#pragma once

#include "harness/actor/words.h"

extern const struct assertion semctl_arguments[];
extern const struct assertion semctl_linux[];
extern const struct assertion semctl_ownership[];
extern const struct assertion semctl_permission[];
extern const struct assertion semctl_remove[];
extern const struct assertion semctl_status[];
extern const struct assertion semctl_values[];
extern const struct assertion semget_create[];
extern const struct assertion semget_ftok[];
extern const struct assertion semget_limits[];
extern const struct assertion semget_linux[];
extern const struct assertion semget_open[];
extern const struct assertion semget_permission[];
extern const struct assertion semop_arrays[];
extern const struct assertion semop_blocked_arrays[];
extern const struct assertion semop_blocking[];
extern const struct assertion semop_bookkeeping[];
extern const struct assertion semop_errors[];
extern const struct assertion semop_immediate[];
extern const struct assertion semop_limits[];
extern const struct assertion semop_linux[];
extern const struct assertion semop_permission[];
extern const struct assertion semop_revoked[];
extern const struct assertion semop_undo[];
extern const struct assertion header_checks[];
