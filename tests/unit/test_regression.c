/* The problems on data: their optima, certificates and refusals. */
#include "support/fixtures.h"

#include "base/parameters.h"
#include "formats/formats.h"
#include "linalg/matrix.h"
#include "model/duality_gap.h"
#include "problems/optimum.h"
#include "problems/problem.h"

#include <string.h>

static double fact(const cdlab_problem *problem, const char *name)
{
    return cdlab_get_number(problem->facts, name);
}

static bool is_noted(cdlab_pool *pool, const cdlab_problem *problem, const char *words)
{
    return strstr(cdlab_adopt(pool, json_dumps(problem->facts, 0), free), words);
}

static cdlab_source loaded(cdlab_pool *pool, const char *name)
{
    cdlab_error error;
    cdlab_source source = {.facts = pool_object(pool)};
    assert_ok(formats_read(pool, real_data(pool, name), CDLAB_ROLE_DATA, NULL, &source, &error),
              &error);
    return source;
}

static cdlab_source noise(cdlab_pool *pool, size_t rows, size_t columns, uint64_t seed)
{
    return (cdlab_source){random_matrix(pool, rows, columns, 0.7, seed),
                          random_matrix(pool, rows, 1, 1, seed + 100).values};
}

static void least_squares_has_its_exact_optimum(void **state)
{
    /* The fourth column is the sum of the first two, and the fifth is empty. */
    const double a[] = {1, 0, 1, 2, 2, 1, 0, 1, 0, 1, 3, 1, 3, 1, 1, 3, 0, 0, 0, 0};
    const double y[] = {1, 2, 3, 4};
    for (size_t columns = 3; columns <= 5; columns++) {
        const cdlab_source source = {{CDLAB_DENSE, 4, columns, a}, y};
        const cdlab_problem *problem = defined(*state, "least-squares", source, NULL);
        assert_near(problem->optimum, 128.0 / 63, 1e-14);
        assert_near(fact(problem, "certificate"), 0, 1e-14);
        assert_true(fabs(problem->solution[0]) < 2);
    }
}

static void wide_least_squares_reaches_zero(void **state)
{
    /* The second is too wide for a factorisation. */
    for (size_t columns = 50; columns <= 2500; columns *= 50) {
        const cdlab_problem *problem =
            defined(*state, "least-squares", noise(*state, 20, columns, 1), NULL);
        assert_near(problem->optimum, 0, 1e-18);
        assert_near(fact(problem, "certificate"), 0, 1e-18);
    }
}

/* The gap is checked where it matters: at points that are not optimal. */
static void the_duality_gap_bounds_the_error(void **state)
{
    static const char *const penalties[] = {"{\"ridge\": 0.01}", "{\"lasso\": 0.02}",
                                            "{\"ridge\": 0.01, \"lasso\": 0.02}",
                                            "{\"lasso\": 1e-6}", "{\"ridge\": 1e-8}"};
    for (size_t k = 0; k < 4 * LENGTH(penalties); k++) {
        const cdlab_problem *problem =
            defined(*state, "elastic-net", noise(*state, 30, k % 2 ? 20 : 60, k), penalties[k / 4]);
        assert_near(fact(problem, "certificate"), 0, 1e-12);
        for (int passes = 1; passes < 100; passes *= 3) {
            const cdlab_result *result =
                solved(*state, problem, "cbcgd", NULL, (cdlab_stop){.max_passes = passes}, 1);
            iterate it;
            assert_true(iterate_begin(&it, *state, model_of(problem), result->x));
            assert_true(duality_gap(&it, NULL) >= result->error - 1e-15);
            assert_near(result->error, result->objective - problem->optimum, 1e-14);
        }
    }
}

static void a_large_lasso_weight_gives_zero(void **state)
{
    const cdlab_problem *problem =
        defined(*state, "elastic-net", noise(*state, 9, 5, 2), "{\"lasso\": 100}");
    assert_near(fact(problem, "support"), 0, 0);
    assert_near(fact(problem, "certificate"), 0, 0);
}

static void any_two_labels_are_mapped_and_a_third_refused(void **state)
{
    const double a[] = {1, 1, 1, 0};
    double labels[] = {2, 1, 2, 1};
    const cdlab_source source = {{CDLAB_DENSE, 4, 1, a}, labels};
    const cdlab_problem *problem = defined(*state, "logistic", source, NULL);
    assert_true(is_noted(*state, problem, "The label 1 is read as -1, and 2 as +1."));
    assert_near(problem->solution[0], log(2), 1e-9);
    assert_true(cdlab_get_flag(problem->facts, "has_minimiser"));

    cdlab_error error;
    labels[3] = 7;
    assert_refused(cdlab_define(*state, "logistic", &source, NULL, &error), &error,
                   "row 4 has a third, 7");
    labels[3] = NAN;
    assert_refused(cdlab_define(*state, "least-squares", &source, NULL, &error), &error,
                   "label of row 4");
}

