/* The SSCD paper's instances, and the inexact directions of its appendix. */
#include "support/drivers.h"
#include "support/fixtures.h"

extern const cdlab_driver sscd_spectra_driver;

#define EXACT "\"expectation\": \"second-moment\""
#define SINE "{\"n\": 30, \"from\": 1, \"width\": 59, \"vectors\": \"sine\"}"

static cdlab_source instance(cdlab_pool *pool, const char *settings)
{
    return generated(pool, &sscd_spectra_driver, "sscd-instance", settings);
}

static const cdlab_result *run_for(cdlab_pool *pool, const cdlab_problem *problem,
                                   const char *method, const char *settings, double steps)
{
    return solved(pool, problem, method, settings, (cdlab_stop){.max_steps = steps}, 1);
}

static double fact(const cdlab_result *run, const char *name)
{
    return cdlab_get_number(run->facts, name);
}

static void an_instance_has_the_eigenpairs_that_it_states(void **state)
{
    static const char *const spectra[] = {"two-clusters", "three-clusters", "even", "doubling"};
    static const double ends[][2] = {
        {5 + 50 / 12.0, 100 - 50 / 12.0}, {16.25, 143.75}, {1, 60}, {1, 2048}};
    enum { N = 12 };
    for (size_t s = 0; s < LENGTH(spectra); s++) {
        const cdlab_source source = instance(
            *state,
            pool_format(*state, "{\"n\": %d, \"spectrum\": \"%s\", \"theta\": 50, \"delta\": 50}",
                        N, spectra[s]));
        assert_near(source.eigenvalues[0], ends[s][0], 1e-12);
        assert_near(source.eigenvalues[N - 1], ends[s][1], 1e-12);
        cdlab_reader *reader = cdlab_reader_create(*state, &source.matrix);
        for (size_t k = 0; k < N; k++) {
            const double *u = source.eigenvectors->values + k * N;
            double image[N];
            cdlab_multiply(reader, u, image);
            assert_true(k == 0 || source.eigenvalues[k - 1] <= source.eigenvalues[k]);
            for (size_t i = 0; i < N; i++)
                assert_near(image[i], source.eigenvalues[k] * u[i], 1e-11);
        }
    }
}

/* The values come from an independent implementation. */
static void two_clusters_have_the_known_complexities(void **state)
{
    static const double complexity[] = {323.4375, 186.3214, 133.2750, 30.4300};
    const cdlab_problem *problem =
        defined(*state, "quadratic", instance(*state, "{\"spectrum\": \"two-clusters\"}"), NULL);
    for (size_t k = 0; k < LENGTH(complexity); k++) {
        const char *settings = pool_format(*state, "{\"k\": %zu}", 6 * k);
        assert_near(fact(run_for(*state, problem, "sscd", settings, 1), "complexity"),
                    complexity[k], 1e-4);
    }
}

static void the_start_of_power_one_solves_for_that_of_power_zero(void **state)
{
    const cdlab_source plain = instance(*state, "{\"spectrum\": \"even\"}");
    const cdlab_source scaled = instance(*state, "{\"spectrum\": \"even\", \"start_power\": 1}");
    double image[30];
    cdlab_multiply(cdlab_reader_create(*state, &plain.matrix), scaled.start, image);
    for (size_t i = 0; i < LENGTH(image); i++)
        assert_near(image[i], plain.start[i], 1e-12);
}

/* For Diag(1, 9) turned by 45 degrees, the determinant is 9 and the diagonal is 5. */
static void lemma_11_has_its_value(void **state)
{
    const cdlab_source source = {{CDLAB_DENSE, 2, 2, (const double[]){5, 4, 4, 5}},
                                 .eigenvalues = (const double[]){1, 9}};
    const cdlab_problem *problem = defined(*state, "quadratic", source, NULL);
    catalogue drivers = CATALOGUE_OF(&sscd_spectra_driver);
    cdlab_error error;
    const cdlab_analysis *lemma =
        catalogue_analysis(drivers, "sscd-best-rate", CDLAB_QUADRATIC, &error);
    assert_ok(lemma && lemma->compute(problem, *state, problem->facts, &error), &error);
    assert_near(cdlab_get_number(problem->facts, "lemma11"), 0.3, 1e-15);

    problem = defined(*state, "quadratic", (cdlab_source){source.matrix}, NULL);
    assert_refused(lemma->compute(problem, *state, problem->facts, &error), &error, "eigenvalues");
}

