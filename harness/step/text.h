/* The one text form of steps, which is both printed and parsed: docs/steps.md. */
#pragma once

#include "harness/step/facility.h"
#include "harness/util/buffer.h"
#include "harness/util/lines.h"

enum { MOST_STEPS = 10000, LONGEST_NAME = 40 };
#define STEP_FILE_LIMITS ((struct line_limits){.file_bytes = 4 << 20, .line_bytes = 64 << 10})

void print_value(struct buffer *text, const struct form *form, enum kind kind, struct value value);
void print_call(struct buffer *text, const struct call *call);
void print_result(struct buffer *text, const struct step *step);
void print_expectations(struct buffer *text, const struct step *step);
void print_action(struct buffer *text, const struct step *step); /* all but who does it */
void print_step(struct buffer *text, const struct step *step, int name_width); /* a line */
void print_steps(struct buffer *text, const struct steps *steps);
int widest_name(const struct steps *steps);

/*
 * A line_visitor's context. The facilities end with NULL. Whether or not the reading succeeds, the
 * caller frees the steps.
 */
struct step_reader {
	const struct facility *const *facilities;
	struct steps steps;
};

bool read_step(void *reader, struct line *line, struct problem *problem);

/* For text that print_steps() wrote. Here too the caller frees the steps. */
bool parse_steps(const struct buffer *text, const struct facility *const *facilities,
		 struct steps *steps, struct problem *problem);

/* The words that printing and parsing share, besides the forms. */
extern const struct constant error_names[], signal_names[];
extern const char *const oddity_words[ODDITIES], *const expectation_words[EXPECTATION_KINDS];
const char *constant_name(const struct constant *constants, long long number); /* or NULL */

#define FINISH_WORD "..."
#define REPEAT_WORD "repeats"
#define EMPTY_LIST_WORD "nothing"
#define RUN_TEXT "... % items"
#define LIST_RESULT_TEXT "values {%}"
#define BLOCKED_TEXT "blocks"
#define HUNG_TEXT "has not returned after % ms"
#define KILLED_TEXT "kills the caller with"
#define ENDED_TEXT "ends the caller"
#define NO_ERRNO_TEXT "with errno not set"
