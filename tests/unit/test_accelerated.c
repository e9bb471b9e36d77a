#include "support/fixtures.h"

#include "linalg/kernels/vectors.h"

#include <stdlib.h>
#include <string.h>

enum { ROWS = 30, COLUMNS = 11 };

/* The methods as the paper prints them, with every gradient computed afresh. */
typedef struct {
    const cdlab_problem *problem; /* dense */
    double lipschitz[COLUMNS], p;
    size_t active[COLUMNS];
    double x[COLUMNS], z[COLUMNS], theta;
    double whole_sum, greedy_sum, square_sum;
    cdlab_random random;
} plain;

static plain plain_begin(const cdlab_problem *problem, bool keeps_zero_columns, uint64_t seed)
{
    plain run = {.problem = problem, .theta = 1, .random = {seed}};
    for (size_t j = 0; j < COLUMNS; j++) {
        run.x[j] = run.z[j] = problem->start[j];
        run.lipschitz[j] = problem->diagonal[j] + 2 * problem->ridge;
        if (keeps_zero_columns || run.lipschitz[j] > 0)
            run.active[(size_t)run.p++] = j;
    }
    return run;
}

static void plain_gradient(const cdlab_problem *problem, const double *y, double *g)
{
    const size_t m = problem->matrix->rows;
    const double *a = problem->matrix->values, *b = problem->target;
    for (size_t j = 0; j < COLUMNS; j++)
        g[j] = 2 * problem->ridge * y[j];
    for (size_t i = 0; i < m; i++) {
        double margin = 0;
        for (size_t j = 0; j < COLUMNS; j++)
            margin += a[i + j * m] * y[j];
        const double slope =
            problem->kind == CDLAB_LOGISTIC ? -b[i] / (1 + exp(b[i] * margin)) : margin - b[i];
        for (size_t j = 0; j < COLUMNS; j++)
            g[j] += problem->kind == CDLAB_QUADRATIC ? (i == j) * slope
                                                     : problem->weight * a[i + j * m] * slope;
    }
}

static double over_lipschitz(const plain *run, double value, size_t j)
{
    return run->lipschitz[j] > 0 ? value / run->lipschitz[j] : 0;
}

static size_t plain_greedy(const plain *run, const double *g)
{
    size_t best = 0;
    for (size_t j = 1; j < COLUMNS; j++)
        if (over_lipschitz(run, g[j] * g[j], j) > over_lipschitz(run, g[best] * g[best], best))
            best = j;
    return best;
}

static void plain_gcd_step(plain *run)
{
    double g[COLUMNS], next[COLUMNS];
    plain_gradient(run->problem, run->x, g);
    for (size_t j = 0; j < COLUMNS; j++) {
        const double u = run->x[j] - over_lipschitz(run, g[j], j);
        next[j] = copysign(fmax(fabs(u) - over_lipschitz(run, run->problem->lasso, j), 0), u);
        g[j] = run->lipschitz[j] * (run->x[j] - next[j]);
    }
    const size_t j = plain_greedy(run, g);
    run->x[j] = next[j];
}

static void plain_accelerated_step(plain *run, const char *method, double mu)
{
    const double p = run->p, a = sqrt(mu) / (p + sqrt(mu)), b = mu * a / (p * p);
    const double theta = run->theta, t = mu > 0 ? a : theta, *best = run->problem->solution;
    double y[COLUMNS], g[COLUMNS];
    for (size_t j = 0; j < COLUMNS; j++)
        y[j] = (1 - t) * run->x[j] + t * run->z[j];
    plain_gradient(run->problem, y, g);
    const size_t drawn = run->active[cdlab_random_index(&run->random, (size_t)p)];
    const size_t j1 = strcmp(method, "arcd") == 0 ? drawn : plain_greedy(run, g);
    const size_t j2 = strcmp(method, "agcd") == 0 ? j1 : drawn;

    run->greedy_sum += p * g[j1] * (run->z[j1] - best[j1]) / theta;
    run->square_sum += over_lipschitz(run, g[j1] * g[j1], j1) / (2 * theta * theta);
    for (size_t j = 0; j < COLUMNS; j++) {
        run->whole_sum += g[j] * (run->z[j] - best[j]) / theta;
        run->x[j] = y[j];
        if (mu > 0)
            run->z[j] = (a * a * run->z[j] + b * y[j]) / (a * a + b);
    }
    run->x[j1] -= over_lipschitz(run, g[j1], j1);
    run->z[j2] -= (mu > 0 ? a / (a * a + b) : 1 / theta) * over_lipschitz(run, g[j2], j2) / p;
    run->theta = theta * (sqrt(theta * theta + 4) - theta) / 2;
}

