/* Finds the facts. Nothing is taken on trust: each ability is tried in a child. */
#pragma once

#include "harness/runner/request.h"

/* May move this process into a user namespace. */
void survey_identities(void);

/* Isolation, ids and limits; it comes second. */
void survey_system(const struct request *request, const long reference_limits[LIMITS]);

/* The rest is for the survey's own files. Its scripts call the target, so they run as directors. */
void report_facts(void); /* in a script: the runner takes over what it has learnt so far */
void find_limits(void);
