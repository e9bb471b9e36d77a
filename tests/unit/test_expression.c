#include "support/summaries.h"

#include "base/sorted.h"
#include "report/expressions/expression.h"

#include <string.h>

typedef struct {
    const char *text;
    double value;
} example;

static const selector *selecting(cdlab_pool *pool, const char *text)
{
    cdlab_error error;
    const selector *chosen = selector_parse(pool, text, &error);
    assert_ok(chosen, &error);
    return chosen;
}

static scope place_in(cdlab_pool *pool, const summary *results, const char *text)
{
    scope at = {results};
    assert_true(selector_next(selecting(pool, text), &at));
    return at;
}

static scope place(cdlab_pool *pool, const char *text)
{
    return place_in(pool, summary_written(pool, "{}", two_cases), text);
}

static const expression *parsed(cdlab_pool *pool, const char *text)
{
    cdlab_error error;
    const expression *formula = expression_parse(pool, text, &error);
    assert_ok(formula, &error);
    return formula;
}

static double value_of(cdlab_pool *pool, const char *text, scope at, dependencies *seen)
{
    cdlab_error error;
    double value;
    assert_ok(expression_value(parsed(pool, text), &at, &value, NULL, seen, &error), &error);
    return value;
}

/* The list ends at a NULL text. */
static void check_examples(cdlab_pool *pool, scope at, const example *examples)
{
    for (const example *e = examples; e->text; e++) {
        const double value = value_of(pool, e->text, at, NULL);
        const bool near = isfinite(e->value) && fabs(value - e->value) <= 1e-12 * fabs(e->value);
        if (!near && value != e->value && !(isnan(value) && isnan(e->value)))
            fail_msg("%s is %.15g, not %.15g", e->text, value, e->value);
    }
}
#define EXAMPLES(at, ...) check_examples(*state, at, (const example[]){__VA_ARGS__, {0}})

static void check_refusal(cdlab_pool *pool, const char *text, scope at, const char *words)
{
    cdlab_error error;
    double value;
    const expression *formula = expression_parse(pool, text, &error);
    assert_refused(formula && expression_value(formula, &at, &value, NULL, NULL, &error), &error,
                   words);
}

static void operators_bind_as_in_mathematics(void **state)
{
    EXAMPLES((scope){0}, {"1 + 2 * 3", 7}, {"8 / 4 / 2", 1}, {"8 - 4 - 2", 2}, {"2^3^2", 512},
             {"-2^2", -4}, {"2^-1 * 4", 2}, {" (1+2) * .5e1 ", 15}, {"1 - -1", 2},
             {"1 + 1 == 2", 1}, {"1 || 0 && 0", 1}, {"!0 && !(2 <= 1)", 1}, {"2 != 2", 0},
             {"1 < 2 && 2 >= 2 && 3 > 2", 1}, {"min(4, 3, 1, 2) + max(1, 5)", 6},
             {"if(2 < 1, 3, inf)", INFINITY}, {"log(exp(2)) + log10(100) + sqrt(4)", 6},
             {"floor(1.5) + ceil(1.5) + abs(-1) + round(0.6)", 5}, {"cos(pi) + sin(0)", -1});
}

static void nan_meets_neither_a_condition_nor_its_negation(void **state)
{
    EXAMPLES((scope){0}, {"0/0 < 1", NAN}, {"!(0/0 < 1)", NAN}, {"0/0 >= 1", NAN},
             {"0/0 != 1", NAN}, {"(0/0)^0", NAN}, {"min(0/0, 1)", NAN}, {"max(1, 0/0)", NAN},
             {"if(0/0, 1, 1)", NAN}, {"0/0 && 1", NAN}, {"0/0 || 0", NAN}, {"0/0 && 0", 0},
             {"finite(0/0) + finite(inf)", 0});
    const summary *results = summary_written(
        *state, "{}",
        "[{'methods': [{'name': 'gd', 'runs': [{'points': [[0, 1], [5, 1], [10, 0.5]]},"
        "  {'ending': 'diverged', 'points': [[0, 1], [5, null]]}]}]}]");
    EXAMPLES(place_in(*state, results, ""), {"error", NAN}, {"lowest(error)", NAN},
             {"highest(error)", NAN}, {"peak(mean(error))", NAN}, {"quantile(error, 0)", NAN},
             {"peak(steps, mean(error) > 0)", NAN}, {"peak(steps, finite(mean(error)))", 0},
             {"highest(first(steps, error < 0.6))", INFINITY}, {"total(diverged)", 1});
}