static double plain_distance(const plain *run, const double *u)
{
    double sum = 0;
    for (size_t j = 0; j < COLUMNS; j++)
        sum += run->lipschitz[j] * pow(u[j] - run->problem->solution[j], 2);
    return sum;
}

/* Column 3 of the data is zero. `offset` makes the columns nearly parallel, and the problem slow.
 */
static cdlab_source small_source(cdlab_pool *pool, const char *kind, double offset)
{
    if (strcmp(kind, "quadratic") == 0)
        return (cdlab_source){random_definite(pool, COLUMNS, 0.6, 4)};
    cdlab_matrix a = random_matrix(pool, ROWS, COLUMNS, 0.6, 2);
    double *entries = matrix_to_dense(pool, &a), *labels = cdlab_vector(pool, ROWS);
    for (size_t k = 0; k < (size_t)ROWS * COLUMNS; k++)
        entries[k] = k / ROWS == 3 ? 0 : entries[k] + offset;
    for (size_t i = 0; i < ROWS; i++)
        labels[i] = i % 3 ? 1 : -1;
    a.values = entries;
    return (cdlab_source){a, labels};
}

static cdlab_stop after(double steps)
{
    return (cdlab_stop){.below = -INFINITY, .max_steps = steps, .patience = INFINITY};
}

static void assert_same_point(const double *actual, const double *expected, double within)
{
    for (size_t j = 0; j < COLUMNS; j++)
        assert_near(actual[j], expected[j], within);
}

typedef struct {
    const char *kind, *settings, *keeps;
} variant;

static void follow_the_plain_methods(cdlab_pool *pool, const variant *v, cdlab_storage storage)
{
    enum { STEPS = 25 };
    static const char *const methods[] = {"arcd", "ascd", "agcd"};
    cdlab_source source = small_source(pool, v->kind, 0);
    const cdlab_problem *dense = defined(pool, v->kind, source, v->settings);
    source.matrix = stored_as(pool, dense->matrix, storage);
    const cdlab_problem *problem = defined(pool, v->kind, source, v->settings);

    plain run = plain_begin(dense, false, 0);
    for (int k = 0; k < STEPS; k++)
        plain_gcd_step(&run);
    const char *settings = pool_format(pool, "{\"keeps\": \"%s\"}", v->keeps);
    assert_same_point(solved(pool, problem, "gcd", settings, after(STEPS), 0)->x, run.x, 1e-12);

    for (size_t choice = 0; dense->lasso == 0 && choice < 4 * LENGTH(methods); choice++) {
        const bool keep = choice % 2;
        const double mu = choice % 4 < 2 ? 0 : 0.01;
        run = plain_begin(dense, keep, choice);
        for (int k = 0; k < STEPS; k++)
            plain_accelerated_step(&run, methods[choice / 4], mu);
        settings = pool_format(pool, "{\"keeps\": \"%s\", \"mu\": %g, \"zero_columns\": \"%s\"}",
                               v->keeps, mu, keep ? "keep" : "drop");
        const cdlab_result *result =
            solved(pool, problem, methods[choice / 4], settings, after(STEPS), choice);
        assert_same_point(result->x, run.x, 1e-12);
    }
}

static void every_path_follows_the_printed_formulas(void **state)
{
    static const variant variants[] = {
        {"quadratic", "{\"rhs\": \"ones\"}", "auto"},
        {"least-squares", NULL, "gradient"},
        {"least-squares", NULL, "margins"},
        {"elastic-net", "{\"ridge\": 0.05, \"lasso\": 0}", "gradient"},
        {"elastic-net", "{\"ridge\": 0.05, \"lasso\": 0}", "margins"},
        {"elastic-net", "{\"ridge\": 0, \"lasso\": 0.02}", "gradient"},
        {"elastic-net", "{\"ridge\": 0.05, \"lasso\": 0.02}", "margins"},
        {"logistic", "{\"ridge\": 0}", "auto"},
        {"logistic", "{\"ridge\": 0.05}", "auto"}};
    const isa widest = isa_chosen();
    for (isa set = ISA_PORTABLE; set <= widest; set++) {
        setenv("CDLAB_KERNELS", isa_name(set), 1);
        for (size_t k = 0; k < LENGTH(variants); k++)
            for (cdlab_storage storage = CDLAB_DENSE; storage <= CDLAB_CALLBACK; storage++)
                follow_the_plain_methods(*state, &variants[k], storage);
    }
}

