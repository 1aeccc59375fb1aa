#include "tests/common/commands.h"

const int read_commands[] = {GETVAL, GETALL, GETPID, GETNCNT, GETZCNT, IPC_STAT};
const int semnum_commands[] = {GETVAL, GETPID, GETNCNT, GETZCNT, SETVAL};

void for_each_invalid_id(void (*try)(int id))
{
	int removed = removed_id();

	mind_other_sets(removed);
	try(removed);

	int live = new_set_of(4, 0);

	try(-1);
	try(INT_MIN + live);
	/* The new set may sit in the old one's slot; it may even have its id. */
	if (live != removed) {
		mind_other_sets(removed);
		try(removed);
	}
	/* Only where no other program can have them: ids that were never given out. */
	if (able(NEEDS_NAMESPACE)) {
		try(live ^ 0x8000);
		try(live ^ 0x10000);
		try(live ^ 0x40000000);
	}
	because("none of those ids names this set");
	expect_values(live, 4, 0);
}

void expect_gone(int set)
{
	because("the set was removed");
	expect_error(as(CREATOR, SEMCTL(set, 0, GETVAL)), EINVAL);
}

const struct step *status_with_times(int set)
{
	const struct step *status = status_of(set);
	long long changed = field_of(status, FIELD_CTIME);

	begin_control("IPC_STAT shows a set's times");
	expect_that(status, changed <= status->latest && changed > status->latest - 3600,
		    "a sem_ctime shortly before %lld", (long long)status->latest);
	end_control();
	return status;
}
