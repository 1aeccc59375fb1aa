#include "selftest/tally.h"

#include <stdio.h>

int run_and_tally(const char *name, SRunner *runner, int skipped)
{
	fflush(stdout);
	srunner_run_all(runner, CK_ENV);

	int failed = srunner_ntests_failed(runner);

	printf("%s: %d passed, %d failed, %d skipped\n", name, srunner_ntests_run(runner) - failed,
	       failed, skipped);
	srunner_free(runner);
	return failed > 0;
}
