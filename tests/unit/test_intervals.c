/* Summaries of runs weigh draws equally, and their intervals cover what they should. */
#include "support/summaries.h"

#include "base/sorted.h"
#include "report/claims/claims.h"
#include "report/expressions/expression.h"

static const expression *parsed(cdlab_pool *pool, const char *text)
{
    cdlab_error error;
    const expression *formula = expression_parse(pool, text, &error);
    assert_ok(formula, &error);
    return formula;
}

static scope first_method(const summary *results)
{
    return (scope){results, results->cases, results->cases->methods};
}

static double value_of(cdlab_pool *pool, const char *text, const summary *results)
{
    cdlab_error error;
    double value;
    const scope at = first_method(results);
    assert_ok(expression_value(parsed(pool, text), &at, &value, NULL, NULL, &error), &error);
    return value;
}

static const char *times(cdlab_pool *pool, const char *item, size_t count)
{
    const char *list = item;
    while (--count)
        list = pool_format(pool, "%s, %s", list, item);
    return list;
}

/* The methods `a` and `b`, whose runs all take one step. */
static summary *race(cdlab_pool *pool, size_t draws, size_t repeats)
{
    const char *runs = times(pool, "{'points': [[0, 1], [1, 0.1]]}", repeats);
    return summary_written(pool, "{}",
                           pool_format(pool,
                                       "[{'facts': [%s], 'methods': [{'name': 'a', 'runs': [%s]}, "
                                       "{'name': 'b', 'runs': [%s]}]}]",
                                       times(pool, "{'optimum': 1}", draws), runs, runs));
}

static void set_steps(const summary *results, size_t method, size_t run, double steps)
{
    ((double *)run_series(&results->cases->methods[method].runs[run], SERIES_STEPS))[1] = steps;
}

static void equal_weights_give_the_usual_quantile(void **state)
{
    (void)state;
    cdlab_random random = {1};
    for (size_t count = 1; count <= 20; count++) {
        double plain[20];
        observation sample[20];
        for (size_t k = 0; k < count; k++)
            sample[k] = (observation){plain[k] = cdlab_random_normal(&random), 1};
        for (int twentieths = 0; twentieths <= 20; twentieths++)
            assert_near(sample_quantile(sample, count, twentieths / 20.0),
                        quantile(plain, count, twentieths / 20.0), 1e-12);
    }
}

static void a_draw_with_more_runs_weighs_no_more(void **state)
{
    const summary *results = race(*state, 2, 3);
    set_steps(results, 0, 0, 32);
    set_steps(results, 0, 1, 73);
    set_steps(results, 0, 2, 38);
    assert_near(value_of(*state, "mean(steps)", results), (35 + 73) / 2.0, 1e-12);
    assert_near(value_of(*state, "steps", results), (38 + 73) / 2.0, 1e-12);
    assert_near(value_of(*state, "stderr(steps)", results), (73 - 35) / 2.0, 1e-12);
    assert_near(value_of(*state, "total(steps)", results), 32 + 73 + 38, 0);
}

static void nan_passes_through_every_summary(void **state)
{
    static const char *const summaries[] = {
        "median(%s)", "quantile(%s, 0)", "quantile(%s, 1)",
        "mean(%s)",   "lowest(%s)",      "highest(%s)",
        "total(%s)",  "stderr(%s)",      "interval_low(median(%s))"};
    for (size_t bad = 0; bad < 5; bad++) {
        const summary *results = race(*state, 1, 5);
        for (size_t r = 0; r < 5; r++)
            set_steps(results, 0, r, r == bad ? 1 : 10 + (double)r);
        for (size_t k = 0; k < LENGTH(summaries); k++) {
            const char *text = pool_format(*state, summaries[k], "log(steps - 5)");
            assert_true(isnan(value_of(*state, text, results)));
        }
    }
}

/* Counts are log-normal about 1000 and 1200. A draw's hardness is the same for both methods. */
static void simulate(const summary *results, cdlab_random *random)
{
    const size_t draws = results->cases->plan.instances;
    json_object_clear(results->memo);
    for (size_t d = 0; d < draws; d++) {
        const double hardness = draws > 1 ? exp(0.3 * cdlab_random_normal(random)) : 1;
        for (size_t m = 0; m < 2; m++)
            for (size_t r = d; r < results->cases->methods->run_count; r += draws)
                set_steps(
                    results, m, r,
                    round((m ? 1200 : 1000) * hardness * exp(0.2 * cdlab_random_normal(random))));
    }
}

static void intervals_cover_the_truth_nine_times_in_ten(void **state)
{
    enum { TRIALS = 200 };
    static const size_t designs[][2] = {{1, 5}, {1, 10}, {1, 30}, {5, 5}, {6, 20}};
    cdlab_random random = {1};
    for (size_t k = 0; k < LENGTH(designs); k++) {
        const summary *results = race(*state, designs[k][0], designs[k][1]);
        const double variance = 0.2 * 0.2 + (designs[k][0] > 1 ? 0.3 * 0.3 : 0);
        const struct {
            const char *text;
            double truth;
        } checks[] = {{"speedup(steps[b])", 1.2}, {"mean(steps)", 1000 * exp(variance / 2)}};
        for (size_t c = 0; c < LENGTH(checks); c++) {
            const expression *formula = parsed(*state, checks[c].text);
            const scope at = first_method(results);
            int covered = 0;
            double width = 0;
            for (int trial = 0; trial < TRIALS; trial++) {
                simulate(results, &random);
                const confidence found = expression_interval(formula, &at);
                covered += found.low <= checks[c].truth && checks[c].truth <= found.high;
                width += log(found.high / found.low) / TRIALS;
            }
            assert_in_range(covered, TRIALS * 9 / 10, TRIALS);
            const size_t units = designs[k][designs[k][0] == 1];
            /* For a ratio of two medians of 5, theory gives 10 times the root. */
            assert_true(width < 15 * sqrt(variance / (double)units));
        }
    }
}

