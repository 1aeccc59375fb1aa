#include "selftest/tally.h"
#include "selftest/unit/suites.h"

int main(void)
{
	SRunner *runner = srunner_create(NULL);

	srunner_add_suite(runner, buffer_suite());
	srunner_add_suite(runner, lines_suite());
	srunner_add_suite(runner, journal_reader_suite());
	srunner_add_suite(runner, report_suite());
	srunner_add_suite(runner, options_suite());
	srunner_add_suite(runner, settings_suite());
	srunner_add_suite(runner, plan_suite());
	srunner_add_suite(runner, catalogue_suite());
	srunner_add_suite(runner, model_suite());
	srunner_add_suite(runner, step_text_suite());
	srunner_add_suite(runner, symbols_suite());
	srunner_add_suite(runner, explore_suite());
	srunner_add_suite(runner, fault_text_suite());
	srunner_add_suite(runner, journal_writer_suite());
	return run_and_tally("units", runner, 0);
}
