/* The paper's problems at 500 x 1000, against values from an independent implementation. */
#include "support/drivers.h"
#include "support/fixtures.h"

extern const cdlab_driver cbcgd_elastic_net_driver;

enum { PASS = 1000 };

static const char *const covariances[] = {"\"rho\": 0", "\"rho\": 0.5", "\"rho\": 0.75",
                                          "\"rho\": 0.5, \"covariance\": \"decaying\""};

static const cdlab_problem *instance(cdlab_pool *pool, bool logistic, size_t setting)
{
    const char *settings = pool_format(pool, "{\"response\": \"%s\", %s}",
                                       logistic ? "logistic" : "linear", covariances[setting]);
    return defined(
        pool, logistic ? "logistic" : "elastic-net", generated(pool, NULL, "correlated", settings),
        logistic ? "{\"ridge\": 0.01}" : "{\"ridge\": 0.01, \"lasso\": 0.03146980704188719}");
}

static double passes_to_converge(cdlab_pool *pool, const cdlab_problem *problem, const char *method)
{
    return (double)solved(pool, problem, method, NULL, (cdlab_stop){1e-9}, 1)->cost.columns / PASS;
}

static void the_optima_and_first_passes_agree(void **state)
{
    static const double optimum[] = {4.5178776440755, 4.3930508150255, 4.1548258075826,
                                     4.4955224264001, 0.0959422137959, 0.1112395206979,
                                     0.1391925948678, 0.0928646943820};
    static const double after_a_pass[] = {13.595387794995, 13.642006273007, 13.245442699293,
                                          17.553854090978, 0.155532388941,  0.215395979949,
                                          0.288511130405,  0.157961170474};
    for (size_t k = 0; k < LENGTH(optimum); k++) {
        const cdlab_problem *problem = instance(*state, k >= 4, k % 4);
        assert_near(problem->optimum, optimum[k], 1e-13);
        assert_near(cdlab_get_number(problem->facts, "certificate"), 0, 1e-13);
        assert_near(
            solved(*state, problem, "cbcgd", NULL, (cdlab_stop){.max_passes = 1}, 1)->objective,
            after_a_pass[k], 2e-12);
    }
}

static double gap_after(cdlab_pool *pool, const cdlab_problem *problem, const char *method,
                        double steps)
{
    return solved(pool, problem, method, NULL, (cdlab_stop){.max_steps = steps}, 1)->error;
}

/* The values for the random orders are single runs of another stream. */
static void the_elastic_net_takes_the_known_passes(void **state)
{
    const cdlab_problem *easy = instance(*state, false, 0), *hard = instance(*state, false, 2);
    assert_near(passes_to_converge(*state, easy, "cbcgd"), 134, 0);
    assert_relative(passes_to_converge(*state, easy, "rbcgd"), 280, 0.15);
    assert_relative(passes_to_converge(*state, hard, "pbcgd"), 246, 0.15);
    assert_near(gap_after(*state, hard, "cbcgd", 100 * PASS), 0.640, 5e-4);
    assert_near(gap_after(*state, easy, "gd", 100), 0.224, 5e-4);
    assert_near(gap_after(*state, easy, "gdbt", 100), 2.8e-3, 5e-5);
    assert_true(passes_to_converge(*state, hard, "working-set") < 50);
}

static void the_logistic_problem_takes_the_known_passes(void **state)
{
    const cdlab_problem *problem = instance(*state, true, 0);
    assert_near(passes_to_converge(*state, problem, "cbcgd"), 97, 0);
    assert_near(passes_to_converge(*state, problem, "cbcm"), 25, 0);
    assert_near(passes_to_converge(*state, problem, "gdbt"), 34, 0);
    assert_near(gap_after(*state, problem, "gd", 100), 1.76e-5, 5e-8);
    assert_true(passes_to_converge(*state, problem, "newton-cg") < 35);
}

/* The passes to 1e-9 that a theorem allows. */
static double bound(cdlab_pool *pool, const cdlab_problem *problem, const char *theorem)
{
    const cdlab_result *result = solved(pool, problem, "cbcgd", NULL, (cdlab_stop){INFINITY}, 1);
    return cdlab_get_number(problem->facts, theorem) * log(result->error / 1e-9);
}

static const cdlab_problem *analysed(cdlab_pool *pool, const cdlab_problem *problem, size_t count)
{
    static const char *const names[] = {"lipschitz", "cbcgd-bounds", "cbcgd-lemmas"};
    catalogue drivers = CATALOGUE_OF(&cbcgd_elastic_net_driver);
    for (size_t k = 0; k < count; k++) {
        cdlab_error error;
        const cdlab_analysis *analysis =
            catalogue_analysis(drivers, names[k], problem->kind, &error);
        assert_ok(analysis && analysis->compute(problem, pool, problem->facts, &error), &error);
    }
    return problem;
}

