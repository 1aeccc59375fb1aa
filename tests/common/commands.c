#include "tests/common/commands.h"

enum { MOST_TRIES = 32 };

const int read_commands[] = {GETVAL, GETALL, GETPID, GETNCNT, GETZCNT, IPC_STAT};
const int semnum_commands[] = {GETVAL, GETPID, GETNCNT, GETZCNT, SETVAL};

void expect_no_such_set(const struct step *step)
{
	bool may_be_taken =
		!able(NEEDS_NAMESPACE) && id_of(&step->call) >= 0 && the_system.reuses_ids;

	/* Another program's set may have the id for a moment, and be gone when it is looked for. */
	for (int round = 0;
	     may_be_taken && step->result.ending == RETURNED && step->result.error != EINVAL &&
	     round < MOST_TRIES && keep_polling(round, INT64_MAX);
	     round++)
		step = by(actor_of(step), step->call);
	if (step->result.error != EINVAL)
		stop_if_id_is_taken(id_of(&step->call));
	expect_error(step, EINVAL);
}

void for_each_invalid_id(void (*try)(int id), void (*try_harmlessly)(int id))
{
	void (*try_removed)(int id) = able(NEEDS_NAMESPACE) ?
	try : try_harmlessly
		;
	int removed = removed_id();

	try_removed(removed);

	int live = new_set_of(4, 0);

	try(-1);
	try(INT_MIN + live);
	/* The new set may sit in the old one's slot; it may even have its id. */
	if (live != removed)
		try_removed(removed);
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
	const struct step *step = as(CREATOR, SEMCTL(set, 0, GETVAL));

	because("the set was removed");
	if (the_system.reuses_ids)
		expect_no_such_set(step);
	else
		expect_error(step, EINVAL);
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

void control_otime_shows(const struct step *status)
{
	begin_control("IPC_STAT shows the sem_otime that semop sets");
	expect_that(status, field_of(status, FIELD_OTIME) != 0, "a sem_otime");
	end_control();
}
