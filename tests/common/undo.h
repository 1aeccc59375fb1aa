/* A semadj cannot be read. It shows only in what its process's end does to a value. */
#pragma once

#include "tests/common/sets.h"

/* The control for "semadj does not change", which is trivially so where SEM_UNDO does nothing. */
void control_undo_works(void);

/* A new process that has made this call, which must succeed. */
struct actor *new_holder(const char *name, struct call semop_call);
