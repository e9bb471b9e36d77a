/* The composite kind: its optima, and the inputs at the edges of its settings. */
#include "support/plain.h"

#include "base/parameters.h"
#include "formats/formats.h"
#include "linalg/matrix.h"

#include <string.h>

enum { ROWS = 50, COLUMNS = 10 };

static const char *const methods[] = {"cd", "cbcgd", "rbcgd",       "pbcgd", "cbcm", "gcd",
                                      "gd", "gdbt",  "working-set", "arcd",  "fista"};

static cdlab_source two_classes(cdlab_pool *pool, size_t rows, size_t columns)
{
    const cdlab_matrix a = random_matrix(pool, rows, columns, 0.7, 3);
    double *labels = cdlab_vector(pool, rows);
    for (size_t i = 0; i < rows; i++)
        labels[i] = a.values[i] - a.values[i + rows] + (double)(i % 5) > 1.5 ? 1 : -1;
    return (cdlab_source){a, labels};
}

/* The certificate is tight, and every method reaches the optimum with a gap above its error. */
static void assert_solved_by_all(cdlab_pool *pool, const cdlab_problem *problem)
{
    assert_near(cdlab_get_number(problem->facts, "optimum_error"), 0,
                1e-12 * (1 + fabs(problem->optimum)));
    for (size_t m = 0; m < LENGTH(methods); m++) {
        const cdlab_stop stop = {.below = 1e-6, .max_passes = 20000};
        const cdlab_result *result = solved(pool, problem, methods[m], NULL, stop, 1);
        if (result->ending != CDLAB_CONVERGED)
            fail_msg("%s ends at %g on %s", methods[m], result->error,
                     value_show(pool, problem->settings));
        for (size_t k = 0; k < result->points; k++)
            assert_true(series_of(result, "duality_gap")[k] >=
                        series_of(result, "error")[k] * (1 - 1e-9) - 1e-13);
    }
}

/* These were computed independently of cdlab. */
static void heart_has_the_24_known_optima(void **state)
{
    static const double optima[] = {
        0.2522383058507, 0.2477677085806, 0.2921384762928, 0.2877844555448, 0.2455570485078,
        0.2370734601260, 0.4182952453596, 0.4119981286977, 0.5138589001480, 0.5082086417457,
        0.4769888302252, 0.4733403369383, 0.1782274458458, 0.1774000491902, 0.2214670148306,
        0.2191627560559, 0.1732205845372, 0.1688506280265, 0.4724768278417, 0.4565228656022,
        0.5204322055103, 0.5094541756914, 0.4851095472400, 0.4673797550595};
    cdlab_error error;
    cdlab_source heart = {.facts = pool_object(*state)};
    const char *path = real_data(*state, "heart_scale");
    const json_t *options =
        parameters_parse(*state, formats_parameters(CDLAB_ROLE_DATA), NULL, &error);
    assert_ok(formats_read(*state, path, CDLAB_ROLE_DATA, options, &heart, &error), &error);
    cdlab_matrix dense = {CDLAB_DENSE, heart.matrix.rows, heart.matrix.columns,
                          matrix_to_dense(*state, &heart.matrix)};
    plain_problem p;
    for (size_t k = 0; plain_at(*state, heart, k, &p); k++) {
        for (int sparse = 0; sparse < 2; sparse++) {
            heart.matrix = stored_as(*state, &dense, sparse ? CDLAB_SPARSE : CDLAB_DENSE);
            const cdlab_problem *problem =
                defined(*state, "composite", heart, plain_settings(*state, &p, ""));
            assert_near(problem->optimum, optima[k], 1e-13);
            if (sparse)
                assert_solved_by_all(*state, problem);
        }
    }
}