static void bad_starts_and_values_are_refused(void **state)
{
    cdlab_error error;
    double a[] = {1, 2, 3, 4};
    const cdlab_source source = {{CDLAB_DENSE, 2, 2, a}, a};
    assert_near(defined(*state, "least-squares", source, "{\"start\": 3}")->start[1], 3, 0);
    assert_near(defined(*state, "least-squares", source, "{\"start\": [1, 5]}")->start[1], 5, 0);
    assert_refused(cdlab_define(*state, "least-squares", &source, "{\"start\": [1]}", &error),
                   &error, "has 1 entries, but the data has 2");
    a[3] = 1e200;
    assert_refused(cdlab_define(*state, "least-squares", &source, NULL, &error), &error,
                   "feature 2");
}

/* Rows 1 and 2 contradict each other and row 3 is empty. Only a combination of the two columns
 * separates the last. */
static void an_infimum_that_is_not_attained_is_reported(void **state)
{
    const double labels[] = {1, -1, 1, 1};
    for (int power = -6; power <= 6; power += 6) {
        const double unit = pow(10, power), a[] = {unit, unit, 0, unit, 1, 1, 0, 2};
        const cdlab_problem *problem =
            defined(*state, "logistic", (cdlab_source){{CDLAB_DENSE, 4, 2, a}, labels}, NULL);
        assert_true(json_is_false(json_object_get(problem->facts, "has_minimiser")));
        assert_true(is_noted(*state, problem, "There is no minimiser"));
        assert_near(problem->optimum, 0.75 * log(2), fact(problem, "certificate") + 2e-16);
        assert_near(fact(problem, "certificate"), 0, 1e-12);
    }
}

static void separable_data_too_wide_to_factorise_has_infimum_zero(void **state)
{
    double labels[300];
    for (size_t i = 0; i < LENGTH(labels); i++)
        labels[i] = i % 2 ? 1 : -1;
    const cdlab_matrix dense = random_matrix(*state, LENGTH(labels), 2500, 0.01, 3);
    const cdlab_source source = {stored_as(*state, &dense, CDLAB_SPARSE), labels};
    const cdlab_problem *problem = defined(*state, "logistic", source, NULL);
    assert_true(is_noted(*state, problem, "There is no minimiser"));
    assert_near(problem->optimum, 0, 1e-13);
    assert_near(fact(problem, "certificate"), problem->optimum, 0);
}

static void a_start_with_huge_margins_is_left_behind(void **state)
{
    const double a[] = {1, 2, -1, 3, 1, 0, 1, -2}, labels[] = {-1, -1, 1, 1};
    const cdlab_problem *problem =
        defined(*state, "logistic", (cdlab_source){{CDLAB_DENSE, 4, 2, a}, labels},
                "{\"ridge\": 0.001, \"start\": 1e6}");
    static const char *const methods[] = {"cbcgd", "cbcm", "gdbt", "newton-cg", "working-set"};
    for (size_t k = 0; k < LENGTH(methods); k++)
        assert_int_equal(solved(*state, problem, methods[k], NULL, (cdlab_stop){1e-9}, 1)->ending,
                         CDLAB_CONVERGED);
}

typedef struct {
    memo base;
    double *kept;
    int *saves;
} one_vector;

static bool load_vector(const memo *self, const char *name, double *values, size_t count)
{
    const one_vector *cache = (const one_vector *)self;
    return *cache->saves > 0 && memcpy(values, cache->kept, count * sizeof *values);
}

static void save_vector(const memo *self, const char *name, const double *values, size_t count)
{
    const one_vector *cache = (const one_vector *)self;
    memcpy(cache->kept, values, count * sizeof *values);
    ++*cache->saves;
}

static void the_memo_gives_the_same_facts_without_a_second_solve(void **state)
{
    cdlab_error error;
    const double a[] = {1, 1, 1, 1, 1, 2}, labels[] = {1, -1, 1};
    const cdlab_source source = {{CDLAB_DENSE, 3, 2, a}, labels};
    const problem_kind *kind = problem_kind_of(CDLAB_LOGISTIC);
    const json_t *settings = parameters_parse(*state, kind->parameters, NULL, &error);
    const one_vector cache = {{load_vector, save_vector}, cdlab_vector(*state, 16), &(int){0}};
    const cdlab_problem *first =
        problem_define(*state, kind, &source, settings, NULL, &cache.base, &error);
    const cdlab_problem *again =
        problem_define(*state, kind, &source, settings, NULL, &cache.base, &error);
    assert_true(first && again && json_equal(first->facts, again->facts));
    assert_int_equal(*cache.saves, 1);
}

