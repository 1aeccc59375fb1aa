/* Sets whose owner, creator and users all differ, for the assertions about permission. */
#pragma once

#include "tests/common/sets.h"

enum { READ = 04, ALTER = 02, EXECUTE = 01 };
enum { OWNER_CLASS = 6, GROUP_CLASS = 3, OTHER_CLASS = 0 }; /* shifts */

/* Enough for CREATOR to give a set away; an ordinary user can be that creator. */
#define NEEDS_CREATOR (NEEDS_TRUE_IDS | NEEDS_UNPRIVILEGED | NEEDS_OTHER_IDS)

/* One way to stand toward a shared set. */
struct relation {
	const struct identity *who;
	int class;
};

/*
 * Every relation, or NULL after the last. Without NEEDS_IDENTITIES there is only the creator's,
 * and then the assertion ends as UNTESTED. None is by a supplementary group, which POSIX omits.
 */
const struct relation *relation(size_t index);

/* Made by CREATOR and given to OWNER and OWNER's group, with the values 5, 0 and 9. */
int new_shared_set(key_t key);
int new_given_set(key_t key); /* the same, where only its ids matter and not its mode */
int open_set(void); /* one with those values and mode 0666, on which any caller's calls work */
void set_mode(int set, int mode);
void control_mode_denies(int set, struct call what); /* to the set's maker */
void expect_shared_set_untouched(int set);

/*
 * Each sets the mode and tries every call of its kind. Those that expect a refusal first show that
 * the call can succeed. The values are left as they were found.
 */
void expect_reads(const struct identity *who, int set, int mode);
void expect_alters(const struct identity *who, int set, int mode);
void expect_cannot_read(const struct identity *who, int set, int mode);
void expect_cannot_alter(const struct identity *who, int set, int mode);
void expect_cannot_change_owner(const struct identity *who, int set, int mode);
void expect_cannot_remove(const struct identity *who, int set, int mode);
