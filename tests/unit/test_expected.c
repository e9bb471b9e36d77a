/* The exact expectations: against reference values, the theorems and the mean of sampled runs. */
#include "support/fixtures.h"

extern const cdlab_driver ccd_vs_rcd_driver;

#define EXACT "\"expectation\": \"second-moment\""
#define ISOTROPIC EXACT ", \"initial\": \"isotropic\""
#define EVEN "{\"n\": 30, \"from\": 1, \"width\": 59, \"vectors\": \"sine\"}"
#define CLUSTERS "{\"n\": 30, \"ends\": \"open\", "

static const cdlab_problem *spectrum(cdlab_pool *pool, const char *matrix, const char *settings)
{
    return defined(pool, "quadratic", generated(pool, NULL, "spectrum", matrix), settings);
}

static const cdlab_result *run_for(cdlab_pool *pool, const cdlab_problem *problem,
                                   const char *method, const char *settings, double steps)
{
    return solved(pool, problem, method, settings, (cdlab_stop){.max_steps = steps}, 1);
}

static double precision(const cdlab_result *run)
{
    return run->error / run->curve[3 * run->points];
}

static double fact(const cdlab_result *run, const char *name)
{
    return cdlab_get_number(run->facts, name);
}

static void sscd_has_its_reference_precisions(void **state)
{
    const int k[] = {0, 6, 12, 18, 29};
    const struct {
        const char *matrix;
        int tau, steps;
        double precision[5];
    } rows[] = {
        {CLUSTERS "\"from\": [5, 100], \"width\": 10, \"vectors\": \"sine\"}",
         1,
         250,
         {1.375285e-2, 1.181865e-2, 8.626510e-3, 1.990291e-4, 2.085383e-4}},
        {CLUSTERS "\"from\": [5, 100], \"width\": 10, \"vectors\": \"reflector\"}",
         1,
         250,
         {1.807394e-2, 1.588799e-2, 1.162985e-2, 1.939116e-4, 2.085383e-4}},
        {CLUSTERS "\"from\": [5, 400], \"width\": 50, \"vectors\": \"sine\"}",
         1,
         250,
         {1.659502e-2, 1.407779e-2, 9.517208e-3, 1.942525e-4, 2.085383e-4}},
        {EVEN, 1, 50, {1.622920e-1, 1.649752e-1, 1.678736e-1, 1.739162e-1, 1.835850e-1}},
        {EVEN, 4, 50, {1.071854e-2, 4.920772e-3, 2.211181e-3, 1.611452e-3, 1.563878e-3}},
        {EVEN, 16, 50, {1.149042e-3, 3.526264e-6, 1.353778e-8, 7.943993e-10, 2.879216e-10}}};
    for (size_t r = 0; r < LENGTH(rows); r++) {
        const cdlab_problem *problem = spectrum(*state, rows[r].matrix, NULL);
        for (size_t c = 0; c < LENGTH(k); c++) {
            const char *settings =
                pool_format(*state, "{\"k\": %d, \"tau\": %d, " ISOTROPIC "}", k[c], rows[r].tau);
            assert_relative(precision(run_for(*state, problem, "msscd", settings, rows[r].steps)),
                            rows[r].precision[c], 1e-6);
        }
    }
}

static void the_other_methods_have_their_reference_values(void **state)
{
    const cdlab_problem *even = spectrum(*state, EVEN, "{\"rhs\": \"row-sums\"}");
    assert_relative(precision(run_for(*state, even, "ssd", "{" EXACT "}", 100)), 3.370344681e-2,
                    1e-9);
    assert_relative(precision(run_for(*state, even, "scond", "{" EXACT "}", 100)), 3.370344681e-2,
                    1e-9);
    assert_relative(fact(run_for(*state, even, "msscd", "{\"k\": 6}", 1), "omega"), 3.367158, 1e-6);
    assert_relative(fact(run_for(*state, even, "iscond", NULL, 1), "lambda_min_w"), 0.7 / 30,
                    1e-12);
    assert_relative(precision(run_for(*state, even, "issd", "{\"epsilon\": 0.01}", 3000)),
                    1.538782e-3, 1e-6);
    assert_relative(
        precision(run_for(*state, even, "issd", "{\"epsilon\": 1e-3, " EXACT "}", 1200)),
        1.540899e-5, 1e-6);
}

