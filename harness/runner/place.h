/*
 * A folder on the way to a journal. Paths are walked one name at a time, and root reads each
 * symbolic link itself, so that nobody else's can lead it astray. Any failure ends the program.
 */
#pragma once

#include "harness/util/buffer.h"

#define RESULTS "results"

struct place {
	int folder;
	struct buffer path; /* of the folder, as it was named, with its last slash */
	bool in_results;
	int links; /* followed so far */
};

struct place current_place(void);

/* Under sudo, what these make belongs to the user who called sudo. */
void place_walk(struct place *place, const char *path, size_t length, bool making);
bool place_enter_new(struct place *place, const char *name); /* false if the name is taken */
int place_create(struct place *place, const char *name, bool may_overwrite);

void place_close(struct place *place);					  /* keeps the path */
_Noreturn void place_failed(const struct place *place, const char *name); /* tells of errno */
