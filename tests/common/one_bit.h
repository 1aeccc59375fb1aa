/*
 * For sentences that name a permission: one operation by a caller who has that bit alone. Each
 * makes a set of one semaphore with the value given.
 */
#pragma once

#include "tests/common/access.h"

/* The operation succeeds, or gives `error` if that is not 0. Exit undoes it if it has SEM_UNDO. */
void expect_with_only(int access, unsigned short value, struct sembuf op, int error);

void expect_blocks_with_only(int access, unsigned short value, struct sembuf op);
void expect_wakes_with_only(int access, unsigned short value, struct sembuf op);
