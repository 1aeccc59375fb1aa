/*
 * Ids that name no set of the kernel's, for programs that may hand one to it directly.
 *
 * They are the highest ints. Linux stops short of that sequence number, whether its index has 15
 * bits or 24. Read by older Linux, the BSDs, macOS or illumos, the index is that of a host with
 * many thousands of sets, and gVisor, which counts from 1, needs two billion calls to get there.
 */
#pragma once

#include "reference/model/model.h"

enum { IDS_MOST_SETS = 32766 }; /* the highest SEMMNI that leaves one of these ids free */

/* Turns the model's id into the program's, and back. */
int ids_mirror(int id);

/* Call it before each semget, so that the model's next id has such a mirror image. */
void ids_keep_in_range(struct ipc_system *system);