/* With mu = 1 the scale would underflow after some 4000 steps. */
static void folding_the_scale_leaves_the_iterates_alone(void **state)
{
    const cdlab_source source = small_source(*state, "least-squares", 64);
    const cdlab_problem *problem = defined(*state, "least-squares", source, NULL);
    plain run = plain_begin(problem, false, 5);
    for (int k = 0; k < 6000; k++)
        plain_accelerated_step(&run, "arcd", 1);
    const cdlab_result *result = solved(*state, problem, "arcd", "{\"mu\": 1}", after(6000), 5);
    assert_true(result->error > 0.1);
    assert_same_point(result->x, run.x, 1e-11);
}

static void the_steepest_of_equals_is_the_first(void **state)
{
    enum { LONGEST = 5 * SLICE_WIDTH };
    cdlab_random random = {1};
    for (size_t trial = 0; trial < 500; trial++) {
        const size_t n = 1 + trial % LONGEST;
        double g[LONGEST] = {0}, weights[LONGEST] = {0};
        size_t best = 0;
        for (size_t j = 0; j < n; j++) {
            g[j] = (double)cdlab_random_index(&random, 5) - 2;
            weights[j] = (double)cdlab_random_index(&random, 5);
            best = g[j] * g[j] * weights[j] > g[best] * g[best] * weights[best] ? j : best;
        }
        for (isa set = ISA_PORTABLE; set <= isa_chosen(); set++)
            assert_int_equal(vector_kernels(set)->steepest(layout_padded(n), g, weights), best);
    }
}

/* Expanding |z - x*|_L^2 over one step shows that gamma's denominator is
 * p^2 (|x0 - x*|_L^2 - |z - x*|_L^2) / 2 + sum g_j^2 / (2 L_j theta^2). */
static void gamma_obeys_its_identity(void **state)
{
    const cdlab_source source = small_source(*state, "logistic", 0);
    const cdlab_problem *problem = defined(*state, "logistic", source, "{\"ridge\": 0}");
    plain run = plain_begin(problem, false, 0);
    double theta = 1;
    for (int k = 0; k < 60; k++) {
        theta = run.theta;
        plain_accelerated_step(&run, "agcd", 0);
    }
    const cdlab_result *result =
        solved(*state, problem, "agcd", "{\"measure_gamma\": true}", after(60), 0);
    const double first = pow(run.p * cdlab_get_number(result->facts, "radius"), 2) / 2;
    const double last = (last_of(result, "lyapunov") - result->error) / (theta * theta);
    assert_relative(first - last + run.square_sum, run.greedy_sum, 1e-10);
    assert_relative(last_of(result, "gamma"), run.whole_sum / run.greedy_sum, 1e-10);
    assert_true(isnan(last_of(solved(*state, problem, "agcd", NULL, after(60), 0), "gamma")));
}

static void lyapunov_is_the_left_side_of_the_linear_rate(void **state)
{
    const cdlab_source source = small_source(*state, "least-squares", 0);
    const cdlab_problem *problem = defined(*state, "least-squares", source, NULL);
    plain run = plain_begin(problem, false, 3);
    for (int k = 0; k < 30; k++)
        plain_accelerated_step(&run, "ascd", 0.04);
    const cdlab_result *result = solved(*state, problem, "ascd", "{\"mu\": 0.04}", after(30), 3);
    const double p = run.p, a = 0.2 / (p + 0.2), b = 0.04 * a / (p * p);
    assert_relative(last_of(result, "lyapunov"),
                    result->error + p * p / 2 * (a * a + b) * plain_distance(&run, run.z), 1e-11);
}

