/* Claims over the draws of an instance: the statistical rule, and published curves. */
#include "support/summaries.h"

#include "base/files.h"
#include "base/statistics.h"
#include "report/claims/claims.h"
#include "report/claims/interval.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* ---- The rule ------------------------------------------------------------------------------- */

static void students_quantiles_are_the_tabulated_ones(void **state)
{
    static const double table[][3] = {
        {0.05, 1, 12.7062},  {0.05, 2, 4.3027},   {0.05, 9, 2.2622},     {0.001, 4, 8.6103},
        {0.001, 19, 3.8834}, {1e-5, 2, 316.2254}, {0.05, 100000, 1.9612}};
    for (size_t k = 0; k < LENGTH(table); k++)
        assert_near(student_quantile(table[k][0], (size_t)table[k][1]), table[k][2], 1e-4);
}

/* How often each fit comes of a published value that is a true draw but for `shift`. */
static void count_fits(size_t draws, double spread, double shift, size_t trials,
                       size_t fits[FIT_IMPLAUSIBLE + 1])
{
    cdlab_random random = {draws};
    double values[20];
    const interval_rule rule = interval_rule_for(draws, 1, 0);
    memset(fits, 0, (FIT_IMPLAUSIBLE + 1) * sizeof *fits);
    for (size_t t = 0; t < trials; t++) {
        const double published = spread * cdlab_random_normal(&random) + shift;
        for (size_t d = 0; d < draws; d++)
            values[d] = spread * cdlab_random_normal(&random) - published;
        fits[interval_of(&rule, values, 0, 0).fit]++;
    }
}

/* One failure is expected in each 100000, and 600 claims can afford 1.7. */
static void a_true_draw_almost_never_fails(void **state)
{
    static const double examples[][2] = {{2, 0.1}, {3, 0.12}, {5, 0.15}, {11, 1}, {20, 1}};
    size_t fits[FIT_IMPLAUSIBLE + 1], failures = 0;
    for (size_t k = 0; k < LENGTH(examples); k++) {
        count_fits((size_t)examples[k][0], examples[k][1], 0, 100000, fits);
        failures += fits[FIT_IMPLAUSIBLE];
    }
    assert_in_range(failures, 0, 12);
}

static void one_true_draw_in_a_hundred_is_not_reproduced(void **state)
{
    size_t fits[FIT_IMPLAUSIBLE + 1];
    for (size_t draws = 5; draws <= 20; draws += 15) {
        count_fits(draws, 0.05, 0, 20000, fits);
        assert_in_range(fits[FIT_UNCERTAIN], 140, 260);
    }
}

static void a_wrong_value_fails_and_a_factor_of_two_is_never_reproduced(void **state)
{
    size_t fits[FIT_IMPLAUSIBLE + 1];
    count_fits(20, 0.03, log(1.4), 1000, fits);
    assert_in_range(fits[FIT_IMPLAUSIBLE], 990, 1000);
    count_fits(3, 0.05, log(3), 1000, fits);
    assert_in_range(fits[FIT_IMPLAUSIBLE], 970, 1000);
    const interval_rule rule = interval_rule_for(3, 1, 0);
    assert_int_equal(interval_of(&rule, (double[]){-1, log(2), 2}, 0, 0).fit, FIT_UNCERTAIN);
}

/* The share of tables in which the first row's ratio to the others is unusual. Each of three draws
 * has a luck of 50% and runs that vary by 10%; the paper's row is `shift` off. */
static double share_unusual(size_t rows, bool is_a_draw, double shift)
{
    enum { DRAWS = 3, MOST_ROWS = 15, TRIALS = 10000 };
    cdlab_random random = {rows};
    const interval_rule rule = interval_rule_for(DRAWS, 1, rows - 1);
    double values[MOST_ROWS * DRAWS], luck[DRAWS], unusual = 0;
    for (size_t t = 0; t < TRIALS; t++) {
        for (size_t d = 0; d < DRAWS; d++)
            luck[d] = 0.5 * cdlab_random_normal(&random);
        for (size_t r = 0; r < rows; r++) {
            const double published = is_a_draw * 0.1 * cdlab_random_normal(&random) + !r * shift;
            for (size_t d = 0; d < DRAWS; d++)
                values[r * DRAWS + d] = luck[d] + 0.1 * cdlab_random_normal(&random) - published;
        }
        const ratio_range ratio = interval_of_ratio(&rule, values, is_a_draw, 0, 0);
        unusual += fabs(ratio.centre) > ratio.reach;
    }
    return unusual / TRIALS;
}