static void bad_text_is_refused_with_its_place(void **state)
{
    static const char *const faults[][2] = {{"", "character 1 of \"\": expected a number"},
                                            {"1 + * 2", "character 5"},
                                            {"(1", "expected \")\""},
                                            {"1 2", "expected an operator"},
                                            {"a = 1", "\"==\""},
                                            {"1 < a < 2", "do not chain"},
                                            {"1 + medain(a)", "character 5"},
                                            {"medain(a)", "did you mean \"median\""},
                                            {"min(1)", "min takes 2 or more arguments"},
                                            {"log(1, 2)", "log takes 1 argument"},
                                            {"first(1, 2, 3)", "first takes 1 or 2 arguments"},
                                            {"a[pm", "no \"]\""},
                                            {"a[k = 1]", "no spaces"},
                                            {"a[k!=1]", "!term"},
                                            {"a[pm|]", "on each side"},
                                            {".", "needs a digit"}};
    for (size_t k = 0; k < LENGTH(faults); k++)
        check_refusal(*state, faults[k][0], (scope){0}, faults[k][1]);
}

static const char *repeated(cdlab_pool *pool, const char *piece, size_t times)
{
    return times ? pool_format(pool, "%s%s", piece, repeated(pool, piece, times - 1)) : "";
}

static void length_and_nesting_are_bounded(void **state)
{
    check_refusal(*state, repeated(*state, "(", 1000), (scope){0}, "nested more than 64");
    check_refusal(*state, repeated(*state, "-", 1000), (scope){0}, "nested more than 64");
    check_refusal(*state, repeated(*state, "2^", 900), (scope){0}, "nested more than 64");
    check_refusal(*state, repeated(*state, "1+", 1001), (scope){0}, "longer than 2000");
    EXAMPLES((scope){0}, {pool_format(*state, "%s1", repeated(*state, "1+", 999)), 1000});
}

static void selectors_match_words_and_settings(void **state)
{
    const example counts[] = {{"", 7},
                              {"cpm", 4},
                              {"small cpm k=4.0", 1},
                              {"ccd|rcd", 3},
                              {"random", 1},
                              {"quadratic", 7},
                              {"!cpm !large", 2},
                              {"n=10|1e2 ccd", 2},
                              {"cpm k=7", 0},
                              {"k=7", 2},
                              {"below=0.0001", 1},
                              {"file=a.mtx", 4},
                              {"t=inf", 1},
                              {"lattice=[4,4]", 4},
                              {"order=natural", 1},
                              {"rcd|k=1", 3},
                              {"cpm !k=1|4", 0},
                              {"cp", 0}};
    const summary *results = summary_written(*state, "{}", two_cases);
    for (size_t k = 0; k < LENGTH(counts); k++) {
        const selector *chosen = selecting(*state, counts[k].text);
        double count = 0;
        for (scope at = {results}; selector_next(chosen, &at);)
            count++;
        if (count != counts[k].value)
            fail_msg("\"%s\" has %g matches", counts[k].text, count);
    }
    assert_true(selector_matches(selecting(*state, "rcd"), &results->cases[0], NULL));
    assert_false(selector_matches(selecting(*state, "rcd"), &results->cases[1], NULL));
}

static void names_come_from_the_run_the_method_and_the_case(void **state)
{
    scope at = place(*state, "small ccd");
    EXAMPLES(at, {"steps", 20}, {"passes", 4}, {"relative", 1e-4}, {"converged", 1},
             {"setup_seconds", 2}, {"below", 1e-4}, {"repeats", 1}, {"mu", 9}, {"case.mu", 0.5},
             {"ordered", 1}, {"n + rows + coordinates", 30});
    check_refusal(*state, "stpes", at, "unknown name \"stpes\"; did you mean \"steps\"?");

    cdlab_error error;
    double value;
    const char *text;
    assert_ok(expression_value(parsed(*state, "class"), &at, &value, &text, NULL, &error), &error);
    assert_string_equal(text, "M-matrix");

    at = (scope){at.results, at.instance, at.method, at.method->runs, true, 1};
    EXAMPLES(at, {"steps", 10}, {"relative", 0.01}, {"last(steps)", 20},
             {"mean(error)[rcd]", 0.25});
}

