/* Finds and reads the files that a command needs, and makes the request. */
#pragma once

#include "harness/cli/settings.h"
#include "harness/tet/scenario.h"

/* The request, and the memory that it points into. It starts as all zero. */
struct inputs {
	struct request request;
	struct configuration configuration;
	struct scenario_file scenarios;
	char *configuration_path;
	char *codes_path;
	struct buffer program;
};

/* Fills in the whole request but its plan. */
bool load_request(const struct arguments *arguments, struct inputs *inputs,
		  struct problem *problem);

/* Then fills in the plan. It is empty if -r or -m found nothing, and the user has been told. */
bool load_plan(const struct arguments *arguments, struct inputs *inputs, struct problem *problem);

/* Fills in only the request's program and known failures, which a report needs too. */
bool load_for_report(const struct arguments *arguments, struct inputs *inputs,
		     struct problem *problem);

void free_inputs(struct inputs *inputs);

bool parse_format(const struct arguments *arguments, enum report_format *format,
		  struct problem *problem);
