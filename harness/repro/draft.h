/* A program while it is being written, and the parts of harness/repro/ that write it. */
#pragma once

#include "harness/repro/stage.h"
#include "harness/util/buffer.h"

struct draft {
	const struct stage *stage;
	struct buffer body;   /* statements, not yet indented */
	struct buffer tables; /* functions that fill in long arrays */
	int table_count;
	struct buffer assumed; /* for the heading: "a SEMOPM below 501" */
	const char *acting;    /* the identity that main() has by now */
};

/* Adds a line to the body. */
void say(struct draft *draft, const char *format, ...) PRINTF_LIKE(2, 3);

/* expressions.c: calls and their arguments, as C. */
void write_call(struct draft *draft, struct buffer *text, const struct move *move);
void write_ops(struct buffer *text, const struct sembuf *ops, size_t count); /* with no braces */
void write_values(struct draft *draft, struct buffer *text, const unsigned short *values,
		  size_t count);
struct c_name c_id(const struct stage *stage, const struct move *move);
struct c_name c_number(long long number);
struct c_name c_owner(const struct stage *stage, unsigned long id, bool is_group);

/* moves.c: the body. */
void write_moves(struct draft *draft);

/* verdict.c: what comes just before the last call, and after it. */
void write_limit_checks(struct draft *draft);
void write_expecting(struct draft *draft);
void write_verdict(struct draft *draft);

/* program.c: the whole. */
bool write_program(struct buffer *program, const char *title, const struct script *script,
		   struct problem *why_not);
