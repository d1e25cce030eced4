#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Each returns its number of failures. */
int run_base_tests(void);
int run_store_tests(void);
int run_paper_record_tests(void);
int run_facts_tests(const char *registry_folder);
int run_decision_tests(void);
int run_guide_tests(void);
int run_ppd_tests(void);
int run_transform_tests(void);
