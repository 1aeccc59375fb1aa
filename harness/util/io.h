/* Whole reads and writes, which go on after a signal. */
#pragma once

#include "harness/util/common.h"

bool read_whole(int fd, void *bytes, size_t size); /* false at end of file too */
bool write_whole(int fd, const void *bytes, size_t size);

bool is_current_folder(const char *path);
