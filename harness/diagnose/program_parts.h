/*
 * What the files that write a program share. A program's main() makes the steps in order, and has
 * children only for those that need a process of their own.
 */
#pragma once

#include "harness/diagnose/program.h"
#include "harness/step/facility.h"
#include "harness/step/identities.h"
#include "harness/util/index.h"

enum { MOST_FACILITIES = 8 };

struct object {
	const struct entry *made, *removed; /* the second may be NULL */
	const char *id, *is_gone;	    /* its variables; the second may be NULL */
	bool is_ours;			    /* and so ours to remove */
};

/* What one thread of control runs: main(), a child's `if`, or a function. */
struct block {
	struct buffer code;
	struct process *process; /* NULL for main() */
	const char *head;	 /* of its function; NULL for a child */
	struct block *parent;	 /* a child stands in its code, so far in */
	size_t offset;
	size_t heading_end;		 /* of a line that belongs with what follows it */
	const struct identity *identity; /* at the end of the code so far */
	bool ends, follows_exec;
};

/* Or a thread. */
struct process {
	const char *name;
	const struct identity *identity;
	struct process *parent; /* NULL if main() starts it */
	struct process *leader; /* whose pid it has: itself, unless it is a thread */
	const struct entry *last_entry;
	struct entry *wait; /* the call that it is in, or once all is planned, never leaves */
	unsigned events;    /* a bit for each kind of step that it has, or gives birth by */
	bool is_apart;	    /* main() cannot make its calls for it */
	bool is_named;	    /* its pid is expected */
	bool changes_things, exit_would_show, has_ended, has_left_namespace;

	const char *handle; /* the variable for its pid or thread */
	struct block *block;
	bool shares_pid;
};

/* A step, and what follows from those around it. */
struct entry {
	struct step *step; /* a copy, whose limits are resolved */
	struct process *process;
	struct object *uses;	      /* if its id is that of one of ours, which is still there */
	struct object *makes, *finds; /* the second by its place in the system's table */
	bool in_child, blocks;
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
	struct index keys, owners; /* that the steps name */
	unsigned limits_named;	   /* a bit for each */
	int children, waits, seconds;
	bool has_threads, execs, permission_matters;
	bool switches_ids, needs_namespace, needs_linux;
	bool ends_in_one_place; /* once it has an object, so that needs no atexit() */

	/* The code. */
	const struct entry *now;
	struct block *blocks, *running; /* the first is main() */
	size_t block_count;
	struct index names;
	struct buffer constants, globals, assumptions;
	struct buffer members, first_values; /* of the shared memory */
	const char *latest_type;	     /* among the globals */
	const char *limit_names[LIMITS];
	const char *got, *output; /* the variables of the last call */
	const char *input_changed;
	int turns;
};

/* program_text.c */
const char *text_of(struct writer *writer, const char *format, ...) PRINTF_LIKE(2, 3);
void add_line(struct block *block, const char *format, ...) PRINTF_LIKE(2, 3);
void add_gap(struct block *block);
void append_comment(struct buffer *program, const char *words);
void append_folded(struct buffer *program, const char *code);

/* program_names.c */
const char *numbered(struct writer *writer, const char *stem, size_t number);
const char *new_name(struct writer *writer, const char *stem);
void declare_static(struct writer *writer, const char *type, const char *declarator);
const char *global(struct writer *writer, const char *type, const char *name, const char *first,
		   bool is_shared);
struct process *find_process(struct writer *writer, const char *name);
struct object *find_object(struct writer *writer, const char *symbol);
enum ipc_limit find_limit(const char *symbol);
const char *pid_in_c(struct writer *writer, struct process *process);
const char *second_in_c(struct writer *writer, int number);
const char *value_in_c(struct writer *writer, const struct form *form, enum kind kind,
		       struct value value);

/* program_plan.c */
bool plan_program(struct writer *writer, const struct steps *steps);
struct call_code code_of(const struct call *call);
bool expects(const struct step *step, enum expected kind);
bool expects_only_errors(const struct step *step);

/* program_calls.c. What these need declared or filled in first, they add to the running block. */
struct array {
	const char *name, *length;
};

const char *name_of_call(struct writer *writer, const struct call *call);
bool is_written_out(const struct list *list);
bool has_symbolic_length(const struct list *list);
struct array declare_list(struct writer *writer, const struct call *call, const struct list *list,
			  const char *stem);
const char *call_in_c(struct writer *writer, const struct call *call, const struct entry *entry);

/* program_identities.c */
bool needs_root(const struct writer *writer);
bool may_lose_control(const struct writer *writer);
void give_up_root(struct writer *writer);
void take_identity(struct writer *writer, const struct identity *identity);
void take_right_to_signal(struct writer *writer);
void become_maker(struct writer *writer, const struct object *object);

/* program_limits.c */
bool write_limits(struct writer *writer);

/* program_verdict.c */
bool can_judge(struct writer *writer);
void write_judged_call(struct writer *writer, const struct entry *entry);
void write_verdict(struct writer *writer);

/* program_processes.c */
bool may_exit_when_done(const struct process *process);
void return_to_main(struct writer *writer);
void pass_turn_to(struct writer *writer, struct process *process);
const char *next_turn(struct writer *writer);
void write_event(struct writer *writer, struct process *process, const struct step *step);
void catch_signal(struct writer *writer, const char *signal, const char *flags);
void join_blocks(struct writer *writer, struct buffer *functions);

/* program_steps.c */
void write_steps(struct writer *writer);

/* program_frame.c */
bool is_surely_made(const struct writer *writer, const struct object *object);
void write_opening(struct writer *writer);
void register_clean_up(struct writer *writer);
void write_removals(struct writer *writer);
void write_functions(struct writer *writer, struct buffer *code);

/* program_helpers.c */
void write_helpers(struct writer *writer, struct buffer *text, const char *functions);
void write_headers(const struct writer *writer, struct buffer *program, const char *code);