static void rcd_has_its_reference_mean_and_root_mean_square(void **state)
{
    const cdlab_problem *problem =
        defined(*state, "quadratic", generated(*state, &ccd_vs_rcd_driver, "equation-16", NULL),
                "{\"rhs\": \"zeros\"}");
    const cdlab_result *runs[] = {
        run_for(*state, problem, "ccd", NULL, 1000),
        run_for(*state, problem, "rcd", "{\"expectation\": \"mean\"}", 1000),
        run_for(*state, problem, "rcd", "{" EXACT "}", 1000)};
    const double logs[] = {-13.404798, -5.012542, -4.373436};
    for (size_t k = 0; k < LENGTH(runs); k++)
        assert_near(log(runs[k]->curve[6 * runs[k]->points - 1] / 10), logs[k], 1e-6);
    for (size_t i = 0; i < 100; i++)
        assert_near(runs[2]->x[i], runs[1]->x[i], 1e-14);
}

static void sampled_runs_average_to_the_exact_error(void **state)
{
    enum { RUNS = 600, STEPS = 8 };
    const char *const methods[][2] = {
        {"rcd", "\"probabilities\": [1, 2, 3, 4]"},
        {"sd", "\"omega\": 1.4, \"directions\": \"largest\", \"k\": 2"},
        {"sd", "\"directions\": [[1, 1, 0, 0], [0, 1, 2, 0], [0, 0, 1, -1], [3, 0, 0, 1]]"},
        {"ssd", "\"initial\": \"isotropic\""},
        {"scond", "\"initial\": \"start\""},
        {"sscd", "\"k\": 2, \"initial\": \"isotropic\""},
        {"msd", "\"tau\": 2"},
        {"msscd", "\"tau\": 2, \"k\": 1"},
        {"iscond", "\"overlap\": 0.8"},
        {"issd", "\"epsilon\": 0.3"}};
    const cdlab_problem *problem = spectrum(*state, "{\"n\": 4, \"width\": 20}", NULL);
    for (size_t m = 0; m < LENGTH(methods); m++) {
        const char *sampled = pool_format(*state, "{%s}", methods[m][1]);
        const char *exact = pool_format(*state, "{%s, " EXACT "}", methods[m][1]);
        double sum = 0, squares = 0;
        for (uint64_t seed = 0; seed < RUNS; seed++) {
            const double error = solved(*state, problem, methods[m][0], sampled,
                                        (cdlab_stop){.max_steps = STEPS}, seed)
                                     ->error;
            sum += error;
            squares += error * error;
        }
        const double mean = sum / RUNS, deviation = sqrt((squares / RUNS - mean * mean) / RUNS);
        assert_true(deviation < mean / 4);
        assert_near(mean, run_for(*state, problem, methods[m][0], exact, STEPS)->error,
                    4 * deviation);
    }
}

static void the_bounds_hold_on_random_problems(void **state)
{
    for (uint64_t seed = 1; seed <= 40; seed++) {
        const size_t n = 2 + seed % 9, k = seed / 3 % n, tau = 1 + seed % 4;
        const cdlab_source source = {random_definite(*state, n, 0.8, seed)};
        const cdlab_problem *problem =
            defined(*state, "quadratic", source, "{\"rhs\": \"normal\"}");
        const char *settings = pool_format(*state, "{\"k\": %zu, \"tau\": %zu, " EXACT "}", k, tau);
        const cdlab_result *runs[] = {run_for(*state, problem, "msscd", settings, 15),
                                      run_for(*state, problem, "msd", settings, 15)};
        for (size_t r = 0; r < LENGTH(runs); r++) {
            const double complexity = fact(runs[r], "complexity");
            assert_true(precision(runs[r]) <= pow(1 - 1 / complexity, 15) * (1 + 1e-9));
            assert_relative(fact(runs[r], "omega") * fact(runs[r], "lambda_min_w"), 1 / complexity,
                            1e-10);
        }
    }
}

/* With unit diagonal and uniform picks, W is A / n. */
static void a_large_batch_method_finds_its_step_size(void **state)
{
    const cdlab_problem *problem =
        defined(*state, "quadratic", generated(*state, NULL, "poisson", "{\"side\": 20}"), NULL);
    const double most = (1 + cos(M_PI / 21)) / 400;
    assert_relative(fact(run_for(*state, problem, "msd", "{\"tau\": 100}", 1), "omega"),
                    1 / (0.01 + 0.99 * most), 1e-5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(sscd_has_its_reference_precisions),
                                       TEST(the_other_methods_have_their_reference_values),
                                       TEST(rcd_has_its_reference_mean_and_root_mean_square),
                                       TEST(sampled_runs_average_to_the_exact_error),
                                       TEST(the_bounds_hold_on_random_problems),
                                       TEST(a_large_batch_method_finds_its_step_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
