/* What lets a theorem be checked on any problem: its hypotheses, and rates by `slope`. */
#include "support/summaries.h"

#include "report/claims/claims.h"
#include "report/expressions/expression.h"

#include <string.h>

static const char cases[] =
    "[{'id': 'own', 'edited': true, 'facts': {'mu': 0.5, 'convex': true}, 'methods': ["
    "   {'name': 'a', 'runs': [{'points': [[0, 1], [5, 0.1]]}]},"
    "   {'name': 'wild', 'runs': [{'points': [[0, 1], [5, 9]], 'ending': 'diverged'}]}]},"
    " {'id': 'fake', 'stand_in': 'w1a', 'facts': {'mu': 2, 'convex': true}, 'methods': ["
    "   {'name': 'a', 'runs': [{'points': [[0, 1], [7, 0.1]]}]}]},"
    " {'id': 'drawn', 'facts': [{'mu': 3}, {'mu': 3}, {'mu': 0}], 'methods': [{'name': 'b',"
    "   'runs': [{'points': [[0, 1]]}, {'points': [[0, 1]]}, {'points': [[0, 1]]}]}]}]";

static const char *spec_with(cdlab_pool *pool, const char *chosen, const char *whenever,
                             const char *measure)
{
    return pool_format(pool,
                       "{'claims': [{'says': 'it', 'why': 'Because.', 'holds': 'measured < 6', "
                       "'for': '%s', 'whenever': '%s', 'measure': '%s'}]}",
                       chosen, whenever, measure);
}

static void check(cdlab_pool *pool, const summary *results, const char *verdict, const char *reason)
{
    cdlab_error error;
    const json_t *entry = json_array_get(claims_judge(pool, results, &error), 0);
    assert_ok(entry, &error);
    const char *given = cdlab_get_text(entry, "reason");
    if (!cdlab_text_is(entry, "verdict", verdict) || !strstr(given, reason))
        fail_msg("%s (%s), not %s (%s)", cdlab_get_text(entry, "verdict"), given, verdict, reason);
}

static void a_theorem_is_judged_wherever_its_hypotheses_hold(void **state)
{
    static const char *const examples[][5] = {
        {"a", "convex && mu < 1", "steps", "reproduced", "applies to 1 of 2 matches"},
        {"a", "convex && mu > 1", "steps", "failed", "7 fails"},
        {"own a", "convex", "steps + 1", "failed", "6 fails"},
        {"a", "convex && (mu > 3 && mu < 4) && mu > 5", "steps", "not run",
         "the hypothesis (mu > 3 && mu < 4) does not hold"},
        {"a", "(convex && mu > 3)", "steps", "not run", "(convex && mu > 3) does not hold"},
        {"a", "mu > 3 && convex || mu < 1", "steps", "reproduced", ""},
        {"b", "mu > 0", "steps", "not run", "mu > 0 does not hold"},
        {"b", "convex", "steps", "not run", "cannot be tested (unknown name \"convex\""},
        {"own a", "convex", "steps[gone]", "not run", "nothing matches \"gone\""},
        {"own a", "convex", "peak(steps, steps > 9)", "not run", "recorded points"},
        {"own wild", "convex", "peak(steps, steps > 9)", "failed", "not a number"}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        cdlab_error error;
        const char *spec = spec_with(*state, examples[k][0], examples[k][1], examples[k][2]);
        assert_ok(claims_judge(*state, outline_written(*state, spec, cases), &error), &error);
        check(*state, summary_written(*state, spec, cases), examples[k][3], examples[k][4]);
    }
}

static void a_shipped_theorem_must_apply_somewhere(void **state)
{
    summary *results =
        summary_written(*state, spec_with(*state, "ccd", "case.mu > 1", "steps"), two_cases);
    check(*state, results, "not run", "mu > 1 does not hold");
    results->plan.as_shipped = true;
    check(*state, results, "failed", "mu > 1 does not hold");
}

static void bad_hypotheses_are_refused_before_anything_runs(void **state)
{
    cdlab_error error;
    const char *spec = spec_with(*state, "a", "convex && ", "steps");
    assert_refused(claims_judge(*state, outline_written(*state, spec, cases), &error), &error,
                   "claims[0].whenever: character 11");
}

static double value_on(cdlab_pool *pool, const char *points, const char *text)
{
    const summary *results = summary_written(
        pool, "{}",
        pool_format(pool, "[{'methods': [{'name': 'a', 'runs': [{'points': [%s]}]}]}]", points));
    const scope at = {results, results->cases, results->cases->methods};
    double value = 0;
    cdlab_error error;
    const expression *formula = expression_parse(pool, text, &error);
    assert_ok(formula && expression_value(formula, &at, &value, NULL, NULL, &error), &error);
    return value;
}

static void a_rate_is_the_same_on_any_grid(void **state)
{
    cdlab_random random = {7};
    for (int trial = 0; trial < 20; trial++) {
        const char *points = "[0, 50]"; /* off the line, and left out by the condition */
        for (size_t steps = 1; steps < 400; steps += 1 + cdlab_random_index(&random, 90))
            points =
                pool_format(*state, "%s, [%zu, %.17g]", points, steps, pow(0.9, (double)steps));
        assert_near(value_on(*state, points, "exp(slope(log(error), steps, steps > 0))"), 0.9,
                    1e-12);
    }
}

static void a_slope_is_that_of_least_squares_on_two_points_or_more(void **state)
{
    static const char points[] = "[0, 1], [1, 3], [3, 2]";
    assert_near(value_on(*state, points, "slope(error, steps)"), 3.0 / 14, 1e-14);
    assert_near(value_on(*state, points, "median(slope(error, steps + 1e9))"), 3.0 / 14, 1e-6);
    assert_true(isnan(value_on(*state, points, "slope(error, steps, steps > 2)")));
    assert_true(isnan(value_on(*state, points, "slope(log(error - 1), steps)")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_theorem_is_judged_wherever_its_hypotheses_hold),
        TEST(a_shipped_theorem_must_apply_somewhere),
        TEST(bad_hypotheses_are_refused_before_anything_runs),
        TEST(a_rate_is_the_same_on_any_grid),
        TEST(a_slope_is_that_of_least_squares_on_two_points_or_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
