/* All that an assertion is written in. docs/adding-an-assertion.md is the tour. */
#pragma once

#include <errno.h>
#include <limits.h>

#include "harness/actor/actor.h"
#include "harness/actor/cast.h"
#include "harness/actor/director.h"
#include "harness/actor/expect.h"
#include "harness/actor/facts.h"
#include "harness/actor/life.h"
#include "harness/actor/limit.h"
#include "harness/actor/safety.h"
#include "harness/actor/scratch.h"
#include "harness/actor/sets.h"
#include "harness/actor/waiting.h"
#include "harness/runner/catalogue.h"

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

/* Each word that can end an assertion first notes the line that it is on. */
#define HERE(word, ...) (mark_place(__FILE__, __LINE__), word(__VA_ARGS__))

#define expect_array(...) HERE(expect_array, __VA_ARGS__)
#define expect_blocks(...) HERE(expect_blocks, __VA_ARGS__)
#define expect_count(...) HERE(expect_count, __VA_ARGS__)
#define expect_error(...) HERE(expect_error, __VA_ARGS__)
#define expect_every_reading(...) HERE(expect_every_reading, __VA_ARGS__)
#define expect_field(...) HERE(expect_field, __VA_ARGS__)
#define expect_input_kept(...) HERE(expect_input_kept, __VA_ARGS__)
#define expect_no_overrun(...) HERE(expect_no_overrun, __VA_ARGS__)
#define expect_now(...) HERE(expect_now, __VA_ARGS__)
#define expect_zero(...) HERE(expect_zero, __VA_ARGS__)
#define expect_other_than(...) HERE(expect_other_than, __VA_ARGS__)
#define expect_return(...) HERE(expect_return, __VA_ARGS__)
#define expect_runs_down(...) HERE(expect_runs_down, __VA_ARGS__)
#define expect_still_blocked(...) HERE(expect_still_blocked, __VA_ARGS__)
#define expect_success(...) HERE(expect_success, __VA_ARGS__)
#define expect_that(...) HERE(expect_that, __VA_ARGS__)
#define expect_unchanged(...) HERE(expect_unchanged, __VA_ARGS__)
#define expect_values_from(...) HERE(expect_values_from, __VA_ARGS__)
#define expect_works(...) HERE(expect_works, __VA_ARGS__)
#define must(...) HERE(must, __VA_ARGS__)
#define new_keyed_set(...) HERE(new_keyed_set, __VA_ARGS__)
#define new_set(...) HERE(new_set, __VA_ARGS__)
#define new_set_from(...) HERE(new_set_from, __VA_ARGS__)
#define new_waiter(...) HERE(new_waiter, __VA_ARGS__)
#define remove_set(...) HERE(remove_set, __VA_ARGS__)
#define removed_id() HERE(removed_id, )
#define set_values_from(...) HERE(set_values_from, __VA_ARGS__)
#define status_of(...) HERE(status_of, __VA_ARGS__)
