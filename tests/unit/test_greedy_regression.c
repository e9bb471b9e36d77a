/* Values computed independently of this code, in double precision, from the paper's formulas. */
#include "support/fixtures.h"

#include "base/parameters.h"
#include "formats/formats.h"

extern const cdlab_driver greedy_regression_driver;

static const cdlab_result *after(cdlab_pool *pool, const cdlab_problem *problem, const char *method,
                                 const char *settings, double steps)
{
    return solved(pool, problem, method, settings, (cdlab_stop){.max_steps = steps}, 1);
}

static void five_steps_on_four_rows(void **state)
{
    static const double x[] = {1, 0, 1, 2, 2, 1, 0, 1, 0, 1, 3, 1}, y[] = {1, 2, 3, 4};
    static const double expected[3][3] = {{1.4777318641, 0, 0.6267217631},
                                          {1.2234840949, 0.2643290428, 0.7594474036},
                                          {1.4771458683, 0, 0.6274249581}};
    const cdlab_problem *problem =
        defined(*state, "least-squares", (cdlab_source){{CDLAB_DENSE, 4, 3, x}, y}, NULL);
    const cdlab_result *results[] = {after(*state, problem, "gcd", NULL, 5),
                                     after(*state, problem, "agcd", NULL, 5),
                                     after(*state, problem, "agcd", "{\"mu\": \"exact\"}", 5)};
    for (size_t k = 0; k < 3; k++)
        for (size_t j = 0; j < 3; j++)
            assert_near(results[k]->x[j], expected[k][j], 1e-10);
    assert_near(cdlab_get_number(results[2]->facts, "mu"), 0.206814206009, 1e-12);
}

static void a_thousand_steps_on_the_synthetic_problems(void **state)
{
    static const struct {
        const char *settings;
        double optimum, mu, gcd, without_mu, with_mu;
    } cases[] = {
        {"{\"kappa\": 1e2}", 103.3790867370, 3.163525e-2, 0.3756569, 0.02133405, 0.02852294},
        {"{\"kappa\": 1e3}", 103.3790867370, 3.462248e-3, 3.912680, 2.056935, 0.4775777},
        {"{\"kappa\": 1e4}", 103.3790867370, 3.559030e-4, 6.886265, 4.046171, 3.006638},
        {"{\"kappa\": \"inf\"}", 104.9721531802, 8.256240e-4, 6.497948, 3.836390, 2.710929}};
    for (size_t k = 0; k < LENGTH(cases); k++) {
        const cdlab_source source =
            generated(*state, &greedy_regression_driver, "conditioned", cases[k].settings);
        const cdlab_problem *problem = defined(*state, "least-squares", source, NULL);
        const cdlab_result *with_mu = after(*state, problem, "agcd", "{\"mu\": \"exact\"}", 1000);
        assert_near(problem->optimum, cases[k].optimum, 1e-9);
        assert_relative(cdlab_get_number(with_mu->facts, "mu"), cases[k].mu, 1e-6);
        assert_relative(after(*state, problem, "gcd", NULL, 1000)->error, cases[k].gcd, 1e-6);
        assert_relative(after(*state, problem, "agcd", NULL, 1000)->error, cases[k].without_mu,
                        1e-6);
        assert_relative(with_mu->error, cases[k].with_mu, 1e-6);
    }
}

static const cdlab_problem *logistic_on(cdlab_pool *pool, const char *name)
{
    cdlab_error error;
    const char *path = real_data(pool, name);
    const json_t *options =
        parameters_parse(pool, formats_parameters(CDLAB_ROLE_DATA), NULL, &error);
    cdlab_source source = {.facts = pool_object(pool)};
    assert_ok(formats_read(pool, path, CDLAB_ROLE_DATA, options, &source, &error), &error);
    return defined(pool, "logistic", source, "{\"ridge\": 0}");
}

static void a_hundred_steps_on_the_real_data(void **state)
{
    static const struct {
        const char *name;
        double p, gcd, without_mu, with_mu;
    } cases[] = {{"heart_scale", 13, 0.352722680691, 0.352164084957, 0.353471811787},
                 {"heart", 13, 0.365769339361, 0.358941766250, 0.393369795518},
                 {"a1a", 113, 0.315906794704, 0.346301081737, 0.307601133630},
                 {"w1a", 290, 0.173050200254, 0.247223638138, 0.160580083929},
                 {"madelon", 500, 0.665453664268, 0.672540667231, 0.664497395901}};
    for (size_t k = 0; k < LENGTH(cases); k++) {
        const cdlab_problem *problem = logistic_on(*state, cases[k].name);
        const cdlab_result *with_mu = after(*state, problem, "agcd", "{\"mu\": 1e-5}", 100);
        assert_near(cdlab_get_number(with_mu->facts, "p"), cases[k].p, 0);
        assert_near(after(*state, problem, "gcd", NULL, 100)->objective, cases[k].gcd, 1e-11);
        assert_near(after(*state, problem, "agcd", NULL, 100)->objective, cases[k].without_mu,
                    1e-11);
        assert_near(with_mu->objective, cases[k].with_mu, 1e-11);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(five_steps_on_four_rows),
                                       TEST(a_thousand_steps_on_the_synthetic_problems),
                                       TEST(a_hundred_steps_on_the_real_data)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
