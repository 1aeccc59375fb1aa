/* tet_code: lines such as 101 "WARNING" Continue. */
#pragma once

#include "harness/runner/request.h"
#include "harness/tet/input.h"

void default_result_codes(struct result_code codes[VERDICTS]);

/* Changes what the file says of the codes that this suite gives. Other codes are only checked. */
bool read_result_codes(struct input input, struct result_code codes[VERDICTS],
		       struct problem *problem);