static void the_solution_is_a_fixed_point_of_the_plain_proximal_step(void **state)
{
    const cdlab_source data = two_classes(*state, ROWS, COLUMNS);
    plain_problem p;
    for (size_t k = 0; plain_at(*state, data, k, &p); k++) {
        const cdlab_problem *problem =
            defined(*state, "composite", data, plain_settings(*state, &p, ""));
        double y[COLUMNS + 1];
        assert_relative(problem->optimum, plain_objective(&p, problem->solution), 1e-14);
        plain_gradient(&p, problem->solution, y);
        for (size_t j = 0; j < problem->coordinates; j++)
            y[j] = problem->solution[j] - y[j];
        for (size_t j = 0; j < problem->coordinates; j = plain_block_end(&p, j))
            plain_prox(&p, j, 1, y);
        for (size_t j = 0; j < problem->coordinates; j++)
            assert_near(y[j], problem->solution[j], 1e-7);
    }
}

/* The first group is 0, the second holds a column twice, and the last a constant column. */
static void degenerate_columns_and_a_far_start_do_no_harm(void **state)
{
    cdlab_source data = two_classes(*state, ROWS, COLUMNS);
    double *a = matrix_to_dense(*state, &data.matrix);
    memcpy(a + (size_t)4 * ROWS, a, ROWS * sizeof *a);
    memcpy(a + (size_t)5 * ROWS, a, ROWS * sizeof *a);
    memset(a, 0, (size_t)4 * ROWS * sizeof *a);
    for (size_t i = 0; i < ROWS; i++)
        a[i + (size_t)9 * ROWS] = 2;
    data.matrix.values = a;
    static const char *const more[] = {", \"start\": -2", ", \"standardize\": true",
                                       ", \"standardize\": \"scale\", \"start\": 1"};
    plain_problem p;
    for (size_t k = 0; plain_at(*state, data, k, &p); k++)
        assert_solved_by_all(*state, defined(*state, "composite", data,
                                             plain_settings(*state, &p, more[k / 6 % 3])));
}

static size_t support_at_share(cdlab_pool *pool, const char *loss, const char *penalty,
                               bool intercept, double share)
{
    const cdlab_problem *problem = defined(
        pool, "composite", two_classes(pool, ROWS, COLUMNS),
        pool_format(
            pool,
            "{\"loss\": \"%s\", \"intercept\": %s, \"penalty\": {\"name\": %s: {\"of_max\": %g}}}",
            loss, intercept ? "true" : "false", penalty, share));
    if (share >= 1)
        assert_solved_by_all(pool, problem);
    return cdlab_get_count(problem->facts, "support");
}

static void the_largest_weight_is_the_least_that_gives_zero(void **state)
{
    static const char *const losses[] = {"squared", "logistic", "huber", "squared-hinge"};
    static const char *const penalties[] = {"\"elastic-net\", \"lasso\"",
                                            "\"group-lasso\", \"size\": 3, \"weight\""};
    for (size_t k = 0; k < 4 * LENGTH(losses); k++) {
        assert_true(support_at_share(*state, losses[k / 4], penalties[k % 2], k / 2 % 2, 0.999) >
                    0);
        assert_int_equal(support_at_share(*state, losses[k / 4], penalties[k % 2], k / 2 % 2, 1),
                         0);
        assert_int_equal(support_at_share(*state, losses[k / 4], penalties[k % 2], k / 2 % 2, 7),
                         0);
    }
}

static void standardizing_gives_mean_0_and_mean_square_1(void **state)
{
    cdlab_source data = two_classes(*state, ROWS, COLUMNS);
    data.matrix = stored_as(*state, &data.matrix, CDLAB_SPARSE);
    for (int centred = 0; centred < 2; centred++) {
        const cdlab_problem *problem =
            defined(*state, "composite", data,
                    pool_format(*state, "{\"loss\": \"squared\", \"standardize\": %s}",
                                centred ? "true" : "\"scale\""));
        const double *a = matrix_to_dense(*state, problem->matrix);
        assert_int_equal(problem->matrix->storage == CDLAB_SPARSE, !centred);
        for (size_t j = 0; j < COLUMNS; j++) {
            double sum = 0, squares = 0;
            for (size_t i = 0; i < ROWS; i++) {
                sum += a[i + j * ROWS];
                squares += pow(a[i + j * ROWS], 2);
            }
            assert_near(squares, ROWS, 1e-12);
            assert_int_equal(fabs(sum) < 1e-12, centred);
        }
    }
}

