/* Defaults that depend on the system. */
#pragma once

#ifdef __linux__
#define DEFAULT_STANDARD "linux"
#else
#define DEFAULT_STANDARD "posix2024"
#endif
