#include "harness/actor/sets.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/actor/cast.h"
#include "harness/actor/director.h"
#include "harness/actor/expect.h"
#include "harness/actor/facts.h"
#include "harness/actor/ledger.h"
#include "harness/os/clock.h"
#include "harness/util/alloc.h"

struct actor *reader_of(int set)
{
	const struct made_set *made = ledger_find(&own_ledger, set);

	return actor_for(made ? made->maker : USER);
}

/* A system that wrongly refuses a set's maker may still let its owner in, or root. */
struct step *ask_keeper(struct call what)
{
	struct step *step = ask(reader_of(what.id), what);

	if (step->result.error == EACCES && able(NEEDS_IDENTITIES)) {
		discard(step);
		step = ask(actor_for(OWNER), what);
	}
	if (step->result.error == EACCES && able(NEEDS_IDENTITIES | NEEDS_ACCESS_PRIVILEGE)) {
		discard(step);
		step = ask(actor_for(ROOT_FOR_ACCESS), what);
	}
	return step;
}

const struct step *inspect(int set, int semnum, int command)
{
	return record(ask_keeper(SEMCTL(set, semnum, command)));
}

const struct step *status_of(int set)
{
	const struct step *step = inspect(set, 0, IPC_STAT);

	must(step);
	return step;
}

static bool shows(const struct step *getall, const unsigned short *values, size_t count)
{
	return succeeded(getall) && getall->result.count == count &&
	       memcmp(getall->result.values, values, count * sizeof(*values)) == 0;
}

/* Reads with GETVAL. Returns NULL if all agree, or else the step that does not. */
static struct step *first_disagreement(int set, const unsigned short *values, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct step *step = ask_keeper(SEMCTL(set, (int)i, GETVAL));

		if (!succeeded(step) || step->result.value != values[i])
			return step;
		discard(step);
	}
	return NULL;
}

static bool holds_values(int set, const unsigned short *values, size_t count)
{
	struct step *step = ask_keeper(SEMCTL(set, 0, GETALL));
	bool agrees = shows(step, values, count);

	discard(step);
	if (agrees || !(step = first_disagreement(set, values, count)))
		return true;
	discard(step);
	return false;
}

void expect_values_from(int set, const unsigned short *values, size_t count)
{
	const struct step *getall = inspect(set, 0, GETALL);

	if (shows(getall, values, count) || getall->call.count != count) {
		expect_array(getall, values, count);
		return;
	}

	struct step *getval = first_disagreement(set, values, count);

	if (!getval) {
		note("GETALL is at fault: GETVAL gives the values expected");
		rule_on(getall, true, (struct expectation){.kind = EXPECT_VALUES});
	} else if (succeeded(getall)) {
		expect_array(getall, values, count);
	} else {
		must(record(getval));
		expect_return(getval, values[getval->call.semnum]);
	}
}

void set_values_from(int set, const unsigned short *values, size_t count)
{
	if (succeeded(record(ask_keeper(SET_ARRAY(set, values, count)))) &&
	    holds_values(set, values, count))
		return;
	for (size_t i = 0; i < count; i++)
		must(record(ask_keeper(SET_VALUE(set, (int)i, values[i]))));
	begin_control("");
	expect_values_from(set, values, count);
	end_control();
}

int new_keyed_set(key_t key, int nsems, int mode)
{
	int set = must(
		call(SEMGET(key, nsems, IPC_CREAT | (key == IPC_PRIVATE ? 0 : IPC_EXCL) | mode)));
	unsigned short *zeros = allocate((size_t)nsems, sizeof(*zeros));

	if ((mode & 0600) == 0600 && !holds_values(set, zeros, (size_t)nsems))
		set_values_from(set, zeros, (size_t)nsems);
	free(zeros);
	return set;
}

int new_set(int nsems, int mode)
{
	return new_keyed_set(IPC_PRIVATE, nsems, mode);
}

int new_set_from(const unsigned short *values, size_t count)
{
	int set = must(call(SEMGET(IPC_PRIVATE, (int)count, IPC_CREAT | 0600)));

	set_values_from(set, values, count);
	return set;
}

void remove_set(int set)
{
	must(by(reader_of(set), SEMCTL(set, 0, IPC_RMID)));
}

void remove_all_sets(void)
{
	remove_own_sets();
	note_opaque("all sets are removed");
}

bool try_key(key_t key)
{
	if (!able(NEEDS_NAMESPACE)) {
		struct step *probe = ask(actor_for(USER), SEMGET(key, 0, 0));
		/* No other program's set is behind an id of ours, whatever the system says. */
		bool taken = succeeded(probe) ? !ledger_find(&own_ledger, (int)probe->result.value)
					      : probe->result.error == EACCES;

		if (probe->result.ending != RETURNED) {
			begin_control("");
			expect_error(probe, ENOENT);
		}
		discard(probe);
		if (taken)
			return false;
	}
	claim_key(key);
	return true;
}

key_t unused_key(void)
{
	static uint64_t state;

	if (!state)
		state = (uint64_t)getpid() << 40 ^ (uint64_t)monotonic_us();
	for (int tries = 0; tries < 16; tries++) {
		state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);

		key_t key = (key_t)(state >> 33);

		if (!key_is_claimed(key) && try_key(key))
			return key;
	}
	conclude(UNRESOLVED, "semget says that every key tried already has a set");
}

void stop_if_id_is_taken(int id)
{
	if (able(NEEDS_NAMESPACE) || id < 0 || ledger_find(&own_ledger, id))
		return;

	struct step *probe = ask(actor_for(USER), SEMCTL(id, 0, GETVAL));

	if (succeeded(probe) || probe->result.error == EACCES) {
		record(probe);
		conclude(UNRESOLVED,
			 "id %d should name no set, but may be another program's; it is left alone",
			 id);
	}
	discard(probe);
}

int removed_id(void)
{
	int set = must(call(SEMGET(IPC_PRIVATE, 2, IPC_CREAT | 0666)));

	remove_set(set);
	return set;
}
