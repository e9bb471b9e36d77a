/* The memo and the index must change no value. Without them every place is tried, and every
 * statistic is computed afresh; the plain way to the nearest match is here. */
#include "support/summaries.h"

#include "base/files.h"
#include "report/expressions/tree.h"

#include <string.h>

static size_t below(cdlab_random *random, size_t count)
{
    return cdlab_random_index(random, count);
}

/* Two settings, of which either, both or neither is swept. */
static void write_settings(FILE *out, cdlab_random *random, const char *first, const char *second)
{
    const size_t a = below(random, 4), b = below(random, 6), swept = below(random, 8);
    fprintf(out, "'settings': {'%s': %zu, '%s': %zu}, 'axes': {", first, a, second, b);
    if (swept > 1)
        fprintf(out, "'%s': %zu%s", first, a, swept > 2 ? ", " : "");
    if (swept == 1 || swept > 2)
        fprintf(out, "'%s': %zu", second, b);
    fputs("}", out);
}

static void write_method(FILE *out, cdlab_random *random, size_t number, size_t runs)
{
    fprintf(out, "{'name': '%s', 'id': 'm%zu', ", below(random, 2) ? "rcd" : "gd", number);
    write_settings(out, random, "k", "t");
    fputs(", 'runs': [", out);
    for (size_t r = 0; r < runs; r++)
        fprintf(out, "%s{'ending': '%s', 'points': [[0, 1], [10, %g], [%zu, 1e-4]]}", r ? ", " : "",
                below(random, 4) ? "converged" : "budget", cdlab_random_uniform(random),
                11 + below(random, 1000));
    fputs("]}", out);
}

static summary *random_summary(cdlab_pool *pool, size_t cases, size_t methods, size_t runs)
{
    cdlab_error error;
    cdlab_random random = {1};
    draft *text = draft_create(pool, &error);
    for (size_t c = 0; c < cases; c++) {
        fprintf(text->stream, "%s{'facts': %s, ", c ? ", " : "[",
                c % 2 ? "[{'mu': 1}, {'mu': 2}]" : "{'mu': 3}");
        write_settings(text->stream, &random, "n", "rho");
        for (size_t m = 0; m < methods; m++) {
            fputs(m ? ", " : ", 'methods': [", text->stream);
            write_method(text->stream, &random, m, runs);
        }
        fputs("]}", text->stream);
    }
    fputs("]", text->stream);
    return summary_written(pool, "{}", draft_text(text));
}

static const char *outcome_of(cdlab_pool *pool, const expression *formula, scope at)
{
    cdlab_error error;
    dependencies seen = {0};
    double value;
    if (!expression_value(formula, &at, &value, NULL, &seen, &error))
        return "refused";
    return pool_format(pool, "%a %d %d %d %d", value, seen.incomplete, seen.timed, !seen.unmatched,
                       !seen.strayed);
}

static void compare_ways(cdlab_pool *pool, const summary *results, const char *const *texts)
{
    cdlab_error error;
    summary plain = *results;
    plain.memo = plain.plan.index = NULL;
    const selector *all = selector_parse(pool, NULL, &error);
    for (; *texts; texts++) {
        const expression *formula = expression_parse(pool, *texts, &error);
        assert_ok(formula, &error);
        for (scope at = {results}; selector_next(all, &at);)
            assert_string_equal(outcome_of(pool, formula, at),
                                outcome_of(pool, formula, (scope){&plain, at.instance, at.method}));
    }
    assert_true(json_object_size(results->memo) > 0);
}

/* How many keys of either object have one value at both places; or, unless `same`, do not. */
static int count_keys(const json_t *first, const json_t *second, scope a, scope b, bool same)
{
    int count = 0;
    for (int k = 0; k < 2; k++)
        for (member it = {k ? second : first}; member_next(&it);)
            if (!k || !json_object_get(first, it.key))
                count += same == (bool)json_equal(setting_of(a.instance, a.method, it.key),
                                                  setting_of(b.instance, b.method, it.key));
    return count;
}

/* The rule of docs/claims.md, as the digits of one number. */
static double likeness_of(scope here, scope there)
{
    const planned_case *from = &here.instance->plan, *to = &there.instance->plan;
    const planned_method *ours = &here.method->plan, *theirs = &there.method->plan;
    const scope a = {.instance = here.instance}, b = {.instance = there.instance};
    const json_t *swept = theirs->contest ? NULL : theirs->axes;
    const bool namesake = strcmp(ours->name, theirs->name) == 0;
    const int digits[] = {from == to,
                          count_keys(from->axes, to->axes, a, b, true),
                          -count_keys(ours->axes, swept, here, there, false),
                          namesake,
                          count_keys(ours->axes, swept, here, there, true),
                          !there.method->beaten,
                          (strcmp(from->id, to->id) == 0) + (strcmp(ours->id, theirs->id) == 0),
                          count_keys(from->settings, NULL, a, b, true) +
                              namesake * count_keys(ours->settings, ours->stop, here, there, true)};
    double number = 0;
    for (size_t k = 0; k < LENGTH(digits); k++)
        number = 100 * number + digits[k];
    return number;
}

