/* Defaults, most of which follow from the kind of system that this is built for. */
#pragma once

#define DEFAULT_TIMEOUT "10"

#ifdef __linux__
#define DEFAULT_STANDARD "linux"
enum { ON_LINUX = 1 };
#else
#define DEFAULT_STANDARD "posix2024"
enum { ON_LINUX = 0 };
#endif
