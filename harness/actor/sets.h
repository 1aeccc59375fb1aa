/*
 * Making and reading sets. Where there are two ways to do a thing these try both, so that a fault
 * in one command fails only the assertions that are about it.
 */
#pragma once

#include "harness/actor/actor.h"

/* Set-up, by USER. Values start as given, or as 0, whatever the system starts them as. */
int new_set(int nsems, int mode);
int new_keyed_set(key_t key, int nsems, int mode);
int new_set_from(const unsigned short *values, size_t count);
void set_values_from(int set, const unsigned short *values, size_t count);
void remove_set(int set);
void remove_all_sets(void);
#define new_set_of(...) new_set_from(VALUES(__VA_ARGS__))
#define set_values(set, ...) set_values_from(set, VALUES(__VA_ARGS__))

/* A key that has no set. Only these, and those that try_key() found free, may be used. */
key_t unused_key(void);
bool try_key(key_t key);

/* The id of a set that was just removed. */
int removed_id(void);

/* UNRESOLVED if an id now belongs to a set that this assertion did not make. */
void stop_if_id_is_taken(int id);

/* These read as the set's maker or, if that is refused, as OWNER or root. */
const struct step *status_of(int set);
const struct step *inspect(int set, int semnum, int command);
void expect_values_from(int set, const unsigned short *values, size_t count);
#define expect_values(set, ...) expect_values_from(set, VALUES(__VA_ARGS__))

/* For the harness. */
struct actor *reader_of(int set);
struct step *ask_keeper(struct call what);