static nearest_match plain_nearest(const selector *chosen, scope here)
{
    nearest_match best = {NULL};
    double most = -INFINITY;
    for (scope at = {here.results}; selector_next(chosen, &at);) {
        const double like = at.method == here.method ? INFINITY : likeness_of(here, at);
        if (like > most)
            best = (nearest_match){at.instance, at.method};
        else if (like == most)
            best = (nearest_match){best.instance, NULL,
                                   at.instance != best.instance ? at.instance : best.rival, true};
        most = fmax(most, like);
    }
    return best;
}

static void the_nearest_match_is_the_best_of_all_when_each_is_weighed(void **state)
{
    const char *const texts[] = {"gd", "k=1", "rcd t=2", "n=2", "gd n=1 k=3", "!rho=1", "k=9"};
    const char *const ids[] = {"a", "b", "c"};
    const summary *results = random_summary(*state, 20, 20, 1);
    cdlab_random random = {2};
    size_t ties = 0, winners = 0;
    for (scope at = {results}; scope_next(&at);) {
        summary_method *method = (summary_method *)at.method;
        ((summary_case *)at.instance)->plan.id = ids[below(&random, LENGTH(ids))];
        method->plan.id = ids[below(&random, LENGTH(ids))];
        method->plan.contest = below(&random, 3) ? NULL : "methods[0]";
        method->beaten = method->plan.contest && below(&random, 2);
    }
    for (size_t k = 0; k < LENGTH(texts); k++) {
        const selector *chosen = selector_parse(*state, texts[k], &(cdlab_error){0});
        for (scope at = {results}; scope_next(&at);) {
            const nearest_match found = selector_nearest(chosen, &at);
            const nearest_match right = plain_nearest(chosen, at);
            assert_ptr_equal(found.method, right.method);
            assert_int_equal(found.tied, right.tied);
            assert_int_equal(!found.rival, !right.rival);
            assert_true(right.rival || found.instance == right.instance);
            ties += right.tied;
            winners += right.method && right.method != at.method;
        }
    }
    assert_true(ties > 100 && winners > 100);
}

static void the_index_skips_no_match(void **state)
{
    const char *const texts[] = {"m7",      "n=2 k=3",      "m19|m3 rho=0|5", "rcd|t=4 !n=1 k=0",
                                 "k=2.0e0", "quadratic m0", "!k=0|1|2",       "k=9",
                                 "nothing", "absent=1"};
    const summary *results = random_summary(*state, 30, 20, 1);
    for (size_t k = 0; k < LENGTH(texts); k++) {
        cdlab_error error;
        const selector *chosen = selector_parse(*state, texts[k], &error);
        scope found = {results};
        for (scope at = {results}; scope_next(&at);) {
            if (!selector_matches(chosen, at.instance, at.method))
                continue;
            assert_true(selector_next(chosen, &found));
            assert_ptr_equal(found.method, at.method);
        }
        assert_false(selector_next(chosen, &found));
    }
}

static void resamples_that_rows_share_are_the_same(void **state)
{
    const char *const texts[] = {"interval_low(mean(steps) / mean(steps)[m0])", NULL};
    compare_ways(*state, random_summary(*state, 1, 3, RESAMPLES + 1), texts);
}

static void a_statistic_that_is_kept_is_the_same(void **state)
{
    const char *const texts[] = {"median(steps / steps[m0])",
                                 "mean(seconds / median(seconds) - mean(mu))",
                                 "total(quantile(steps, error * 1000) + quantile(steps, 0.9))",
                                 "mean(last(error / error[m1]))",
                                 "mean(speedup(steps[m2]))",
                                 "peak(mean(error) / error[m0])",
                                 NULL};
    compare_ways(*state, random_summary(*state, 4, 3, 40), texts);
}

static void a_ratio_over_many_runs_is_not_too_much_work(void **state)
{
    const summary *results = random_summary(*state, 1, 1, 20000);
    const scope at = {results, results->cases, results->cases->methods};
    cdlab_error error;
    double value;
    const expression *formula = expression_parse(*state, "mean(steps / mean(steps))", &error);
    assert_ok(expression_value(formula, &at, &value, NULL, NULL, &error), &error);
    assert_true(fabs(value - 1) < 1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_nearest_match_is_the_best_of_all_when_each_is_weighed),
        TEST(the_index_skips_no_match),
        TEST(resamples_that_rows_share_are_the_same),
        TEST(a_statistic_that_is_kept_is_the_same),
        TEST(a_ratio_over_many_runs_is_not_too_much_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
