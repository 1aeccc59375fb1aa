/*
 * A folder for ftok's assertions, made on first use. It holds:
 *   file, other     two files
 *   hard, soft      a hard and a symbolic link to file
 *   loop            a symbolic link to itself
 *   shut            a folder that nobody may search
 */
#pragma once

const char *scratch_path(const char *name); /* UNTESTED if no folder can be written */
void scratch_remove(void);
long scratch_name_limit(void); /* NAME_MAX there */
