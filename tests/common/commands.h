/* semctl's commands, in the groups that the standard speaks of, and ids that name nothing. */
#pragma once

#include "harness/actor/words.h"

extern const int read_commands[6];
extern const int semnum_commands[5];

/* Calls `try` with each kind of id that names no set. */
void for_each_invalid_id(void (*try)(int id));

void expect_gone(int set);

/* For showing that a time stays: that is trivially so where IPC_STAT never fills it in. */
const struct step *status_with_times(int set);
