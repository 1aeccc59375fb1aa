/* The two privileges that bear on semaphores: capabilities on Linux, and uid 0 elsewhere. */
#pragma once

#include "harness/util/common.h"
#include "reference/model/model.h"

bool has_capabilities(void); /* whether this system has such things */

/* enum ipc_privilege, with PRIVILEGE_OTHER if the process holds any capability besides. */
enum { PRIVILEGE_OTHER = 4 };
unsigned privileges_held(void);

void privileges_survive_setuid(void);
void privileges_keep_only(unsigned privileges); /* privileges_held() tells whether it worked */
