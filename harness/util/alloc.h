/* Allocation that ends the program rather than fail. */
#pragma once

#include "harness/util/common.h"

void *allocate(size_t count, size_t size) __attribute__((returns_nonnull)); /* zeroed */
void *reallocate(void *old, size_t count, size_t size) __attribute__((returns_nonnull));
void *duplicate(const void *bytes, size_t size) __attribute__((returns_nonnull)); /* adds a NUL */
char *duplicate_text(const char *text) __attribute__((returns_nonnull));

/* Makes room for element number `count` of an array that only this function has grown. */
void *grow(void *array, size_t count, size_t size) __attribute__((returns_nonnull));
