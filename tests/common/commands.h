/* semctl's commands, in the groups that the standard speaks of, and ids that name nothing. */
#pragma once

#include "tests/common/sets.h"

extern const int read_commands[6];
extern const int semnum_commands[5];

/*
 * Calls `try` with each kind of id that names no set. Where other programs have sets, one of them
 * may be given a removed set's id at any moment, so that id goes to `try_harmlessly` instead.
 */
void for_each_invalid_id(void (*try)(int id), void (*try_harmlessly)(int id));
void expect_no_such_set(const struct step *step);

void expect_gone(int set);

/* For showing that a time stays: that is trivially so where IPC_STAT never fills it in. */
const struct step *status_with_times(int set);
void control_otime_shows(const struct step *status_after_semop);
