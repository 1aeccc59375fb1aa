#include "tests/common/undo.h"

struct actor *new_holder(const char *name, struct call semop_call)
{
	struct actor *holder = spawn(name);

	must(by(holder, semop_call));
	return holder;
}

void control_undo_works(void)
{
	int set = new_set_of(3, 3);

	begin_control("exit undoes what was done with SEM_UNDO");

	struct actor *holder =
		new_holder("holder", SEMOP(set, {0, +2, SEM_UNDO}, {1, -1, SEM_UNDO}));

	expect_values(set, 5, 2);
	exit_actor(holder);
	expect_values(set, 3, 3);
	end_control();
	remove_set(set);
}
