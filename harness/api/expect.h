/* Judging steps. The first that is not as expected ends the assertion. */
#pragma once

#include "harness/step/step.h"

/* Set-up: the call's value if it succeeded, else UNRESOLVED. */
int must(const struct step *step);

/* Between these, what is not as expected is UNRESOLVED, since the subject cannot be judged. */
void begin_control(const char *what_it_shows);
void end_control(void);

/* The control for an expected error: the same call, but for what makes it wrong, succeeds. */
void expect_works(const struct step *step);

/* Explains the next expectation, should it fail. */
void because(const char *text);

/* The subject: FAIL if it is not so. */
void expect_zero(const struct step *step);
void expect_return(const struct step *step, long long value);
int expect_success(const struct step *step); /* it returns 0 or more, which is passed on */
void expect_other_than(const struct step *step, long long value);
void expect_error(const struct step *step, int error);
void expect_list(const struct step *step, struct list list); /* which it frees */
void expect_no_overrun(const struct step *step);
void expect_input_kept(const struct step *step);
void expect_field(const struct step *stat, int field, long long value);
void expect_now(const struct step *stat, int field, const struct step *cause);
void expect_unchanged(const struct step *stat, int field, const struct step *earlier);

/* For what the words above cannot say; `step` is NULL if no call is at fault. */
void expect_that(const struct step *step, bool holds, const char *expected, ...) PRINTF_LIKE(3, 4);

/* For making more such words. */
void rule_on(const struct step *step, bool holds, struct expectation expectation);
