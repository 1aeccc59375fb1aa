/* Removing an assertion's sets. Whatever cannot be shown to be its own is left, and named. */
#include <errno.h>

#include "harness/actor/cast.h"
#include "harness/actor/describe.h"
#include "harness/actor/director.h"
#include "harness/actor/expect.h"
#include "harness/actor/facts.h"
#include "harness/actor/sets.h"
#include "harness/util/io.h"

enum holder { OURS, NONE, UNKNOWN };
enum { MOST_HANGS = 3 }; /* after which no more of what may be thousands of sets is tried */

static int hangs;

static void enter(struct ledger_entry entry)
{
	ledger_enter(&own_ledger, &entry);
	if (runners_ledger >= 0)
		write_whole(runners_ledger, &entry, sizeof(entry));
}

void disown_set(int id)
{
	enter((struct ledger_entry){GONE, {.id = id}});
}

static bool says_gone(const struct step *step)
{
	return step->result.error == EINVAL || step->result.error == EIDRM;
}

/* EINVAL is also what a command gives that the system lacks. */
static bool still_answers(int id)
{
	static const int commands[] = {GETVAL, IPC_STAT};
	bool answers = false;

	for (size_t i = 0; i < COUNT_OF(commands) && !answers; i++) {
		struct step *step = ask(reader_of(id), SEMCTL(id, 0, commands[i]));

		answers = succeeded(step) || step->result.error == EACCES;
		discard(step);
	}
	return answers;
}

/* Whose set an id names now, by its creator and size. */
static enum holder holder_of(const struct made_set *set)
{
	struct step *stat = ask_keeper(SEMCTL(set->id, 0, IPC_STAT));
	const struct sem_status *status = &stat->result.status;
	bool alike = succeeded(stat) && status->cuid == actor_for(set->maker)->uid &&
		     status->nsems == set->nsems;
	/* The user who ran the suite may have other programs, and one may have got this id. */
	bool unique = (!facts.reuses_ids && set->doubt != NOT_DUE) ||
		      (able(NEEDS_IDENTITIES) && set->maker->uid != 0);
	enum holder holder = says_gone(stat) && !still_answers(set->id) ? NONE
			     : alike && unique				? OURS
									: UNKNOWN;

	discard(stat);
	return holder;
}

static struct step *retry_as(const struct identity *role, struct step *refused)
{
	struct step *step = ask(actor_for(role), refused->call);

	discard(refused);
	return step;
}

/* The maker can always remove a set, unless that is this system's fault or the set is not ours. */
static struct step *try_to_remove(const struct made_set *set)
{
	struct step *step = ask(actor_for(set->maker), SEMCTL(set->id, 0, IPC_RMID));

	if (step->result.error == EPERM)
		step = retry_as(OWNER, step);
	if (step->result.error != EPERM || (!able(NEEDS_NAMESPACE) && holder_of(set) != OURS))
		return step;
	if (able(NEEDS_CONTROL_PRIVILEGE))
		step = retry_as(ROOT_FOR_CONTROL, step);
	return step->result.error == EPERM ? retry_as(INVOKER, step) : step;
}

/* Puts in `why_not` why the set may still be there. */
static void remove_one(struct made_set set, struct buffer *why_not)
{
	enum holder holder = set.doubt && !able(NEEDS_NAMESPACE) ? holder_of(&set) : OURS;

	if (holder == UNKNOWN)
		buffer_printf(why_not,
			      "set %d is left alone, since it may be another program's: %s", set.id,
			      set.doubt == NOT_DUE ? "semget gave that id when it should not have"
						   : "our IPC_RMID was cut short");
	if (holder != OURS)
		return;
	if (set.doubt)
		enter((struct ledger_entry){KEPT, set});

	struct step *step = try_to_remove(&set);

	hangs = step->result.ending == HUNG ? hangs + 1 : 0;
	if (!succeeded(step) && (!says_gone(step) || still_answers(set.id))) {
		buffer_printf(why_not, "set %d could not be removed: ", set.id);
		describe_step(why_not, step);
	}
	discard(step);
}

void remove_own_sets(void)
{
	while (own_ledger.count > 0) {
		struct made_set set = own_ledger.sets[own_ledger.count - 1];
		struct buffer why_not = {0};

		if (hangs < MOST_HANGS)
			remove_one(set, &why_not);
		else
			buffer_printf(&why_not, "set %d is left, since IPC_RMID hangs", set.id);
		if (why_not.length > 0 && !able(NEEDS_NAMESPACE))
			tell_runner(EVENT_WARNING, why_not.data, why_not.length + 1);
		if (ledger_find(&own_ledger, set.id))
			disown_set(set.id);
		buffer_free(&why_not);
	}
}