static void the_bounds_have_the_known_values(void **state)
{
    const cdlab_problem *net = analysed(*state, instance(*state, false, 0), 2);
    assert_near(bound(*state, net, "theorem3"), 2.3e6, 5e4);
    assert_near(bound(*state, net, "theorem4"), 4.7e8, 5e6);
    assert_near(bound(*state, net, "theorem8_cbcgd"), 1.6e8, 5e6);
    assert_near(bound(*state, net, "theorem8_cbcm"), 2.0e9, 5e7);
    const cdlab_problem *logistic = analysed(*state, instance(*state, true, 0), 2);
    assert_near(bound(*state, logistic, "theorem7"), 8.2e6, 5e4);
    assert_near(bound(*state, logistic, "theorem8_cbcgd"), 3.0e7, 5e5);
    assert_near(bound(*state, logistic, "theorem8_cbcm"), 1.0e8, 5e6);
}

/* F has the Hessian (2, 1/2; 1/2, 2), and before every pass its gradient is (g, 0). The pass moves
 * by (-g/2, g/8), lowers F by 17 g^2 / 64 and leaves (g/16, 0). The gap is 4 g^2 / 15. */
static void the_lemmas_have_their_values_on_two_coordinates(void **state)
{
    const double a[] = {sqrt(2), 0, sqrt(0.5), sqrt(1.5)}, b[] = {sqrt(2), -1 / sqrt(1.5)};
    const cdlab_source source = {{CDLAB_DENSE, 2, 2, a}, b};
    const cdlab_values *facts =
        analysed(*state, defined(*state, "elastic-net", source, "{\"ridge\": 0.5}"), 3)->facts;
    assert_near(cdlab_get_number(facts, "triangle_norm"), 0.5, 1e-12);
    assert_near(cdlab_get_number(facts, "lemma_passes"), 4, 0);
    assert_relative(cdlab_get_number(facts, "lemma1"), 1, 1e-6);
    assert_relative(cdlab_get_number(facts, "lemma2"),
                    4 / 15.0 / 256 / (pow(1.5 * log(4), 2) / 2 * 17 / 64), 1e-4);
    assert_relative(cdlab_get_number(facts, "lemma5"), 1 / (2 * (2 + 0.25 / 2)) * 64 / 17, 1e-6);
    assert_relative(cdlab_get_number(facts, "lemma6"), 8 / 15.0, 1e-4);

    const char *lasso = "{\"ridge\": 0.5, \"lasso\": 0.01}";
    facts = analysed(*state, defined(*state, "elastic-net", source, lasso), 3)->facts;
    assert_true(isnan(cdlab_get_number(facts, "lemma5")) && cdlab_get_number(facts, "lemma1") <= 1);
}

/* With many rows, least squares recovers the true coefficients to about 0.01. */
static void the_support_can_be_the_first_coefficients(void **state)
{
    const cdlab_source source = generated(
        *state, NULL, "correlated",
        "{\"rows\": 10000, \"columns\": 10, \"support_share\": 0.3, \"support\": \"first\"}");
    const double *x = defined(*state, "least-squares", source, NULL)->solution;
    assert_true(fabs(x[0]) + fabs(x[1]) + fabs(x[2]) > 0.5);
    for (size_t j = 3; j < 10; j++)
        assert_near(x[j], 0, 0.05);
}

static void the_example_has_the_known_first_pass(void **state)
{
    const cdlab_source source =
        generated(*state, &cbcgd_elastic_net_driver, "cbcgd-example", "{\"p\": 10}");
    const cdlab_problem *problem = defined(*state, "least-squares", source, NULL);
    const double *x = solved(*state, problem, "cbcgd", NULL, (cdlab_stop){.max_passes = 1}, 1)->x;
    assert_near(x[0], -0.256250, 1e-6);
    assert_near(x[1], -0.428409, 1e-6);
    assert_near(x[9], 0.217679, 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(the_optima_and_first_passes_agree),
                                       TEST(the_elastic_net_takes_the_known_passes),
                                       TEST(the_logistic_problem_takes_the_known_passes),
                                       TEST(the_bounds_have_the_known_values),
                                       TEST(the_lemmas_have_their_values_on_two_coordinates),
                                       TEST(the_support_can_be_the_first_coefficients),
                                       TEST(the_example_has_the_known_first_pass)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
