/* Makes a sequence as short and as plain as it can be while it still shows something. */
#pragma once

#include "harness/explore/move.h"

/* It may cut off the moves that it did not need. */
typedef bool sequence_test(struct sequence *sequence);

/* When it returns, no single move can be dropped or made plainer. */
void shrink(struct sequence *sequence, sequence_test *still_shows);
