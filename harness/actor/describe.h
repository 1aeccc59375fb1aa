/* Steps in words. Flags are joined with '+', because '|' cannot stand in a journal's text. */
#pragma once

#include "harness/actor/transcript.h"
#include "harness/os/identity.h"

/* NULL for a number that has no name. */
const char *error_name(int error);
const char *command_name(int command);
const char *signal_name(int number);
const char *field_name(enum field field);

void describe_error(struct buffer *text, int error);
void describe_values(struct buffer *text, const unsigned short *values, size_t count);
void describe_call(struct buffer *text, const struct call *call);
void describe_result(struct buffer *text, const struct call *call, const struct result *result);
void describe_step(struct buffer *text, const struct step *step);
void describe_identity(struct buffer *text, const struct identity *identity);