static void one_true_ratio_in_a_hundred_is_unusual_and_most_wrong_ones_are(void **state)
{
    for (size_t rows = 3; rows <= 15; rows += 12)
        for (int is_a_draw = 0; is_a_draw <= 1; is_a_draw++)
            assert_true(fabs(share_unusual(rows, is_a_draw, 0) - 0.01) < 0.004);
    assert_true(share_unusual(15, false, log(1.3)) > 0.9);
}

/* ---- Values --------------------------------------------------------------------------------- */

/* `cases` cases of 21 draws. On draw d, `size` is s = exp(spread (d - 10) / 10); `slow` takes
 * 100 s steps for each factor of ten, and `fast` half as many. */
static const char *drawn_cases(cdlab_pool *pool, size_t cases, double spread)
{
    const char *facts = "", *runs[2] = {"", ""}, *all = "";
    for (int d = 0; d <= 20; d++) {
        const double size = exp(spread * (d - 10) / 10);
        facts = pool_format(pool, "%s%s{'size': %.17g}", facts, d ? "," : "", size);
        for (int m = 0; m < 2; m++)
            runs[m] = pool_format(pool, "%s%s{'points': [[0, 1], [%.17g, 1e-10]]}", runs[m],
                                  d ? "," : "", 1000 * size / (m + 1));
    }
    for (size_t c = 0; c < cases; c++)
        all = pool_format(pool,
                          "%s%s{'id': 'c%zu', 'facts': [%s], 'methods': [{'name': 'slow', 'runs': "
                          "[%s]}, {'name': 'fast', 'runs': [%s]}]}",
                          all, c ? "," : "", c, facts, runs[0], runs[1]);
    return pool_format(pool, "[%s]", all);
}

static const char *spec_with(cdlab_pool *pool, const char *keys)
{
    return pool_format(pool, "{'claims': [{'id': 'it', 'says': 'it', 'why': 'Because.', %s}]}",
                       keys);
}

static const json_t *judged(cdlab_pool *pool, const char *cases, const char *keys)
{
    cdlab_error error;
    assert_ok(claims_judge(pool, outline_written(pool, spec_with(pool, keys), cases), &error),
              &error);
    const json_t *entries =
        claims_judge(pool, summary_written(pool, spec_with(pool, keys), cases), &error);
    assert_ok(entries, &error);
    return entries;
}

static const json_t *check(const json_t *entries, size_t index, const char *verdict,
                           const char *reason)
{
    const json_t *entry = json_array_get(entries, index);
    const char *given = cdlab_get_text(entry, "reason");
    if (!cdlab_text_is(entry, "verdict", verdict) || !strstr(given, reason))
        fail_msg("%s (%s), not %s (%s)", cdlab_get_text(entry, "verdict"), given, verdict, reason);
    return entry;
}

#define DIFFERS_BY "'differs': {'reason': 'No.', 'cause': 'proof', 'expected': "

static void a_value_is_judged_by_the_spread_of_the_draws(void **state)
{
    static const struct {
        double spread;
        const char *keys, *verdict, *reason;
    } examples[] = {{0.1, "1200", "reproduced", "inside the interval"},
                    {0.1, "1300", "differs", "No cause has been shown"},
                    {0.1, "1300, 'inferred': true", "differs", "counts against our fit"},
                    {0.01, "1200", "failed", "1200 is outside the interval"},
                    {0.01, "1120, 'noise': 0.05", "reproduced", "inside"},
                    {0, "1015", "reproduced", "inside"},
                    {0, "1015, 'reading': 0.01", "failed", "outside"},
                    {1, "2000", "differs", "a factor of two"},
                    {0.1, "-1000", "failed", "published sign"},
                    {0.1, "3000, " DIFFERS_BY "1100}", "differs", "1100 is a plausible draw"},
                    {0.1, "3000, " DIFFERS_BY "2000}", "failed", "our own check"},
                    {0.1, "1250, " DIFFERS_BY "1000}", "differs", "No."},
                    {1, "1400, " DIFFERS_BY "1000}", "differs", "No."},
                    {0.1, "1010, " DIFFERS_BY "1000}", "failed", "now agrees"}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        const char *keys = pool_format(
            *state, "'for': 'slow', 'measure': 'steps', 'draws': 'plausible', 'published': %s",
            examples[k].keys);
        const json_t *entry =
            check(judged(*state, drawn_cases(*state, 1, examples[k].spread), keys), 0,
                  examples[k].verdict, examples[k].reason);
        assert_near(cdlab_get_number(entry, "measured"), 1000, 1e-9);
        assert_int_equal(cdlab_get_count(entry, "instances"), 21);
        assert_false(cdlab_get_number(entry, "low") > 1000 ||
                     cdlab_get_number(entry, "high") < 1000);
    }
}