static void functions_range_over_runs_and_points(void **state)
{
    EXAMPLES(place(*state, "rcd"), {"steps", 30}, {"mean(converged)", 2 / 3.0}, {"t", INFINITY},
             {"lowest(steps)", 20}, {"highest(steps)", 40}, {"total(steps)", 90},
             {"stderr(steps)", 10 / sqrt(3)}, {"quantile(steps, 0.25)", 25},
             {"quantile(steps, 2)", NAN}, {"median(first(steps, error <= 0.1))", 13},
             {"highest(first(steps, error <= 0.01))", INFINITY},
             {"median(last(steps, error > 0.06))", 13},
             /* The runs share the step counts 0, 10, 20, 30 and 40. */
             {"first(steps, error <= 0.1)", 20}, {"last(mean(error))", 0.072 / 3},
             {"first(steps, steps > 0)", 10}, {"peak(mean(error) * steps)", 2.5},
             {"peak(error, steps > 99)", NAN});
}

static void a_selector_inside_a_curve_is_read_at_the_same_step_count(void **state)
{
    EXAMPLES(place(*state, "small ccd"), {"last(error[k=1])", 0.1}, {"last(columns[k=1])", 40},
             {"last(last(error)[k=1])", 1e-4}, {"peak(error / mean(error)[rcd], steps > 0)", 0.16});
    EXAMPLES(place(*state, "small k=1"), {"last(error[ccd])", 0.0004}, {"last(error[rcd])", 1});
}

static void a_speedup_compares_costs_at_an_error_that_both_reach(void **state)
{
    /* One run of rcd only reaches 0.07, and the three take 10, 20 and 40 steps to it. */
    EXAMPLES(place(*state, "small ccd"), {"speedup(steps[rcd])", 2},
             {"speedup(seconds[ccd])[rcd]", 0.5}, {"speedup(columns[k=1])", 4},
             {"speedup(steps[pm])", NAN});
    check_refusal(*state, "speedup(steps)", (scope){0}, "a cost of another method");
    check_refusal(*state, "speedup(steps[cpm])", place(*state, "ccd"), "ambiguous");
}

static void in_a_run_a_speedup_is_that_of_its_draw(void **state)
{
    const summary *results = summary_written(
        *state, "{}",
        "[{'facts': [{'mu': 1}, {'mu': 2}], 'methods': ["
        "  {'name': 'a', 'runs': [{'points': [[0, 1], [10, 0]]}, {'points': [[0, 1], [100, 0]]}]},"
        "  {'name': 'b', 'runs': [{'points': [[0, 1], [20, 0]]}, {'points': [[0, 1], [300, "
        "0]]}]}]}]");
    EXAMPLES(place_in(*state, results, "a"), {"lowest(speedup(steps[b]))", 2},
             {"highest(speedup(steps[b]))", 3});
}

static void brackets_take_the_nearest_match(void **state)
{
    EXAMPLES(place(*state, "large k=4"), {"steps[ccd]", 200}, {"steps[k=1]", 800},
             {"steps[cpm]", 300}, {"steps[small]", 30}, {"steps[small cpm]", 30},
             {"steps[rcd]", 30}, {"(steps / steps[ccd])[n=10]", 1.5});
    const scope nowhere = {summary_written(*state, "{}", two_cases)};
    EXAMPLES(nowhere, {"mu[small]", 0.5}, {"steps[large ccd]", 200}, {"steps[ccd][large]", 200});
    check_refusal(*state, "steps[ccd]", nowhere, "the cases \"small\" and \"large\"");
    check_refusal(*state, "steps[cpm]", place(*state, "ccd"),
                  "[cpm] is ambiguous: it matches \"CPM(1)\" and \"CPM(4)\"");
    check_refusal(*state, "mean(1)", (scope){nowhere.results, nowhere.results->cases},
                  "needs a method");
}

static void a_method_is_not_nearer_for_being_swept(void **state)
{
    const summary *results = summary_written(
        *state, "{}",
        "[{'id': 'a', 'methods': [{'name': 'gcd', 'settings': {'k': 1}}]}, {'id': 'b', 'methods': ["
        "  {'name': 'cpm', 'settings': {'k': 1, 'mark': 1}, 'axes': {'k': 1}},"
        "  {'name': 'gcd', 'settings': {'k': 1, 'mark': 2}},"
        "  {'name': 'gcd', 'settings': {'k': 4, 'mark': 3}, 'axes': {'k': 4}}]}]");
    EXAMPLES(place_in(*state, results, "a"), {"mark[b]", 2});
}

