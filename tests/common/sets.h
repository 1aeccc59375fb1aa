/*
 * Making and reading sets. Where there are two ways to do a thing these try both, so that a fault
 * in one command fails only the assertions that are about it.
 */
#pragma once

#include "harness/api/assertion.h"
#include "harness/ipc/sem/calls.h"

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

/* All that semget must have put in the set's semid_ds. */
void expect_new_status(const struct step *status, const struct step *creation, int nsems, int mode);

/* These read as the set's maker or, if that is refused, as OWNER or root. */
const struct step *status_of(int set);
const struct step *inspect(int set, int semnum, int command);
void expect_values_from(int set, const unsigned short *values, size_t count);
#define expect_values(set, ...) expect_values_from(set, VALUES(__VA_ARGS__))

void expect_array(const struct step *getall, const unsigned short *values, size_t count);
#define expect_count(set, semnum, command, count) \
	expect_eventually(SEMCTL(set, semnum, command), count)

struct actor *reader_of(int set);

/* Makes sets until one is refused or `most` are made. Returns the last call, which it records. */
const struct step *make_many_sets(int nsems, long most, long *made);

#ifndef DEFINING_WORDS
#define expect_array(...) HERE(expect_array, __VA_ARGS__)
#define expect_new_status(...) HERE(expect_new_status, __VA_ARGS__)
#define expect_values_from(...) HERE(expect_values_from, __VA_ARGS__)
#define new_keyed_set(...) HERE(new_keyed_set, __VA_ARGS__)
#define new_set(...) HERE(new_set, __VA_ARGS__)
#define new_set_from(...) HERE(new_set_from, __VA_ARGS__)
#define remove_set(...) HERE(remove_set, __VA_ARGS__)
#define removed_id() HERE(removed_id, )
#define set_values_from(...) HERE(set_values_from, __VA_ARGS__)
#define status_of(...) HERE(status_of, __VA_ARGS__)
#endif
