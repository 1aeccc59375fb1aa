/* tet_code: lines such as 101 "WARNING" Continue. */
#pragma once

#include "harness/actor/verdict.h"
#include "harness/tet/input.h"

/* What tet_code says of one of the verdicts that this suite gives. */
struct result_code {
	int code;
	const char *name;
	bool aborts;
};

void default_result_codes(struct result_code codes[VERDICTS]);

/* Changes what the file says of the codes that this suite gives. Other codes are only checked. */
bool read_result_codes(struct input input, struct result_code codes[VERDICTS],
		       struct problem *problem);
