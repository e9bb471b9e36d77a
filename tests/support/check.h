/* cmocka, with assertions for numbers and errors, and a pool for each test. */
#ifndef CDLAB_TESTS_CHECK_H
#define CDLAB_TESTS_CHECK_H

#include "base/pool.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* A test in the list that main runs. Its `*state` is a pool that dies after it. */
#define TEST(function) cmocka_unit_test_setup_teardown(function, open_pool, close_pool)
int open_pool(void **state);
int close_pool(void **state);

/* NaN passes none of these. */
#define assert_near(actual, expected, within)                                                      \
    check_near(actual, expected, within, #actual, __FILE__, __LINE__)
#define assert_relative(actual, expected, share)                                                   \
    check_near(actual, expected, fabs((double)(expected)) * (share), #actual, __FILE__, __LINE__)
/* The call succeeds, or the test fails with the error's text. */
#define assert_ok(call, error) ((call) ? (void)0 : check_failed(#call, error, __FILE__, __LINE__))
/* The call fails, and the error's text holds `words`. */
#define assert_refused(call, error, words) check_refused(!(call), error, words, __FILE__, __LINE__)

void check_near(double actual, double expected, double within, const char *what, const char *file,
                int line);
_Noreturn void check_failed(const char *what, const cdlab_error *error, const char *file, int line);
void check_refused(bool failed, const cdlab_error *error, const char *words, const char *file,
                   int line);

#endif
