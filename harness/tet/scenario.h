/* tet_scen: named lists of test cases, remarks and other lists. This is the syntax alone. */
#pragma once

#include "harness/tet/input.h"
#include "harness/tet/selection.h"

enum { MOST_SCENARIO_ITEMS = 1000000, DEEPEST_SCENARIO = 64, MOST_INCLUDED_FILES = 1000 };

enum item_kind { ITEM_TEST_CASE, ITEM_REMARK, ITEM_SCENARIO, ITEM_INCLUDE, ITEM_REPEAT };

struct scenario_item {
	enum item_kind kind;
	unsigned long line;
	char *text;   /* the selection, remark, name or path */
	long times;   /* of a repeat */
	size_t items; /* how many of those after it a repeat covers */

	/* What the text stands for, once a run has needed it. */
	struct selection selection;
	struct scenario *target;
};

/* A named scenario, or all of an included file. */
struct scenario {
	char *name;
	char *file;
	unsigned long line;
	struct scenario_item *items;
	size_t count;
	bool in_progress; /* it is being expanded */
};

struct scenario_file {
	char *name;
	bool on_disk;
	size_t bytes;		    /* with those of the files included so far */
	struct scenario *scenarios; /* sorted by name */
	size_t count;
	struct scenario *included; /* each named by its path as written */
	size_t included_count;
};

/* Call free_scenarios() whether this succeeds or not. */
bool read_scenarios(struct input input, struct scenario_file *file, struct problem *problem);
void free_scenarios(struct scenario_file *file);

struct scenario *find_scenario(const struct scenario_file *file, const char *name);

/* Reads an included file, unless that has been done. NULL if it cannot. */
struct scenario *include_scenario(struct scenario_file *file, const char *path,
				  struct problem *problem);
