/* The solver on its own: a model, a start and a tolerance, and no optimum. */
#include "support/plain.h"

#include "linalg/matrix.h"
#include "model/duality_gap.h"
#include "problems/optimum.h"
#include "solvers/solver.h"

enum { ROWS = 40, COLUMNS = 12 };

static cdlab_source classes(cdlab_pool *pool)
{
    double *labels = cdlab_vector(pool, ROWS);
    for (size_t i = 0; i < ROWS; i++)
        labels[i] = i % 3 ? 1 : -1;
    return (cdlab_source){random_matrix(pool, ROWS, COLUMNS, 1, 5), labels};
}

static void it_ends_within_its_tolerance_of_the_optimum(void **state)
{
    plain_problem p;
    const cdlab_source data = classes(*state);
    for (size_t index = 0; plain_at(*state, data, index, &p); index++) {
        const cdlab_problem *problem =
            defined(*state, "composite", data, plain_settings(*state, &p, ""));
        cdlab_error error;
        solver *s = solver_create(*state, model_of(problem), NULL, &error);
        assert_ok(s, &error);
        s->proximal.tolerance = 1e-6;
        solver_run(s);
        assert_true(duality_gap(&s->it, s->it.x) <= 1e-6 * iterate_objective(&s->it));
        assert_relative(plain_objective(&p, s->it.x), problem->optimum, 1e-6);
    }
}

static void a_warm_start_reaches_each_optimum_of_a_path(void **state)
{
    static const char *const penalties[] = {"\"elastic-net\", \"lasso\"",
                                            "\"elastic-net\", \"lasso\": 0.01, \"ridge\"",
                                            "\"group-lasso\", \"size\": 3, \"weight\""};
    const cdlab_source data = classes(*state);
    for (size_t k = 0; k < 2 * LENGTH(penalties); k++) {
        cdlab_error error;
        solver *s = NULL;
        for (int step = 0; step < 6; step++) {
            const cdlab_problem *problem = defined(
                *state, "composite", data,
                pool_format(*state, "{\"loss\": \"%s\", \"penalty\": {\"name\": %s: %g}}",
                            k % 2 ? "logistic" : "squared", penalties[k / 2], pow(0.3, step + 1)));
            if (!s)
                assert_ok(s = solver_create(*state, model_of(problem), NULL, &error), &error);
            s->proximal.tolerance = 1e-12;
            solver_warm_start(s, model_of(problem), pow(0.3, step + 1));
            solver_run(s);
            assert_relative(iterate_objective(&s->it), problem->optimum, 1e-11);
        }
    }
}

static void a_group_in_mixed_units_converges(void **state)
{
    cdlab_source data = classes(*state);
    double *a = matrix_to_dense(*state, &data.matrix);
    for (size_t k = 0; k < (size_t)ROWS * COLUMNS; k++)
        a[k] = (a[k] + 3) * (const double[]){1e5, 1, 0.01}[k / ROWS % 3];
    data.matrix.values = a;
    const cdlab_problem *problem =
        defined(*state, "composite", data,
                "{\"loss\": \"squared\", \"intercept\": true,"
                " \"penalty\": {\"name\": \"group-lasso\", \"weight\": 0.001, \"size\": 3}}");
    const cdlab_stop stop = {.below = 1e-7, .max_passes = 5000};
    assert_int_equal(solved(*state, problem, "working-set", NULL, stop, 1)->ending,
                     CDLAB_CONVERGED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(it_ends_within_its_tolerance_of_the_optimum),
                                       TEST(a_warm_start_reaches_each_optimum_of_a_path),
                                       TEST(a_group_in_mixed_units_converges)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
