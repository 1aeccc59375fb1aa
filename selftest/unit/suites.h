#pragma once

#include <check.h>

Suite *buffer_suite(void);
Suite *lines_suite(void);
Suite *journal_reader_suite(void);
Suite *report_suite(void);
Suite *options_suite(void);
Suite *settings_suite(void);
Suite *plan_suite(void);
Suite *catalogue_suite(void);
Suite *model_suite(void);
Suite *step_text_suite(void);
Suite *symbols_suite(void);
Suite *explore_suite(void);
Suite *fault_text_suite(void);
Suite *journal_writer_suite(void);
