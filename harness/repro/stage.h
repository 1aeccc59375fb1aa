/* What a script needs around it to run as a program: processes, identities, variables. */
#pragma once

#include "harness/repro/script.h"

struct c_name {
	char text[40];
};

/* An actor as the program plays it. */
struct part {
	const struct actor *actor;
	const struct identity *role;
	bool apart;		      /* it needs a process or thread; the rest share main() */
	struct c_name name, identity; /* "WAITER", "owner" */
};

enum audience {
	ANYBODY,       /* permission plays no part */
	ORDINARY_USER, /* there is one identity, which must not be root */
	ROOT_ONLY,     /* it switches between identities */
};

struct stage {
	const struct script *script;
	struct part *parts;
	size_t part_count;
	key_t *keys;
	size_t key_count;
	size_t set_count;
	enum audience audience;
	bool has_processes;
	bool has_namespace; /* it names ids that it was not given, so it must be alone */
};

/* The caller calls stage_free(), even after a refusal. */
bool stage_set(struct stage *stage, const struct script *script, struct problem *why_not);
void stage_free(struct stage *stage);

const struct part *part_of(const struct stage *stage, const struct actor *actor);
bool is_special_key(key_t key); /* its very value may be the point */

/* "set" where there is one, else "set[1]"; the same for any other variable that each set has. */
struct c_name set_variable(const struct stage *stage, const char *name, const struct step *set);
struct c_name key_variable(const struct stage *stage, key_t key);
