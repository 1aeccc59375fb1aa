#define DEFINING_WORDS
#include "tests/common/sets.h"

#include <stdlib.h>

#include "harness/actor/removal.h"
#include "harness/actor/unused_key.h"
#include "harness/util/alloc.h"

struct actor *reader_of(int set)
{
	struct call reading = SEMCTL(set, 0, GETVAL);

	return maker_of(&reading);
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

void expect_new_status(const struct step *status, const struct step *creation, int nsems, int mode)
{
	const struct actor *maker = actor_of(creation);

	expect_field(status, FIELD_UID, maker->uid);
	expect_field(status, FIELD_GID, maker->gid);
	expect_field(status, FIELD_CUID, maker->uid);
	expect_field(status, FIELD_CGID, maker->gid);
	expect_field(status, FIELD_MODE, mode);
	expect_field(status, FIELD_NSEMS, nsems);
	expect_field(status, FIELD_OTIME, 0);
	expect_now(status, FIELD_CTIME, creation);
}

void expect_array(const struct step *getall, const unsigned short *values, size_t count)
{
	expect_list(getall, list_of_values(values, count));
}

static bool shows(const struct step *getall, const unsigned short *values, size_t count)
{
	struct list wanted = list_of_values(values, count);
	bool same = succeeded(getall) && same_numbers(&getall->result.list, &wanted);

	list_free(&wanted);
	return same;
}

/* Reads with GETVAL. Returns NULL if all agree, or else the step that does not. */
static struct step *first_disagreement(int set, const unsigned short *values, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct step *step = ask_keeper(SEMCTL(set, (int)i, GETVAL));

		if (!succeeded(step) || returned(step) != values[i])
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

	if (shows(getall, values, count) || getall->call.room != count) {
		expect_array(getall, values, count);
		return;
	}

	struct step *getval = first_disagreement(set, values, count);

	if (!getval) {
		note("GETALL is at fault: GETVAL gives the values expected");
		rule_on(getall, true, (struct expectation){.kind = EXPECT_LIST});
	} else if (succeeded(getall)) {
		expect_array(getall, values, count);
	} else {
		must(record(getval));
		expect_return(getval, values[number_of(&getval->call, KIND_INDEX)]);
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
	remove_owned_objects();
	note_opaque("all sets are removed");
}

bool try_key(key_t key)
{
	return claim_if_unused(&semaphores, key);
}

key_t unused_key(void)
{
	return find_unused_key(&semaphores);
}

void stop_if_id_is_taken(int id)
{
	if (able(NEEDS_NAMESPACE) || id < 0 || owned_with_id(&semaphores, id))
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

const struct step *make_many_sets(int nsems, long most, long *made)
{
	for (*made = 0;;) {
		struct step *step =
			ask(actor_for(USER), SEMGET(IPC_PRIVATE, nsems, IPC_CREAT | 0600));

		if (!succeeded(step) || ++*made >= most) {
			note_opaque("%ld sets of %d are made", *made - succeeded(step), nsems);
			return record(step);
		}
		discard(step);
	}
}