static void real_data_has_the_known_infima(void **state)
{
    static const struct {
        const char *name;
        double infimum;
        bool attained;
    } sets[] = {{"heart_scale", 0.352156207007564, true},
                {"heart", 0.347460109821304, true},
                {"a1a", 0.297875438830197, false},
                {"w1a", 0.066577536257559, false},
                {"madelon", 0.515338908042151, true}};
    for (size_t k = 0; k < LENGTH(sets); k++) {
        const cdlab_problem *problem =
            defined(*state, "logistic", loaded(*state, sets[k].name), NULL);
        assert_near(problem->optimum, sets[k].infimum, 1e-13);
        assert_near(fact(problem, "certificate"), 0, 1e-12);
        assert_int_equal(cdlab_get_flag(problem->facts, "has_minimiser"), sets[k].attained);
    }
}

static void real_data_takes_the_known_passes(void **state)
{
    static const struct {
        const char *name;
        double net, support, net_passes, logistic, logistic_passes;
    } sets[] = {{"heart_scale", 0.2564578735369, 12, 22, 0.3967874321189, 28},
                {"a1a", 0.2720479879769, 26, 123, 0.3989314744949, 86}};
    for (size_t k = 0; k < LENGTH(sets); k++) {
        const cdlab_source source = loaded(*state, sets[k].name);
        const double pass = (double)source.matrix.columns;
        const cdlab_problem *net =
            defined(*state, "elastic-net", source, "{\"ridge\": 0.01, \"lasso\": 0.01}");
        const cdlab_cost cost = solved(*state, net, "cbcgd", NULL, (cdlab_stop){1e-9}, 1)->cost;
        assert_near(net->optimum, sets[k].net, 1e-13);
        assert_near(fact(net, "support"), sets[k].support, 0);
        assert_near(cost.steps, sets[k].net_passes * pass, 0);
        assert_int_equal(cost.columns, cost.steps);

        const cdlab_problem *logistic = defined(*state, "logistic", source, "{\"ridge\": 0.01}");
        assert_near(logistic->optimum, sets[k].logistic, 1e-13);
        assert_near(solved(*state, logistic, "cbcgd", NULL, (cdlab_stop){1e-9}, 1)->cost.steps,
                    sets[k].logistic_passes * pass, 0);
    }
}

/* Features with a large common mean have one steep direction, and very flat ones beside it. */
static void features_that_are_not_centred_are_certified(void **state)
{
    cdlab_source source = noise(*state, 300, 60, 4);
    double *a = matrix_to_dense(*state, &source.matrix), *signs = cdlab_vector(*state, 300);
    for (size_t k = 0; k < 300 * 60; k++)
        a[k] = 500 + a[k] * (double)(1 + k / 300 % 30);
    for (size_t i = 0; i < 300; i++)
        signs[i] = copysign(1, source.labels[i]);
    source = (cdlab_source){{CDLAB_DENSE, 300, 60, a}, signs};
    const char *both = "{\"ridge\": 0.01, \"lasso\": 0.01}";
    assert_near(fact(defined(*state, "logistic", source, "{\"ridge\": 0.01}"), "certificate"), 0,
                1e-13);
    assert_near(fact(defined(*state, "elastic-net", source, both), "certificate"), 0, 1e-13);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(least_squares_has_its_exact_optimum),
                                       TEST(wide_least_squares_reaches_zero),
                                       TEST(the_duality_gap_bounds_the_error),
                                       TEST(a_large_lasso_weight_gives_zero),
                                       TEST(any_two_labels_are_mapped_and_a_third_refused),
                                       TEST(bad_starts_and_values_are_refused),
                                       TEST(an_infimum_that_is_not_attained_is_reported),
                                       TEST(separable_data_too_wide_to_factorise_has_infimum_zero),
                                       TEST(a_start_with_huge_margins_is_left_behind),
                                       TEST(the_memo_gives_the_same_facts_without_a_second_solve),
                                       TEST(real_data_has_the_known_infima),
                                       TEST(real_data_takes_the_known_passes),
                                       TEST(features_that_are_not_centred_are_certified)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
