/*
 * The process that the user started only stands guard; a child does the work. However the guard
 * ends, even by SIGKILL or with its whole process group, the child sees that and winds up in order.
 */
#pragma once

#include "harness/util/common.h"

/*
 * Undoes what a parent may have left: closed descriptors, masked or ignored signals, a harsh umask.
 */
void reset_inheritance(void);

/*
 * Returns in the child only. The guard ends as the child does, or by the signal that it was sent.
 */
void post_guard(void);

int guard_descriptor(void); /* readable once the run is to stop */
bool told_to_stop(void);
bool guard_is_gone(void); /* so that nobody waits for our output */
