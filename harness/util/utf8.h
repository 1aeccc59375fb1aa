#pragma once

#include <stdint.h>

#include "harness/util/buffer.h"

enum { REPLACEMENT_CHARACTER = 0xfffd };

void utf8_append(struct buffer *buffer, uint32_t character);

/* Reads the first character of a string. Returns its length, or 0 if the bytes are not UTF-8. */
size_t utf8_decode(const char *text, uint32_t *character);
