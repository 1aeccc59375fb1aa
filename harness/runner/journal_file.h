/* Where a journal goes. Under sudo, whatever is made here belongs to the user who called sudo. */
#pragma once

#include "harness/runner/request.h"

/* To be called first, while the only descriptors are those that the caller passed. */
void look_for_journal(const struct request *request);

/*
 * Opens the journal that the request names, or a new one. `path` is what to call it; "-" is
 * standard output.
 */
int open_journal(const struct request *request, char **path);