static void facts_and_other_methods_are_read_on_the_same_draw(void **state)
{
    static const char *const examples[][2] = {
        {"'measure': 'steps / steps[fast]', 'draws': 'each', 'published': 2", "reproduced"},
        {"'measure': 'steps / size', 'draws': 'each', 'published': 1000", "reproduced"},
        {"'measure': 'highest(steps / steps[fast] + steps / size)', 'published': 1002",
         "reproduced"},
        {"'measure': 'size', 'published': 1", "reproduced"},
        {"'measure': 'steps', 'draws': 'median', 'published': 1000", "reproduced"},
        {"'measure': 'steps', 'draws': 'each', 'published': 1000", "failed"},
        {"'measure': 'steps + 0 * log(size - 0.7)', 'draws': 'median', 'published': 1000",
         "failed"}};
    for (size_t k = 0; k < LENGTH(examples); k++)
        check(judged(*state, drawn_cases(*state, 1, 0.5),
                     pool_format(*state, "'for': 'slow', 'tolerance': 1e-12, %s", examples[k][0])),
              0, examples[k][1], "");
}

static void a_block_that_is_a_little_wrong_everywhere_fails_as_a_whole(void **state)
{
    static const char *const examples[][2] = {{"1050", "reproduced"}, {"1250", "failed"}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        const char *keys = pool_format(
            *state, "'for': 'slow', 'measure': 'steps', 'draws': 'plausible', 'published': %s",
            examples[k][0]);
        const json_t *entries = judged(*state, drawn_cases(*state, 4, 0.1), keys);
        assert_false(cdlab_text_is(json_array_get(entries, 0), "verdict", "failed"));
        assert_true(
            cdlab_text_is(check(entries, 1, examples[k][1], "4 cases"), "evidence", "ours"));
        assert_int_equal(json_array_size(judged(*state, drawn_cases(*state, 3, 0.1), keys)), 1);
    }
}

/* ---- Curves --------------------------------------------------------------------------------- */

static void remove_file(void *path)
{
    unlink(path);
}