static void columns_are_counted_as_read(void **state)
{
    const cdlab_source source = small_source(*state, "least-squares", 0);
    const cdlab_problem *problem = defined(*state, "least-squares", source, NULL);
    const char *margins = "{\"keeps\": \"margins\"}";
    assert_int_equal(solved(*state, problem, "agcd", NULL, after(9), 1)->cost.columns, 9);
    assert_int_equal(solved(*state, problem, "arcd", margins, after(9), 1)->cost.columns, 9);
    assert_int_equal(solved(*state, problem, "gcd", margins, after(9), 1)->cost.columns,
                     9 * (COLUMNS + 1));
    assert_in_range(solved(*state, problem, "ascd", NULL, after(9), 1)->cost.columns, 10, 18);
}

static void exact_mu_of_a_logistic_problem_is_the_ridge_alone(void **state)
{
    const double a[] = {2, 2, 4, 0}, labels[] = {1, -1};
    const cdlab_source source = {{CDLAB_DENSE, 2, 2, a}, labels};
    const cdlab_problem *problem = defined(*state, "logistic", source, "{\"ridge\": 0.25}");
    const cdlab_result *result =
        solved(*state, problem, "arcd", "{\"mu\": \"exact\"}", after(1), 1);
    assert_near(cdlab_get_number(result->facts, "mu"), 0.5 / (16.0 / 8 + 0.5), 1e-15);
}

static void a_lasso_clears_the_start_of_a_zero_column(void **state)
{
    const cdlab_source source = small_source(*state, "elastic-net", 0);
    const cdlab_problem *problem =
        defined(*state, "elastic-net", source, "{\"lasso\": 0.02, \"start\": 3}");
    const cdlab_stop stop = {.below = 1e-12, .max_steps = 10000};
    const cdlab_result *result = solved(*state, problem, "gcd", NULL, stop, 1);
    assert_int_equal(result->ending, CDLAB_CONVERGED);
    assert_near(result->x[3], 0, 1e-15);
}

static void data_is_narrowed_only_if_no_entry_changes(void **state)
{
    double entries[] = {1, 999, 0.5, -3};
    const cdlab_matrix a = {CDLAB_DENSE, 2, 2, entries};
    assert_int_equal(layout_narrowed(*state, &a)->storage, CDLAB_SINGLE);
    const double inexact[] = {0.1, 1e300, 1e-300};
    for (size_t k = 0; k < LENGTH(inexact); k++) {
        entries[3] = inexact[k];
        assert_ptr_equal(layout_narrowed(*state, &a), &a);
    }
}

static void settings_out_of_reach_are_refused(void **state)
{
    static const char *const cases[][4] = {
        {"logistic", "{\"ridge\": 0}", "{\"mu\": \"exact\"}", "not strongly convex"},
        {"logistic", "{\"ridge\": 0}", "{\"keeps\": \"gradient\"}", "no constant Hessian"},
        {"quadratic", NULL, "{\"keeps\": \"margins\"}", "no margins"},
        {"elastic-net", "{\"ridge\": 0, \"lasso\": 0.1}", NULL, "lasso must be 0"},
        {"least-squares", NULL, "{\"mu\": 0.1, \"measure_gamma\": true}", "for mu 0 only"},
        {"least-squares", NULL, "{\"mu\": 2}", "from 0 to 1"}};
    for (size_t k = 0; k < LENGTH(cases); k++) {
        cdlab_error error;
        const cdlab_problem *problem =
            defined(*state, cases[k][0], small_source(*state, cases[k][0], 0), cases[k][1]);
        assert_refused(cdlab_solve(*state, problem, "agcd", cases[k][2], NULL, 1, &error), &error,
                       cases[k][3]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(every_path_follows_the_printed_formulas),
                                       TEST(folding_the_scale_leaves_the_iterates_alone),
                                       TEST(the_steepest_of_equals_is_the_first),
                                       TEST(gamma_obeys_its_identity),
                                       TEST(lyapunov_is_the_left_side_of_the_linear_rate),
                                       TEST(columns_are_counted_as_read),
                                       TEST(exact_mu_of_a_logistic_problem_is_the_ridge_alone),
                                       TEST(a_lasso_clears_the_start_of_a_zero_column),
                                       TEST(data_is_narrowed_only_if_no_entry_changes),
                                       TEST(settings_out_of_reach_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
