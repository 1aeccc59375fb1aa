/* Processes and their descriptors. What a system cannot do is quietly left undone. */
#pragma once

#include <fcntl.h>
#include <sys/types.h>

#include "harness/util/common.h"

/* For opening a folder that may be searched but not read. */
#if defined(O_SEARCH)
#define SEARCH_ONLY O_SEARCH
#elif defined(O_PATH)
#define SEARCH_ONLY O_PATH
#else
#define SEARCH_ONLY O_RDONLY
#endif

/* The bytes in one of ru_maxrss's units. */
#ifdef __APPLE__
#define MAXRSS_UNIT 1
#else
#define MAXRSS_UNIT 1024
#endif

void remember_executable(const char *argv0);
const char *own_executable(void); /* an absolute path, or NULL */

/*
 * A number from the line of /proc/self/status that starts with the label; false if there is none.
 */
bool own_status(const char *label, int column, unsigned long *number);
bool is_traced(void);

int processor_count(void);
void die_with_parent(void); /* an identity switch undoes this */
void outlive_parent(void);
void take_name(const char *name); /* for ps and killall */
void adopt_orphans(void);
void forbid_core_files(void);

int reap(pid_t child);	      /* the wait status, or -1 */
void plug_descriptor(int fd); /* keeps the number taken, by something harmless */
void on_signal(int number, void (*handler)(int), int flags);
