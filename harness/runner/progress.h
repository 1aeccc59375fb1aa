/* One line on a terminal that rewrites itself. Elsewhere these do nothing. */
#pragma once

#include "harness/util/common.h"

void progress_begin(void);
void progress_show(const char *format, ...) PRINTF_LIKE(1, 2);
void progress_erase(void);