static void dependencies_tell_what_was_read(void **state)
{
    const summary *results = summary_written(
        *state, "{}",
        "[{'stand_in': 'a1a', 'methods': [{'name': 'a', 'runs': [{'points': [[0, 1]]}]},"
        "  {'name': 'b', 'edited': true, 'repeats': 2, 'runs': [{'points': [[0, 1]]}]}]}]");
    dependencies seen = {0};
    value_of(*state, "steps + optimum[b]", place_in(*state, results, "a"), &seen);
    assert_false(seen.edited || seen.incomplete || seen.unmatched || seen.timed);
    assert_string_equal(seen.stand_in, "a1a");
    assert_true(isnan(value_of(*state, "seconds[b] + steps[c]", (scope){results}, &seen)));
    assert_true(seen.edited && seen.incomplete && seen.unmatched && seen.timed);
    assert_string_equal(seen.unmatched, "c");
}

static void an_outline_checks_all_but_names(void **state)
{
    const scope at = place_in(*state, outline_written(*state, "{}", two_cases), "small ccd");
    dependencies seen = {0};
    assert_true(isnan(value_of(*state, "peak(mean(error) / perhaps_a_fact)", at, &seen)));
    assert_true(seen.incomplete);
    check_refusal(*state, "if(converged, 0, median(first(steps, error[cpm])))", at, "ambiguous");
}

static void a_name_that_only_others_have_is_optional(void **state)
{
    const scope at = place(*state, "rcd");
    cdlab_error error;
    double value;
    dependencies seen = {0};
    assert_ok(expression_optional(parsed(*state, "rate + order + setup_seconds"), &at, &value, NULL,
                                  &seen, &error),
              &error);
    assert_true(isnan(value));
    assert_refused(expression_optional(parsed(*state, "nu"), &at, &value, NULL, NULL, &error),
                   &error, "did you mean \"mu\"");
}

static void slack_is_the_gap_of_the_deciding_comparison(void **state)
{
    const example slacks[] = {{"1 < 3", 2},
                              {"1 > 3", -2},
                              {"!(1 > 3)", 2},
                              {"1 < 3 && 5 < 6", 1},
                              {"4 < 3 || 9 < 6", -1}};
    for (size_t k = 0; k < LENGTH(slacks); k++)
        assert_near(expression_margin(parsed(*state, slacks[k].text), &(scope){0}).gap,
                    slacks[k].value, 0);
}

static void quantiles_interpolate_and_put_nan_last(void **state)
{
    assert_near(quantile((double[]){4, 1, 3, 2}, 4, 0.5), 2.5, 0);
    assert_near(quantile((double[]){NAN, 1, 3}, 3, 0.5), 3, 0);
    assert_true(quantile((double[]){NAN, 1, 3}, 3, 0.75) == INFINITY);
    assert_true(quantile((double[]){INFINITY, INFINITY}, 2, 0.5) == INFINITY);
}

static void many_runs_have_the_same_statistics(void **state)
{
    const char *runs = "{'points': [[0, 1]]}";
    for (int r = 1; r <= 300; r++)
        runs = pool_format(*state, "{'points': [[0, 1], [%d, 0]]}, %s", r, runs);
    const char *cases = pool_format(*state, "[{'methods': [{'name': 'a', 'runs': [%s]}]}]", runs);
    EXAMPLES(place_in(*state, summary_written(*state, "{}", cases), ""), {"steps", 150},
             {"total(steps)", 45150});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(operators_bind_as_in_mathematics),
        TEST(nan_meets_neither_a_condition_nor_its_negation),
        TEST(bad_text_is_refused_with_its_place),
        TEST(length_and_nesting_are_bounded),
        TEST(selectors_match_words_and_settings),
        TEST(names_come_from_the_run_the_method_and_the_case),
        TEST(functions_range_over_runs_and_points),
        TEST(a_selector_inside_a_curve_is_read_at_the_same_step_count),
        TEST(a_speedup_compares_costs_at_an_error_that_both_reach),
        TEST(in_a_run_a_speedup_is_that_of_its_draw),
        TEST(brackets_take_the_nearest_match),
        TEST(a_method_is_not_nearer_for_being_swept),
        TEST(dependencies_tell_what_was_read),
        TEST(an_outline_checks_all_but_names),
        TEST(a_name_that_only_others_have_is_optional),
        TEST(slack_is_the_gap_of_the_deciding_comparison),
        TEST(quantiles_interpolate_and_put_nan_last),
        TEST(many_runs_have_the_same_statistics),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
