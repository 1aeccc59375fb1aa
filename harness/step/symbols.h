/* Between symbols and the numbers that they stand for on one system. */
#pragma once

#include "harness/step/step.h"
#include "reference/model/limits.h"

/* Of two for one symbol or one number, the later counts. All zeros is empty. */
struct bindings {
	struct binding {
		enum kind kind;
		const char *symbol;
		long long number;
	} * all;
	size_t count;
};

void bind_symbol(struct bindings *bindings, enum kind kind, const char *symbol, long long number);
void bind_limits(struct bindings *bindings, const long limits[LIMITS]); /* but not those of 0 */
void bind_identities(struct bindings *bindings);
const struct binding *binding_of(const struct bindings *bindings, enum kind kind,
				 const char *symbol);
void free_bindings(struct bindings *bindings);

/* Gives each symbol its number. False if one has none, or a number does not fit its place. */
bool resolve_call(const struct bindings *bindings, struct call *call);
bool resolve_part(const struct bindings *bindings, struct part part);

/*
 * The reverse, for steps that were made: each number gets its symbol, if it has one. Objects and
 * keys are named as they appear, and added to the bindings.
 */
void symbolise_steps(struct bindings *bindings, const struct steps *steps);

bool is_special_key(long long key); /* its very value may be the point, so it gets no name */

/* The stem, with the number after it unless that is 1. */
const char *numbered_name(const char *stem, size_t number);
