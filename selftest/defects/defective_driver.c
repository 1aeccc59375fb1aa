/* The driver, with the defect that the environment variable DEFECT names. */
#include <errno.h>
#include <stdio.h>

#include "harness/actor/child.h"
#include "harness/cli/cli.h"
#include "harness/os/process.h"
#include "selftest/defects/wrap.h"

struct target inner;

int refuse(int error)
{
	errno = error;
	return -1;
}

static void wrap(struct target *target)
{
	inner = *target;
	*target = (struct target){
		.sem = {wrapped_semget, wrapped_semctl, wrapped_semop, wrapped_semtimedop},
		.make_key = wrapped_ftok,
		.assume = wrapped_assume,
		.isolate = wrapped_isolate,
	};
}

static int list_defects(void)
{
	for (const struct defect *defect = defects; defect->name; defect++)
		if (!defect->conforms)
			printf("%s\t%s\t%s\t%s\n", defect->name,
			       defect->on_host ? "host" : "reference", defect->arguments,
			       defect->description);
	return 0;
}

int main(int argc, char **argv)
{
	const struct defect *defect = defects;

	if (argc == 2 && strcmp(argv[1], "--defects") == 0)
		return list_defects();
	while (defect->name && !planted(defect->name))
		defect++;
	if (defect->name)
		wrap(defect->on_host ? &host_target : &reference_target);
	else if (getenv("DEFECT"))
		fatal("DEFECT=%s: there is no such defect; --defects lists them", getenv("DEFECT"));
	if (planted("slow-calls") || planted("slow-wake-ups") || planted("sudden-stalls"))
		slow_down(&reference_target);
	remember_executable(argv[0]);
	resume_actor_after_exec(argc, argv);
	return cli_main(argc, argv);
}
