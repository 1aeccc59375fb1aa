/* The memory that a call is pointed at. */
#pragma once

#include "harness/util/common.h"

#define BAD_ADDRESS ((void *)16) /* NOLINT(performance-no-int-to-ptr) */
enum { JUNK = 0xa5 };

/* So many bytes of junk, with more behind them that no call may write to. The caller frees it. */
void *guarded_memory(size_t size);
bool guard_is_intact(const void *memory, size_t size);

/* Leaves a bad pointer in the register or slot where the next call's fourth argument would be. */
extern void (*volatile poison_fourth_argument)(int, int, int, ...);
