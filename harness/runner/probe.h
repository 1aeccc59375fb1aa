/* Fills in the_system. Nothing is taken on trust: each ability is tried in a child. */
#pragma once

#include "harness/runner/request.h"

/* May move this process into a user namespace. */
void probe_identities(void);

/* Isolation, ids and limits; it comes second. */
void probe_system(const struct request *request, const long reference_limits[LIMITS]);
