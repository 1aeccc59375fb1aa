/* Starts and stops the reference's server. */
#pragma once

#include "reference/model/model.h"

/* Fills in each limit that is 0 with the reference's own. */
void reference_default_limits(long limits[LIMITS]);

/*
 * After this, the caller's descendants are the server's clients. The server also ends, and removes
 * its folder, when the caller and its forks are all gone. Returns false with errno set.
 */
bool reference_start(const long limits[LIMITS]);

/* The same, for clients that may pass an id to the kernel: see reference/ids.h. */
bool reference_start_for_strangers(const long limits[LIMITS]);

bool reference_stop(void); /* false if the server had died */

/* A name for `file` that has no space or colon in it, for LD_PRELOAD. NULL with errno set. */
const char *reference_plain_name(const char *file);

/* Lets descendants reach the server even after they have become another user. */
void reference_admit_descendants(void);
