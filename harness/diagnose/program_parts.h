/*
 * What the files that write a program share. In a program, test() makes the steps, and main() runs
 * it in a child and then cleans up. Each symbol is a member of *p, which all its processes share.
 */
#pragma once

#include "harness/diagnose/program.h"
#include "harness/step/facility.h"
#include "harness/step/identities.h"
#include "harness/util/index.h"

enum { MOST_FACILITIES = 8 };

struct object {
	const struct facility *facility;
	const char *symbol, *member; /* in the steps, and in *p */
	struct value key, size;
	const struct identity *maker;
	bool is_ours; /* and so ours to remove */
	bool may_be_removed;
	size_t made_at, removed_at; /* the numbers of those steps; the second may be SIZE_MAX */
};

/* What one thread of control runs: test(), a child's `if (fork() == 0)`, or a function. */
struct block {
	struct buffer code;
	const char *head;     /* of its function; NULL for a child */
	struct block *parent; /* a child stands in its code, so far in */
	size_t offset;
	const struct identity *identity; /* at the end of the code so far */
	bool ends, follows_exec;
};

/* Or a thread. */
struct process {
	const char *name, *member; /* the second is for its pid, if that is wanted */
	const struct identity *identity;
	struct process *parent; /* NULL if test() starts it */
	struct process *leader; /* whose pid it has: itself, unless it is a thread */
	bool is_apart;		/* test() cannot make its calls for it */
	bool changes_things, has_ended, has_left_namespace;
	unsigned events;    /* a bit for each kind of step that it has */
	struct entry *wait; /* the call that it is in */
	struct block *block;
};

/* A step, and what follows from those around it. */
struct entry {
	struct step *step; /* a copy, whose symbols are resolved and renamed to members of *p */
	struct process *process;
	struct object *uses;	      /* if its id is that of one of ours, which is still there */
	struct object *makes, *finds; /* the second by its place in the system's table */
	bool blocks;
	struct entry *begin, *finish; /* of a call that blocks */
};

struct writer {
	const struct origin *origin;
	struct problem *why_not;
	struct index texts;

	/* The plan. */
	struct entry *entries, *last;
	struct object *objects;
	struct process *processes;
	size_t entry_count, object_count, process_count;
	const struct facility *facilities[MOST_FACILITIES + 1];
	const char *limit_members[LIMITS]; /* for those that the steps name */
	int seconds;			   /* waits for the clock */
	bool permission_matters, names_owners, execs;
	bool needs_identities, needs_root, needs_namespace, needs_linux;

	/* The code. */
	struct block *blocks, *running; /* the first is test() */
	size_t block_count;
	struct index members, keys;
	struct buffer initial_values, globals, assumptions;
	struct buffer checks, checked_names; /* calls that are to share an `if` */
	int check_count, turns, arrays, waits;
	bool reads_clock;
};

/* program_text.c */
const char *text_of(struct writer *writer, const char *format, ...) PRINTF_LIKE(2, 3);
void add_line(struct block *block, const char *format, ...) PRINTF_LIKE(2, 3);
const char *share(struct writer *writer, const char *member, const char *initial_value);
const char *in_quotes(struct writer *writer, const char *words); /* as a format for printf */
void append_comment(struct buffer *program, const char *words);
void append_folded(struct buffer *program, const char *code);

/* program_symbols.c */
struct process *find_process(struct writer *writer, const char *name);
struct object *object_named(struct writer *writer, const char *symbol);
const char *pid_member(struct writer *writer, struct process *process);
const char *numbered(struct writer *writer, const char *stem, size_t number);
bool rename_in_call(struct writer *writer, struct call *call);
bool rename_in_expectations(struct writer *writer, struct step *step);

/* program_plan.c */
bool plan_program(struct writer *writer, const struct steps *steps);
bool expects(const struct step *step, enum expected kind);
bool expects_only_errors(const struct step *step);

/* program_calls.c. What these need declared or filled in first, they add to the running block. */
struct call_code code_of(const struct call *call);
const char *name_of_call(struct writer *writer, const struct call *call);
const char *value_in_c(struct writer *writer, const struct form *form, enum kind kind,
		       struct value value);
bool is_written_out(const struct list *list);
bool has_symbolic_length(const struct list *list);

struct array {
	const char *pointer, *length;
};

struct array list_in_c(struct writer *writer, const struct call *call, const struct list *list);
const char *extra_in_c(struct writer *writer, const struct call *call);
const char *fill_in_call(struct writer *writer, const struct call *call, struct array memory,
			 const char *extra);
const char *call_in_c(struct writer *writer, const struct call *call);

/* program_limits.c */
bool write_limits(struct writer *writer);

/* program_verdict.c */
bool can_judge(struct writer *writer);
void write_judged_call(struct writer *writer, const struct entry *entry);
void write_verdict(struct writer *writer);

/* program_processes.c */
void add_check(struct writer *writer, const char *failure, const char *name);
void end_checks(struct writer *writer);
struct block *running_block(struct writer *writer);
void pass_turn(struct writer *writer, struct block *to);
void pass_turn_to(struct writer *writer, struct process *process);
void take_identity(struct writer *writer, const struct identity *identity);
void catch_signal(struct writer *writer, const char *flags);
void begin_block(struct writer *writer, struct process *process, const char *head);
void start_process(struct writer *writer, struct process *process);
void join_blocks(struct writer *writer, struct buffer *code);

/* program_steps.c */
void write_steps(struct writer *writer, struct buffer *code);

/* program_frame.c */
void write_main(struct writer *writer, struct buffer *code, const char *expected);
void write_helpers(struct writer *writer, struct buffer *text, const char *code);
