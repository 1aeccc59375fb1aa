#pragma once

#include <check.h>

Suite *buffer_suite(void);
Suite *lines_suite(void);
