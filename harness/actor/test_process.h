/*
 * A test process runs one assertion, probe or search. It never calls the target, which may hang or
 * crash: it tells actors to, so it always lives to give a verdict and to clean up.
 */
#pragma once

#include "harness/actor/channel.h"

/* Takes the place that `needs` asks for, runs the body, sends its result and cleans up. */
_Noreturn void become_test_process(struct channel *runner, unsigned needs, void (*body)(void));
