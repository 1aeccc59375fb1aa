/* All that an assertion is written in. docs/adding-an-assertion.md is the tour. */
#pragma once

#include <errno.h>
#include <limits.h>

#include "harness/actor/conclusion.h"
#include "harness/actor/deadline.h"
#include "harness/actor/events.h"
#include "harness/actor/scratch.h"
#include "harness/actor/system.h"
#include "harness/api/entry.h"
#include "harness/api/expect.h"
#include "harness/api/limit.h"
#include "harness/api/waiting.h"
#include "harness/ipc/keys.h"

/*
 * Heads an assertion's body, at the start of a line, where list-assertions finds it. The title may
 * be followed by any other members of struct assertion.
 */
#define ASSERTION(function, its_number, its_source, ...)               \
	static void function##_##its_number(void);                     \
	const struct assertion assertion_##function##_##its_number = { \
		.interface = #function,                                \
		.number = its_number,                                  \
		.run = function##_##its_number,                        \
		.source = its_source,                                  \
		.title = __VA_ARGS__};                                 \
	static void function##_##its_number(void)

/*
 * Each word that can end an assertion first notes the line that it is on. A file that defines more
 * words is not the place to show, so it defines DEFINING_WORDS first.
 */
#define HERE(word, ...) (mark_place(__FILE__, __LINE__), word(__VA_ARGS__))
#ifndef DEFINING_WORDS

#define expect_blocks(...) HERE(expect_blocks, __VA_ARGS__)
#define expect_error(...) HERE(expect_error, __VA_ARGS__)
#define expect_eventually(...) HERE(expect_eventually, __VA_ARGS__)
#define expect_field(...) HERE(expect_field, __VA_ARGS__)
#define expect_input_kept(...) HERE(expect_input_kept, __VA_ARGS__)
#define expect_list(...) HERE(expect_list, __VA_ARGS__)
#define expect_no_overrun(...) HERE(expect_no_overrun, __VA_ARGS__)
#define expect_now(...) HERE(expect_now, __VA_ARGS__)
#define expect_zero(...) HERE(expect_zero, __VA_ARGS__)
#define expect_other_than(...) HERE(expect_other_than, __VA_ARGS__)
#define expect_return(...) HERE(expect_return, __VA_ARGS__)
#define expect_still_blocked(...) HERE(expect_still_blocked, __VA_ARGS__)
#define expect_success(...) HERE(expect_success, __VA_ARGS__)
#define expect_that(...) HERE(expect_that, __VA_ARGS__)
#define expect_unchanged(...) HERE(expect_unchanged, __VA_ARGS__)
#define expect_works(...) HERE(expect_works, __VA_ARGS__)
#define must(...) HERE(must, __VA_ARGS__)
#define new_waiter(...) HERE(new_waiter, __VA_ARGS__)
#endif
