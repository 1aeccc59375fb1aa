/* The process that holds the reference's state. */
#pragma once

#include "reference/model/model.h"

/*
 * Serves the clients of a listening socket until `stop` is closed at its other end. With
 * `foreign_ids`, they get the ids of reference/ids.h and not the model's.
 */
void reference_serve(int listener, int stop, const long configured[LIMITS], bool foreign_ids);
