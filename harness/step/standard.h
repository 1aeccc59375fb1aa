/* The texts that a requirement can come from, and the standards that a user can choose. */
#pragma once

#include "harness/util/common.h"

enum source { XPG4, XPG4_LIMIT, POSIX2017, POSIX2024, MANUALS, LINUX };
enum standard { STANDARD_XPG4, STANDARD_POSIX2017, STANDARD_POSIX2024, STANDARD_LINUX, STANDARDS };

extern const char *const standard_names[STANDARDS];
const char *source_name(enum source source);
bool standard_includes(enum standard standard, enum source source);
