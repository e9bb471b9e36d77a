/* A program may check for failure once, after its last call. */
#include "support/check.h"

static void solving_a_refused_problem_is_an_error(void **state)
{
    static const double x[] = {1, 2}, y[] = {1, 3};
    const cdlab_source data = {{CDLAB_DENSE, 2, 1, x}, y};
    cdlab_error error;
    const cdlab_problem *refused = cdlab_define(*state, "no-such-kind", &data, NULL, &error);
    assert_refused(cdlab_solve(*state, refused, "gd", NULL, NULL, 1, &error), &error, "no problem");
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(solving_a_refused_problem_is_an_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
