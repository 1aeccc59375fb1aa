/* A waiter that loses its permission. */
#include "tests/common/access.h"

/* The set holds 5, 0 and 9. */
static void expect_completion(struct actor *taker, int set)
{
	must(as(OWNER, SEMOP(set, {1, +1, 0})));
	because("only enough of a rise, a removal or a signal ends a wait");
	expect_still_blocked(taker);
	must(as(OWNER, SEMOP(set, {1, +1, 0})));
	expect_zero(finish(taker));
	expect_values(set, 5, 0, 9);
}

/* POSIX.1-2024 evaluates the array again at each change, and only a permitted operation counts. */
static void expect_completion_or_refusal(struct actor *taker, int set)
{
	must(as(OWNER, SEMOP(set, {1, +1, 0})));
	must(as(OWNER, SEMOP(set, {1, +1, 0})));

	const struct step *end = finish(taker);
	bool refused = end->result.ending == RETURNED && end->result.error == EACCES;

	because("EACCES would do as well");
	if (refused)
		expect_error(end, EACCES);
	else
		expect_zero(end);
	because("the operation is applied if, and only if, the call succeeds");
	expect_values(set, 5, refused ? 2 : 0, 9);
}

ASSERTION(semop, 250, POSIX2017,
	  "A waiter that loses permission succeeds; POSIX.1-2024 also allows EACCES",
	  .rule = "semop(), DESCRIPTION, negative sem_op", .needs = NEEDS_IDENTITIES)
{
	int set = new_shared_set(IPC_PRIVATE);
	struct actor *taker = spawn_as(STRANGER, "taker");

	set_mode(set, 0666);
	begin_control("");
	expect_blocks(taker, SEMOP(set, {1, -2, 0}));
	end_control();
	set_mode(set, 0600);
	because("a change of mode ends no wait");
	expect_still_blocked(taker);
	if (the_system.standard == STANDARD_POSIX2024)
		expect_completion_or_refusal(taker, set);
	else
		expect_completion(taker, set);

	const struct step *count = inspect(set, 1, GETNCNT);

	must(count);
	expect_return(count, 0);
}