static void every_method_gets_the_same_draws(void **state)
{
    const summary *results = race(*state, 6, 6);
    for (size_t r = 0; r < 6; r++) {
        set_steps(results, 0, r, exp2((double)r));
        set_steps(results, 1, r, 3 * exp2((double)r));
    }
    assert_near(value_of(*state, "interval_low(speedup(steps[b]))", results), 3, 1e-12);
    assert_near(value_of(*state, "interval_high(mean(steps[b] / steps))", results), 3, 1e-12);
    assert_true(value_of(*state, "interval_high(steps) > 2 * interval_low(steps)", results) == 1);
}

static void too_few_runs_and_rough_seconds_have_no_interval(void **state)
{
    assert_true(isnan(value_of(*state, "interval_low(steps)", race(*state, 1, 2))));
    assert_true(isnan(value_of(*state, "interval_low(steps)", race(*state, 2, 30))));
    assert_true(isnan(value_of(*state, "interval_high(seconds)", race(*state, 1, 30))));
    assert_near(value_of(*state, "interval_low(steps)", race(*state, 1, 1)), 1, 0); /* not random */

    cdlab_error error;
    double value;
    const scope at = first_method(race(*state, 1, 5));
    assert_refused(expression_value(parsed(*state, "interval_low(interval_high(steps))"), &at,
                                    &value, NULL, NULL, &error),
                   &error, "cannot hold another");
}

/* The one run of a method takes these seconds in its rounds. */
static void set_rounds(cdlab_pool *pool, const summary *results, size_t m, const double *seconds,
                       size_t count)
{
    summary_method *method = (summary_method *)&results->cases->methods[m];
    timed_round *rounds = cdlab_take(pool, count, sizeof *rounds);
    for (size_t k = 0; k < count; k++)
        rounds[k] =
            (timed_round){0, 2 * seconds[k], cdlab_copy(pool, (double[]){0, seconds[k]}, 2)};
    ((summary_run *)method->runs)->rounds = rounds;
    ((summary_run *)method->runs)->round_count = method->rounds = count;
}

static void the_seconds_of_one_run_are_summed_up_over_its_rounds(void **state)
{
    const summary *results = race(*state, 1, 1);
    set_rounds(*state, results, 0, (double[]){1, 2, 3, 4, 10}, 5);
    set_rounds(*state, results, 1, (double[]){2, 4, 6, 8, 20}, 5);
    assert_near(value_of(*state, "seconds", results), 3, 0);
    assert_near(value_of(*state, "wall_seconds", results), 6, 0);
    assert_near(value_of(*state, "lowest(seconds)", results), 1, 0);
    assert_near(value_of(*state, "total(seconds)", results), 4, 1e-12);
    assert_near(value_of(*state, "stderr(seconds)", results), sqrt(50.0 / 20), 1e-12);
    assert_near(value_of(*state, "interval_low(speedup(seconds[b]))", results), 1.96, 1e-12);
    assert_near(value_of(*state, "interval_high(speedup(seconds[b]))", results), 2.04, 1e-12);
}

static const char *verdict_of(cdlab_pool *pool, summary *results, const char *holds)
{
    cdlab_error error;
    results->plan.spec =
        json_written(pool, pool_format(pool,
                                       "{'claims': [{'says': 'it', 'why': 'So.', 'for': 'a', "
                                       "'measure': 'speedup(seconds[b])', 'holds': '%s'}]}",
                                       holds));
    const json_t *claims = claims_judge(pool, results, &error);
    assert_ok(claims, &error);
    return cdlab_get_text(json_array_get(claims, 0), "verdict");
}

static void a_claim_in_seconds_is_judged_by_its_interval(void **state)
{
    assert_string_equal(verdict_of(*state, race(*state, 1, 1), "measured > 2"), "not run");
    summary *results = race(*state, 1, 1);
    set_rounds(*state, results, 0, (double[]){1, 1, 1, 1, 1}, 5);
    set_rounds(*state, results, 1, (double[]){0.9, 1.2, 1.1, 1, 1.3}, 5);
    assert_string_equal(verdict_of(*state, results, "measured > 0.5"), "reproduced");
    assert_string_equal(verdict_of(*state, results, "measured > 1"), "not run");
    assert_string_equal(verdict_of(*state, results, "measured < 1"), "not run");
    assert_string_equal(verdict_of(*state, results, "abs(measured - 1.3) < 0.05"), "not run");
    assert_string_equal(verdict_of(*state, results, "measured > 2"), "failed");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(equal_weights_give_the_usual_quantile),
        TEST(a_draw_with_more_runs_weighs_no_more),
        TEST(nan_passes_through_every_summary),
        TEST(intervals_cover_the_truth_nine_times_in_ten),
        TEST(every_method_gets_the_same_draws),
        TEST(too_few_runs_and_rough_seconds_have_no_interval),
        TEST(the_seconds_of_one_run_are_summed_up_over_its_rounds),
        TEST(a_claim_in_seconds_is_judged_by_its_interval),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
