/* Finds the facts. Nothing is taken on trust: each ability is tried in a child. */
#pragma once

#include "harness/run/request.h"

/* May move this process into a user namespace. */
void survey_identities(void);

/* Isolation and limits; it comes second. */
void survey_system(const struct request *request, const long reference_limits[SEM_LIMITS]);
