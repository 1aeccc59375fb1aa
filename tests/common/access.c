#include "tests/common/access.h"

#include "tests/common/commands.h"

const struct relation *relation(size_t index)
{
	static const struct relation all[] = {
		{CREATOR, OWNER_CLASS},	      {OWNER, OWNER_CLASS},    {OWNER_GROUP, GROUP_CLASS},
		{CREATOR_GROUP, GROUP_CLASS}, {STRANGER, OTHER_CLASS},
	};

	if (index > 0)
		need(NEEDS_IDENTITIES);
	return index < COUNT_OF(all) ? &all[index] : NULL;
}

void set_mode(int set, int mode)
{
	struct call change = SET_OWNER(set, OWNER->uid, OWNER->gid, (unsigned)mode);
	struct step *step = ask(actor_for(CREATOR), change);

	if (step->result.error == EPERM && able(NEEDS_IDENTITIES)) {
		discard(step);
		step = ask(actor_for(OWNER), change);
	}
	must(record(step));
}

void control_mode_denies(int set, struct call what)
{
	begin_control("the mode takes effect");
	expect_error(by(reader_of(set), what), EACCES);
	end_control();
}

static int give_away(key_t key, bool modes_matter)
{
	int set = must(as(CREATOR, SEMGET(key, 3, IPC_CREAT | 0600)));

	set_values(set, 5, 0, 9);
	set_mode(set, 0646);

	const struct step *status = status_of(set);

	begin_control("IPC_SET gives a set away, and IPC_STAT shows that");
	expect_field(status, FIELD_UID, OWNER->uid);
	expect_field(status, FIELD_GID, OWNER->gid);
	expect_field(status, FIELD_CUID, actor_for(CREATOR)->uid);
	expect_field(status, FIELD_CGID, actor_for(CREATOR)->gid);
	end_control();
	if (modes_matter) {
		begin_control("IPC_SET changes the mode, and IPC_STAT shows that");
		expect_field(status, FIELD_ACCESS, 0646);
		end_control();
	}
	return set;
}

int new_shared_set(key_t key)
{
	return give_away(key, true);
}

int new_given_set(key_t key)
{
	return give_away(key, false);
}

int open_set(void)
{
	static int set = -1;

	if (set < 0) {
		set = must(as(CREATOR, SEMGET(IPC_PRIVATE, 3, IPC_CREAT | 0666)));
		set_values(set, 5, 0, 9);
	}
	return set;
}

void expect_shared_set_untouched(int set)
{
	set_mode(set, 0666);
	because("a call that is refused changes nothing");
	expect_values(set, 5, 0, 9);
}

/* A command that fails for everybody says nothing about permission. */
static void expect_granted(const struct identity *who, int set, struct call what)
{
	const struct step *step = as(who, what);

	if (!succeeded(step) && step->result.error != EACCES && step->result.error != EPERM) {
		set_mode(set, 0666);
		begin_control("the command works for a caller who has every right");
		expect_success(as(CREATOR, what));
		end_control();
	}
	expect_success(step);
}

void expect_reads(const struct identity *who, int set, int mode)
{
	set_mode(set, mode);
	for (size_t i = 0; i < COUNT_OF(read_commands); i++)
		expect_granted(who, set, SEMCTL(set, 2, read_commands[i]));
}

void expect_alters(const struct identity *who, int set, int mode)
{
	set_mode(set, mode);
	expect_granted(who, set, SET_ALL(set, 11, 12, 13));
	expect_granted(who, set, SET_VALUE(set, 1, 77));
	set_mode(set, 0666);
	expect_values(set, 11, 77, 13);
	set_values(set, 5, 0, 9);
}

void expect_cannot_read(const struct identity *who, int set, int mode)
{
	for (size_t i = 0; i < COUNT_OF(read_commands); i++)
		expect_works(as(who, SEMCTL(open_set(), 2, read_commands[i])));
	set_mode(set, mode);
	for (size_t i = 0; i < COUNT_OF(read_commands); i++)
		expect_error(as(who, SEMCTL(set, 2, read_commands[i])), EACCES);
}

void expect_cannot_alter(const struct identity *who, int set, int mode)
{
	expect_works(as(who, SET_VALUE(open_set(), 1, 0)));
	expect_works(as(who, SET_ALL(open_set(), 5, 0, 9)));
	set_mode(set, mode);
	expect_error(as(who, SET_VALUE(set, 1, 77)), EACCES);
	expect_error(as(who, SET_ALL(set, 11, 12, 13)), EACCES);
	expect_shared_set_untouched(set);
}

void expect_cannot_change_owner(const struct identity *who, int set, int mode)
{
	set_mode(set, mode);

	const struct step *before = status_of(set);

	expect_error(as(who, SET_OWNER(set, who->uid, STRANGER->gid, 0604)), EPERM);
	expect_error(as(who, SET_OWNER(set, OWNER->uid, OWNER->gid, 0604)), EPERM);

	const struct step *status = status_of(set);

	expect_field(status, FIELD_UID, OWNER->uid);
	expect_field(status, FIELD_GID, OWNER->gid);
	expect_unchanged(status, FIELD_ACCESS, before);
}

static void control_removal_works(void)
{
	static bool shown;

	if (shown)
		return;

	int set = must(as(CREATOR, SEMGET(IPC_PRIVATE, 1, IPC_CREAT | 0600)));

	expect_works(as(CREATOR, SEMCTL(set, 0, IPC_RMID)));
	shown = true;
}

void expect_cannot_remove(const struct identity *who, int set, int mode)
{
	control_removal_works();
	set_mode(set, mode);
	expect_error(as(who, SEMCTL(set, 0, IPC_RMID)), EPERM);
	because("the set must still be there");
	expect_success(inspect(set, 0, GETVAL));
}