/* The keys of a claim on the curves in `csv`. */
static const char *curves_in(cdlab_pool *pool, const char *csv, const char *inner,
                             const char *outer)
{
    static char path[4096];
    cdlab_error error;
    snprintf(path, sizeof path, "%s/cdlab-curves-%ld.csv",
             getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp", (long)getpid());
    assert_ok(file_write(cdlab_adopt(pool, path, remove_file), csv, strlen(csv), &error), &error);
    return pool_format(pool, "'measure': 'error', 'curves': {'file': '%s', 'x': 'steps' %s} %s",
                       path, inner, outer);
}

static void a_curve_is_judged_along_its_length(void **state)
{
    static const struct {
        double spread;
        const char *middle, *verdict, *reason;
    } examples[] = {{0, "500,1.01e-5", "reproduced", "at every point"},
                    {0, "500,1.05e-5", "failed", "at x = 500 the paper has 1.05e-5"},
                    {0.05, "500,2e-5", "reproduced", ""},
                    {0.05, "500,1e-3", "failed", "which we reach at x = 300"},
                    {1, "1100,1e-4", "differs", "at x = 1100"}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        const char *csv =
            pool_format(*state, "panel,curve,x,y\nc0,slow,0,1\nc0,slow,%s\nc0,slow,900,1e-9\n",
                        examples[k].middle);
        const json_t *entry = check(judged(*state, drawn_cases(*state, 1, examples[k].spread),
                                           curves_in(*state, csv, "", "")),
                                    0, examples[k].verdict, examples[k].reason);
        assert_true(cdlab_text_is(entry, "evidence", "curve"));
    }
}

/* Ours is 1 / x, give or take a half. Along both axes, 2.5 / x is only a factor of 1.58 away. */
static void a_curve_twice_off_along_each_axis_is_not_reproduced(void **state)
{
    static const char *const examples[][3] = {
        {"curve,x,y\na,10,0.25\na,100,0.025\n", "differs", "a factor of two or more"},
        {"curve,x,y\na,10,0.04\na,100,0.004\n", "differs", "a factor of two or more"},
        {"curve,x,y\na,10,0.18\na,100,0.018\n", "reproduced", ""},
        {"curve;x;y\na;100;0,018\na;10;0,18\n", "reproduced", "our median is 0.01"},
        {"Figure 2\nCurve,X,Y\nA,100,0.018\nA,10,0.18\n", "reproduced", "our median is 0.01"},
        {"curve,x,y\na,100,0.018\na,10,0.18\n", "reproduced", "our median is 0.01"}};
    const double heights[] = {0.6, 0.8, 1, 1.2, 1.5};
    const char *runs = "";
    for (size_t r = 0; r < LENGTH(heights); r++) {
        runs = pool_format(*state, "%s%s{'points': [[1, %g]", runs, r ? ", " : "", heights[r]);
        for (int x = 2; x < 400; x += 1 + x / 10)
            runs = pool_format(*state, "%s, [%d, %g]", runs, x, heights[r] / x);
        runs = pool_format(*state, "%s]}", runs);
    }
    const char *cases = pool_format(*state, "[{'methods': [{'name': 'a', 'runs': [%s]}]}]", runs);
    for (size_t k = 0; k < LENGTH(examples); k++)
        check(judged(*state, cases, curves_in(*state, examples[k][0], "", "")), 0, examples[k][1],
              examples[k][2]);
}

static void each_curve_is_one_claim_and_rows_are_exceptions(void **state)
{
    const char *csv = "\xef\xbb\xbfy,x,curve,panel\r\n0.1,100,\"Slow, "
                      "old\",A\r\n0.1,100,fast,A\r\n0.01,100,fast,c1\r\n";
    const char *keys =
        curves_in(*state, csv, ", 'panels': {'A': 'c0'}, 'names': {'Slow, old': 'slow'}",
                  ", 'rows': [{'panel': 'A', 'curve': 'none|fast', 'differs': {'reason': 'No.', "
                  "'holds': 'measured < published'}}]");
    const json_t *entries = judged(*state, drawn_cases(*state, 2, 0), keys);
    assert_int_equal(json_array_size(entries), 3);
    assert_string_equal(cdlab_get_text(check(entries, 0, "reproduced", ""), "says"),
                        "it: A, Slow, old");
    check(entries, 1, "differs", "No.");
    assert_string_equal(cdlab_get_text(check(entries, 2, "reproduced", ""), "selector"), "c1 fast");
}

/* The points of a method that takes `decade` steps for each factor of ten. */
static const char *curve_of(cdlab_pool *pool, const char *name, double decade)
{
    const char *lines = "";
    for (int k = 1; k <= 4; k++)
        lines = pool_format(pool, "%s%s,%.17g,%g\n", lines, name, k * decade, pow(10, -k));
    return lines;
}

static const json_t *judged_curves(cdlab_pool *pool, double spread, double slow, double fast,
                                   const char *keys)
{
    const char *csv = pool_format(pool, "curve,x,y\n%s%s", curve_of(pool, "slow", slow),
                                  curve_of(pool, "fast", fast));
    return judged(pool, drawn_cases(pool, 1, spread), curves_in(pool, csv, "", keys));
}

static bool is_reproduced(const json_t *entries, size_t index)
{
    return cdlab_text_is(json_array_get(entries, index), "verdict", "reproduced");
}

static void a_curve_shows_our_own_value_and_band(void **state)
{
    const json_t *entry = check(judged_curves(*state, 0.5, 120, 60, ""), 0, "reproduced", "");
    const double x = cdlab_get_number(entry, "at");
    assert_near(x, 480, 0);
    assert_near(cdlab_get_number(entry, "published"), 1e-4, 0);
    assert_near(log10(cdlab_get_number(entry, "measured")), -x / 100, 1e-9);
    assert_near(log10(cdlab_get_number(entry, "low")), -x / (100 * exp(-0.4)), 1e-9);
    assert_near(log10(cdlab_get_number(entry, "high")), -x / (100 * exp(0.4)), 1e-9);
    const double factor = cdlab_get_number(entry, "factor");
    assert_near(pow(10, -x * factor / 100), 1e-4 * factor, 0.01);
}

static void swapped_labels_and_stretched_curves_are_caught(void **state)
{
    static const struct {
        double spread, slow, fast;
        const char *keys;
        bool reproduced;
    } examples[] = {{0.1, 100, 50, "", true},
                    {0.1, 50, 100, "", false},
                    {0.1, 130, 65, "", false},
                    {0.1, 77, 38, "", false},
                    {0.5, 130, 50, "", true}, /* lost in the luck of the instance */
                    {0.5, 130, 50, ", 'against': 'fast'", false},
                    {0.5, 130, 65, ", 'against': 'fast'", true}};
    for (size_t k = 0; k < LENGTH(examples); k++)
        assert_int_equal(is_reproduced(judged_curves(*state, examples[k].spread, examples[k].slow,
                                                     examples[k].fast, examples[k].keys),
                                       0),
                         examples[k].reproduced);
}

/* `keys` are a number's check, or for NULL the claim is a curve. */
static const json_t *judged_at(cdlab_pool *pool, const char *keys, double published)
{
    if (!keys)
        return judged_curves(pool, 0.1, published / 10, 50, "");
    return judged(pool, drawn_cases(pool, 1, 0.1),
                  pool_format(pool,
                              "'measure': 'steps', 'evidence': 'number', 'rows': [{'for': 'slow', "
                              "'published': %.17g, %s}, {'for': 'fast', 'published': 515, 'draws': "
                              "'plausible'}]",
                              published, keys));
}

static void the_resolution_is_the_largest_factor_that_still_passes(void **state)
{
    static const char *const checks[] = {"'tolerance': 0.1",
                                         "'within': 50",
                                         "'holds': 'measured < published'",
                                         "'draws': 'plausible'",
                                         "'draws': 'plausible', 'against': 'fast'",
                                         NULL};
    for (size_t k = 0; k < LENGTH(checks); k++) {
        const json_t *entry = check(judged_at(*state, checks[k], 1030), 0, "reproduced", "");
        const double resolution = cdlab_get_number(entry, "resolution");
        const double less = resolution / 1.003, more = resolution * 1.003;
        assert_true(is_reproduced(judged_at(*state, checks[k], 1030 * less), 0) ||
                    is_reproduced(judged_at(*state, checks[k], 1030 / less), 0));
        assert_false(is_reproduced(judged_at(*state, checks[k], 1030 * more), 0) ||
                     is_reproduced(judged_at(*state, checks[k], 1030 / more), 0));
    }
    check(judged_at(*state, checks[4], 1100), 0, "differs", "Its ratio to fast");
}

/* Three methods on three draws, whose luck is a factor of 1, 2 and 4, and cancels but for 2%. */
static void a_row_is_held_against_all_the_rows_that_it_selects(void **state)
{
    const char *cases = "[{'facts': [{'n': 1}, {'n': 1}, {'n': 1}], 'methods': ["
                        "{'name': 'a', 'runs': [{'points': [[102, 0]]}, {'points': [[200, 0]]}, "
                        "{'points': [[392, 0]]}]},"
                        "{'name': 'b', 'runs': [{'points': [[100, 0]]}, {'points': [[196, 0]]}, "
                        "{'points': [[408, 0]]}]},"
                        "{'name': 'c', 'runs': [{'points': [[98, 0]]}, {'points': [[204, 0]]}, "
                        "{'points': [[400, 0]]}]}]}]";
    static const char *const examples[][4] = {
        {"'published': 300", "", "reproduced",
         "Its ratio to a|b|c on the same instance is 1 times"},
        {"'published': 390", "", "differs", "is 1.3 times ours"},
        {"'published': 390", ", 'against': null", "reproduced", "Because."},
        {"'published': 340", "", "reproduced", ""},
        {"'published': 340", ", 'ratio_noise': 0", "differs", "is 1.13 times ours"},
        {"'published': 340", ", 'ratio_noise': 0.05", "reproduced", ""}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        const char *keys = pool_format(
            *state,
            "'measure': 'steps', 'draws': 'plausible', 'published': 300, 'reading': 0, 'against': "
            "'a|b|c', 'rows': [{'for': 'a', %s %s}, {'for': 'b'}, {'for': 'c'}]",
            examples[k][0], examples[k][1]);
        check(judged(*state, cases, keys), 0, examples[k][2], examples[k][3]);
    }
}

static void runs_that_end_early_diverge_or_start_solved(void **state)
{
    static const char *const examples[][3] = {
        {"{'points': [[0, 1], [5, 0.1]], 'ending': 'budget'}", "failed", "budget ends at 5"},
        {"{'points': [[0, 1], [5, 0.1]], 'ending': 'diverged'}", "failed", "not finite"},
        {"{'points': [[0, 1], [5, 0.1]]}", "failed", "further out"},
        {"{'points': [[0, 0]]}, {'points': [[0, 1], [10, 0.01]]}, {'points': [[0, 1], [11, 0.01]]}",
         "reproduced", "3 draws"}};
    for (size_t k = 0; k < LENGTH(examples); k++)
        check(judged(*state,
                     pool_format(*state, "[{'methods': [{'name': 'a', 'runs': [%s]}]}]",
                                 examples[k][0]),
                     curves_in(*state, "curve,x,y\na,0,1\na,10,0.01\n", "", "")),
              0, examples[k][1], examples[k][2]);
}

static void bad_curves_are_refused_before_anything_runs(void **state)
{
    static const char good[] = "panel,curve,x,y\nc0,slow,1,1\n";
    static const char *const faults[][4] = {
        {"", "", "", "has no points"},
        {"name,x,y\nslow,1,1\n", "", "", "no column \"curve\""},
        {"curve,x,y\nslow,0,1\nslow,10,0,9\nslow,20,0,8\n", "", "", "if numbers have a comma"},
        {"curve,x,y\nslow,0,1\nslow,5,1\nslow,20,0,8\n", "", "", ".csv:4: this row has 4 fields"},
        {"curve;x;y\nslow;1.000;1\n", "", "", "set \"decimal\""},
        {"panel,curve,x,y\n", "", "", "has no points"},
        {"panel,curve,x,y\nc0,slow,1,\n", "", "", ".csv:2: has no y"},
        {"panel,curve,x,y\nc0,slow,1,1\nc0,slow,2,nan\n", "", "", ".csv:3:"},
        {"curve,x,y,y\nslow,1,1,2\n", "", "", "has two columns \"y\""},
        {"curve,x,y\nslow,1,1\n", "", "", "matches 2 methods"},
        {"curve,x,y\nk<2,1,1\n", "", "", "claims[0].curves.names: map \"k<2\""},
        {good, ", 'names': {'sloe': 'slow'}", "", "did you mean \"slow\""},
        {good, "", ", 'tolerance': 0.1", "takes no \"tolerance\""},
        {good, "", ", 'rows': [{'curve': 'fast'}]", "rows[0]: must name curves of the file"}};
    for (size_t k = 0; k < LENGTH(faults); k++) {
        cdlab_error error;
        const char *spec =
            spec_with(*state, curves_in(*state, faults[k][0], faults[k][1], faults[k][2]));
        assert_refused(
            claims_judge(*state, outline_written(*state, spec, drawn_cases(*state, 2, 0)), &error),
            &error, faults[k][3]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(students_quantiles_are_the_tabulated_ones),
        TEST(a_true_draw_almost_never_fails),
        TEST(one_true_draw_in_a_hundred_is_not_reproduced),
        TEST(a_wrong_value_fails_and_a_factor_of_two_is_never_reproduced),
        TEST(one_true_ratio_in_a_hundred_is_unusual_and_most_wrong_ones_are),
        TEST(a_value_is_judged_by_the_spread_of_the_draws),
        TEST(facts_and_other_methods_are_read_on_the_same_draw),
        TEST(a_block_that_is_a_little_wrong_everywhere_fails_as_a_whole),
        TEST(a_curve_is_judged_along_its_length),
        TEST(a_curve_twice_off_along_each_axis_is_not_reproduced),
        TEST(each_curve_is_one_claim_and_rows_are_exceptions),
        TEST(a_curve_shows_our_own_value_and_band),
        TEST(swapped_labels_and_stretched_curves_are_caught),
        TEST(the_resolution_is_the_largest_factor_that_still_passes),
        TEST(a_row_is_held_against_all_the_rows_that_it_selects),
        TEST(runs_that_end_early_diverge_or_start_solved),
        TEST(bad_curves_are_refused_before_anything_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
