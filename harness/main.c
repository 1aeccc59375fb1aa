#include "harness/actor/child.h"
#include "harness/cli/cli.h"
#include "harness/os/process.h"

int main(int argc, char **argv)
{
	remember_executable(argv[0]);
	resume_actor_after_exec(argc, argv);
	return cli_main(argc, argv);
}