static void groups_may_be_scattered_and_a_box_open(void **state)
{
    static const char *const penalties[] = {
        "\"group-lasso\", \"weight\": 0.03, \"groups\": [7, 2, 7, 0, 2, 7, 9, 0, 2, 7]",
        "\"box\", \"lower\": 0", "\"box\", \"upper\": -0.1",
        "\"box\", \"lower\": 0.5, \"upper\": 0.5", "\"elastic-net\", \"ridge\": 0.1"};
    for (size_t k = 0; k < 2 * LENGTH(penalties); k++)
        assert_solved_by_all(
            *state,
            defined(
                *state, "composite", two_classes(*state, ROWS, COLUMNS),
                pool_format(*state,
                            "{\"loss\": \"%s\", \"intercept\": true, \"penalty\": {\"name\": %s}}",
                            k % 2 ? "logistic" : "huber", penalties[k / 2])));
}

/* The matrix has rank 3. By duality the optimum is minus the hinge objective of w = sum x_i b_i
 * a_i. */
static void the_dual_of_a_support_vector_machine_meets_its_primal(void **state)
{
    enum { POINTS = 30, FEATURES = 3 };
    const cdlab_source data = two_classes(*state, POINTS, FEATURES);
    const double *a = data.matrix.values, *b = data.labels;
    double kernel[POINTS * POINTS] = {0}, w[FEATURES] = {0}, primal = 0;
    for (size_t k = 0; k < LENGTH(kernel); k++)
        for (size_t j = 0; j < FEATURES; j++)
            kernel[k] += b[k / POINTS] * b[k % POINTS] *
                         (a[k / POINTS + j * POINTS] * a[k % POINTS + j * POINTS]);
    const cdlab_problem *problem =
        defined(*state, "composite", (cdlab_source){{CDLAB_DENSE, POINTS, POINTS, kernel}},
                "{\"loss\": \"quadratic\", \"rhs\": \"ones\", \"penalty\": {\"name\": \"box\", "
                "\"lower\": 0, \"upper\": 0.5}}");
    for (size_t j = 0; j < FEATURES; j++) {
        for (size_t i = 0; i < POINTS; i++)
            w[j] += problem->solution[i] * b[i] * a[i + j * POINTS];
        primal += w[j] * w[j] / 2;
    }
    for (size_t i = 0; i < POINTS; i++) {
        double margin = 0;
        for (size_t j = 0; j < FEATURES; j++)
            margin += b[i] * a[i + j * POINTS] * w[j];
        primal += 0.5 * fmax(0, 1 - margin);
    }
    assert_relative(problem->optimum, -primal, 1e-11);
    assert_solved_by_all(*state, problem);
}

static void the_older_kinds_are_composite_problems(void **state)
{
    const cdlab_source data = two_classes(*state, ROWS, COLUMNS);
    for (int logistic = 0; logistic < 2; logistic++) {
        const char *weights = "\"ridge\": 0.01, \"lasso\": 0.03";
        const cdlab_problem *older = defined(*state, logistic ? "logistic" : "elastic-net", data,
                                             pool_format(*state, "{%s}", weights));
        const cdlab_problem *newer = defined(
            *state, "composite", data,
            pool_format(*state, "{\"loss\": \"%s\", \"penalty\": {\"name\": \"elastic-net\", %s}}",
                        logistic ? "logistic" : "squared", weights));
        assert_relative(older->optimum, newer->optimum, 1e-15);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(heart_has_the_24_known_optima),
        TEST(the_solution_is_a_fixed_point_of_the_plain_proximal_step),
        TEST(degenerate_columns_and_a_far_start_do_no_harm),
        TEST(the_largest_weight_is_the_least_that_gives_zero),
        TEST(standardizing_gives_mean_0_and_mean_square_1),
        TEST(groups_may_be_scattered_and_a_box_open),
        TEST(the_dual_of_a_support_vector_machine_meets_its_primal),
        TEST(the_older_kinds_are_composite_problems)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
