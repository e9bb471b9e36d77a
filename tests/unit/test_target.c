/* cdlab_solve without a stop reaches the same relative accuracy in any units. */
#include "support/fixtures.h"

static void the_default_target_follows_the_units(void **state)
{
    static const double entries[] = {1, 2, 4, 3, 2, 1, 3, 5}, labels[] = {3, 5, 4, 9};
    for (int exponent = -12; exponent <= 12; exponent += 3) {
        cdlab_pool *pool = cdlab_pool_create();
        cdlab_error error;
        const double unit = pow(10, exponent);
        double scaled[LENGTH(labels)];
        for (size_t i = 0; i < LENGTH(labels); i++)
            scaled[i] = unit * labels[i];
        const cdlab_source source = {
            .matrix = {.storage = CDLAB_DENSE, .rows = 4, .columns = 2, .values = entries},
            .labels = scaled};
        const cdlab_problem *problem = cdlab_define(pool, "least-squares", &source, NULL, &error);
        assert_non_null(problem);
        const cdlab_result *result = cdlab_solve(pool, problem, "gd", NULL, NULL, 1, &error);
        assert_non_null(result);
        assert_int_equal(result->ending, CDLAB_CONVERGED);

        /* From the normal equations: 30 u + 31 v = 56 and 31 u + 39 v = 68. */
        assert_true(fabs(result->x[0] / unit - 76.0 / 209) < 0.01);
        assert_true(fabs(result->x[1] / unit - 304.0 / 209) < 0.01);
        cdlab_pool_destroy(pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(the_default_target_follows_the_units)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
