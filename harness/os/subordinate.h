#pragma once

#include "harness/util/common.h"

/*
 * Makes an ordinary user root of a user namespace in which the suite's ids stand for that user's
 * subordinate ones. If the system lacks any part of this, nothing changes.
 */
bool enter_subordinate_namespace(void);
