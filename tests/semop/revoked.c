/* A waiter that loses its permission. */
#include "tests/common/access.h"
#include "tests/tables.h"

static void wait_outlasts_permission(void)
{
	int set = new_shared_set(IPC_PRIVATE);
	struct actor *taker = spawn_as(STRANGER, "taker");

	set_mode(set, 0666);
	begin_control("");
	expect_blocks(taker, SEMOP(set, {1, -2, 0}));
	end_control();
	set_mode(set, 0600);
	must(as(OWNER, SEMOP(set, {1, +1, 0})));
	because("only the value, a removal or a signal ends a wait");
	expect_still_blocked(taker);
	must(as(OWNER, SEMOP(set, {1, +1, 0})));
	expect_ok(finish(taker));
}

const struct assertion semop_revoked[] = {
	{"semop", 250, POSIX2017, "A wait goes on, and succeeds, when permission is lost meanwhile",
	 .run = wait_outlasts_permission, .needs = NEEDS_IDENTITIES},
	{0},
};