/* Two directions with the product +-epsilon give nW the eigenvalues 1 +- epsilon. With
 * G = S'AS, SS'b misses x* by |(G - I) y| for a unit y, which is epsilon too. */
static void two_inexact_directions_have_the_overlap_asked_for(void **state)
{
    const cdlab_source source = {random_definite(*state, 2, 1, 3)};
    const cdlab_problem *problem = defined(*state, "quadratic", source, NULL);
    static const char *const settings[] = {"{\"epsilon\": 0.01}", "{\"overlap\": 0.01}"};
    for (size_t k = 0; k < LENGTH(settings); k++) {
        const cdlab_result *run = run_for(*state, problem, "iscond", settings[k], 1);
        assert_near(fact(run, "coherence"), 0.01, 1e-15);
        assert_near(2 * fact(run, "lambda_min_w"), 0.99, 1e-12);
        assert_near(2 * fact(run, "lambda_max_w"), 1.01, 1e-12);
        assert_near(fact(run, "assembled_error"), 0.01, 1e-12);
    }
}

static void random_overlaps_follow_the_seed_and_always_converge(void **state)
{
    double before = 0;
    for (int seed = 1; seed <= 5; seed++) {
        const cdlab_problem *problem =
            defined(*state, "quadratic", (cdlab_source){random_definite(*state, 6, 1, 1)},
                    pool_format(*state, "{\"seed\": %d}", seed));
        const cdlab_result *run = run_for(*state, problem, "iscond", "{\"epsilon\": 1}", 1);
        assert_true(fact(run, "coherence") < 1 && fact(run, "lambda_min_w") > 0);
        assert_true(fact(run, "lambda_min_w") != before);
        before = fact(run, "lambda_min_w");
    }
}

/* q and the bound were computed from their definitions with NumPy. */
static void issd_levels_off_under_its_known_bound(void **state)
{
    const cdlab_problem *problem = defined(
        *state, "quadratic", generated(*state, NULL, "spectrum", SINE), "{\"rhs\": \"row-sums\"}");
    const cdlab_result *run =
        run_for(*state, problem, "issd", "{\"epsilon\": 0.01, " EXACT "}", 1000);
    assert_relative(fact(run, "residual"), 1.363920151, 1e-8);
    assert_relative(fact(run, "floor_q"), 0.06523678292, 1e-8);
    assert_relative(fact(run, "floor_bound"), 0.1131487313, 1e-8);
    assert_true(run->error < fact(run, "floor_bound"));
}

/* With exact eigenvectors and eigenvalues 1.25 times too large, iSSD ends at 0.8 x*. */
static void issd_with_wrong_eigenvalues_ends_at_a_multiple_of_the_solution(void **state)
{
    const cdlab_problem *problem = defined(
        *state, "quadratic", generated(*state, NULL, "spectrum", SINE), "{\"rhs\": \"row-sums\"}");
    static const char *const engines[] = {"none", "mean", "second-moment"};
    for (size_t k = 0; k < LENGTH(engines); k++) {
        const char *settings = pool_format(
            *state, "{\"epsilon\": 0, \"eigenvalue_error\": 0.25, \"expectation\": \"%s\"}",
            engines[k]);
        const cdlab_result *run = run_for(*state, problem, "issd", settings, 900);
        assert_near(run->x[7], 0.8, 1e-9);
        assert_relative(run->error, 0.04 * run->curve[3 * run->points], 1e-9);
        assert_true(isnan(fact(run, "floor_bound")));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(an_instance_has_the_eigenpairs_that_it_states),
        TEST(two_clusters_have_the_known_complexities),
        TEST(the_start_of_power_one_solves_for_that_of_power_zero),
        TEST(lemma_11_has_its_value),
        TEST(two_inexact_directions_have_the_overlap_asked_for),
        TEST(random_overlaps_follow_the_seed_and_always_converge),
        TEST(issd_levels_off_under_its_known_bound),
        TEST(issd_with_wrong_eigenvalues_ends_at_a_multiple_of_the_solution)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
