/* From summaries to panels, curves and ranges. test_figures.sh draws them. */
#include "report/figures/figure.h"
#include "report/report.h"
#include "support/summaries.h"

#include <string.h>

static figure *computed(cdlab_pool *pool, const char *item, const char *cases)
{
    cdlab_error error;
    figure *plot = figure_compute(pool, summary_written(pool, "{}", cases),
                                  json_written(pool, item), FIGURE_OF_SPEC, &error);
    assert_ok(plot, &error);
    return plot;
}

/* A figure of one method's runs against steps. */
static const panel *of_runs(cdlab_pool *pool, const char *keys, const char *runs)
{
    return computed(pool, pool_format(pool, "{'name': 'f', 'x': 'steps'%s}", keys),
                    pool_format(pool, "[{'methods': [{'name': 'm', 'runs': %s}]}]", runs))
        ->panels;
}

static sample sample_at(const curve *line, double x)
{
    for (size_t s = 0; s < line->count; s++)
        if (line->samples[s].x == x)
            return line->samples[s];
    fail_msg("no sample at %g", x);
    return (sample){0};
}

static const char *label_of(const figure *plot, size_t p, size_t c)
{
    return plot->entries[plot->panels[p].curves[c].entry].label;
}

static const char three_runs[] = "[{'points': [[0, 1], [10, 1e-4]]},"
                                 " {'points': [[0, 1], [5, 0.1], [20, 1e-4]]},"
                                 " {'points': [[0, 1], [30, 1e-3], [40, 1e-4]]}]";

static void runs_are_interpolated_and_hold_their_last_value(void **state)
{
    const curve *line = of_runs(*state, ", 'band': [0, 1]", three_runs)->curves;
    assert_true(line->banded);
    assert_relative(sample_at(line, 5).low, 1e-2, 1e-12);
    assert_relative(sample_at(line, 5).y, 0.1, 1e-12);
    assert_relative(sample_at(line, 5).high, sqrt(0.1), 1e-12);
    assert_relative(sample_at(line, 20).y, 1e-4, 1e-12);
    assert_relative(sample_at(line, 30).low, 1e-4, 1e-12);
    assert_true(isnan(sample_at(line, 30).y));

    line = of_runs(*state, ", 'centre': 'mean', 'band': false", three_runs)->curves;
    assert_false(line->banded);
    assert_relative(sample_at(line, 30).y, 4e-4, 1e-12);
    assert_int_equal(of_runs(*state, ", 'centre': 'each'", three_runs)->curves->count, 8 + 2);
}

static void nothing_is_drawn_past_a_spent_budget(void **state)
{
    const curve *line = of_runs(*state, "",
                                "[{'points': [[0, 1], [10, 0.5]], 'ending': 'budget'},"
                                " {'points': [[0, 1], [20, 0.5]], 'ending': 'budget'}]")
                            ->curves;
    assert_near(line->samples[line->count - 1].x, 10, 0);
}

static void odd_values_leave_a_usable_range(void **state)
{
    static const char *const runs[] = {
        "[{'points': [[0, 1], [1, 0.1], [2, 0]]}]",
        "[{'points': [[0, 0]]}]",
        "[{'points': [[0, 3]]}]",
        "[{'points': [[0, -1], [1, -2]]}]",
        "[{'points': [[0, null], [1, null]]}]",
        "[{'points': [[0, 1e300], [1, 1e-320]]}]",
        "[{'points': [[0, 1], [1, null]], 'ending': 'diverged'}]",
        "[]",
    };
    static const char *const scales[] = {"", ", 'x_scale': 'log', 'y_scale': 'linear'",
                                         ", 'type': 'points'", ", 'type': 'profile'",
                                         ", 'type': 'box'"};
    for (size_t r = 0; r < LENGTH(runs); r++) {
        for (size_t s = 0; s < LENGTH(scales); s++) {
            const panel *frame = of_runs(*state, scales[s], runs[r]);
            for (const axis *scale = &frame->x; scale;
                 scale = scale == &frame->x ? &frame->y : NULL) {
                assert_true(isfinite(scale->low) && isfinite(scale->high));
                assert_true(scale->low < scale->high && (!scale->log || scale->low > 0));
                assert_near(axis_position(scale, scale->high), 1, 1e-12);
            }
            assert_true(frame->curve_count || frame->remark);
        }
    }
    assert_true(of_runs(*state, "", runs[0])->y.low < 0.011);
    assert_string_equal(of_runs(*state, "", runs[4])->remark, "$f - f^\\star$ is not defined here");
}

static void a_diverged_curve_does_not_stretch_the_axis(void **state)
{
    const panel *frame = of_runs(
        *state, "", "[{'points': [[0, 1], [1, 10], [2, 1e6], [3, 1e13]], 'ending': 'diverged'}]");
    assert_true(frame->curves->diverged);
    assert_true(frame->y.high > 10 && frame->y.high < 100);
}

static void panels_follow_cases_keys_or_a_list(void **state)
{
    const figure *plot = computed(*state, "{'name': 'f'}", two_cases);
    assert_int_equal(plot->panel_count, 2);
    assert_int_equal(plot->entry_count, 4);
    assert_string_equal(plot->panels[1].title, "large");

    plot = computed(*state, "{'name': 'f', 'panels': ['case', 'k'], 'for': '!rcd'}", two_cases);
    assert_int_equal(plot->panel_count, 4);
    assert_string_equal(plot->panels[1].title, "small, $k = 4$");
    assert_string_equal(label_of(plot, 1, 0), "ccd");
    assert_string_equal(label_of(plot, 1, 1), "CPM(4)");

    plot = computed(*state, "{'name': 'f', 'panels': ['k', 'case'], 'for': 'cpm'}", two_cases);
    assert_string_equal(plot->panels[1].title, "$k = 1$, large");

    plot = computed(*state,
                    "{'name': 'f', 'panels': [{'for': 'ccd', 'y_scale': 'linear'},"
                    " {'for': 'large cpm', 'title': 'mu = {mu} {x}'}, {'for': 'nothing'}]}",
                    two_cases);
    assert_string_equal(label_of(plot, 0, 1), "large");
    assert_false(plot->panels[0].y.log);
    assert_string_equal(plot->panels[1].title, "mu = 0.1 {x}");
    assert_string_equal(plot->panels[2].remark, "no case or method matches");
}

static void labels_are_numbered_only_within_a_panel(void **state)
{
    const char *cases =
        "[{'methods': ["
        "{'name': 'm', 'id': 'a', 'label': 'M', 'runs': [{'points': [[0, 1]]}]},"
        "{'name': 'm', 'id': 'b', 'label': 'M (2)', 'label_parts': {'pattern': 'M'},"
        " 'runs': [{'points': [[0, 2]]}]}]}]";
    assert_string_equal(label_of(computed(*state, "{'name': 'f'}", cases), 0, 1), "M (2)");
    const char *apart = "{'name': 'f', 'panels': [{'for': 'a'}, {'for': 'b'}]}";
    assert_int_equal(computed(*state, apart, cases)->entry_count, 1);
}

static void the_stamp_covers_only_what_the_panels_hold(void **state)
{
    const char *cases = "[{'id': 'a', 'coordinates': 12, 'methods': [{'name': 'm', 'runs': []}]},"
                        " {'id': 'b', 'coordinates': 34, 'stand_in': 'w1a', 'methods': [{'name': "
                        "'m', 'runs': []}]}]";
    const figure *plot = computed(*state, "{'name': 'f', 'panels': [{'for': 'a'}]}", cases);
    assert_non_null(strstr(plot->made_with, "12"));
    assert_null(strstr(plot->made_with, "34"));
    assert_int_equal(json_array_size(figure_warnings(plot)), 0);
    const json_t *warnings = figure_warnings(computed(*state, "{'name': 'f'}", cases));
    assert_non_null(strstr(json_string_value(json_array_get(warnings, 0)), "missing w1a"));
}

static void a_line_goes_with_each_method_that_it_matches(void **state)
{
    const figure *plot = computed(*state,
                                  "{'name': 'f', 'for': 'small', 'x': 'steps', 'lines': "
                                  "[{'y': 'k / (1 + steps)', 'label': 'bound', 'for': 'cpm'}]}",
                                  two_cases);
    const curve *lines = plot->panels->curves;
    assert_int_equal(plot->panels->curve_count, 6);
    assert_string_equal(label_of(plot, 0, 5), "bound: CPM(4)");
    assert_int_equal(plot->entries[lines[5].entry].owner, lines[2].entry);
    assert_relative(sample_at(&lines[5], 30).y, 4.0 / 31, 1e-15);
}

static void points_are_joined_over_cases_or_a_setting(void **state)
{
    const figure *plot = computed(
        *state, "{'name': 'f', 'type': 'points', 'x': 'n', 'y': 'steps', 'for': 'cpm'}", two_cases);
    assert_string_equal(label_of(plot, 0, 1), "CPM(4)");
    assert_near(sample_at(&plot->panels->curves[1], 100).y, 300, 0);

    plot = computed(*state, "{'name': 'f', 'type': 'points', 'x': 'k', 'y': 'steps', 'for': 'cpm'}",
                    two_cases);
    assert_string_equal(label_of(plot, 0, 1), "CPM(k), case = large");
    assert_near(sample_at(&plot->panels->curves[1], 1).y, 800, 0);
}

/* Best first, the ratios are ccd 1 and 1, CPM(4) 1.5 and 1.5, rcd 1.5 and none, CPM(1) 4 and 4. */
static void a_profile_counts_the_cases_within_each_ratio(void **state)
{
    const curve *lines =
        computed(*state, "{'name': 'f', 'type': 'profile', 'x': 'steps'}", two_cases)
            ->panels->curves;
    assert_near(sample_at(&lines[0], 1).y, 1, 0);
    assert_near(sample_at(&lines[2], 1.5).y, 0, 0);
    assert_near(lines[2].samples[lines[2].count - 1].y, 0.5, 0);
    assert_near(sample_at(&lines[3], 4).y, 0, 0);
    assert_near(lines[3].samples[lines[3].count - 1].y, 1, 0);
}

static void mixed_processors_matter_only_to_seconds(void **state)
{
    const char *cases = "[{'methods': [{'name': 'm', 'runs': ["
                        "{'points': [[0, 1], [1, 0.1]], 'processor': 'Old'},"
                        "{'points': [[0, 1], [2, 0.1]], 'processor': 'New'}]}]}]";
    assert_int_equal(json_array_size(figure_warnings(computed(*state, "{'name': 'f'}", cases))), 0);
    const json_t *warnings =
        figure_warnings(computed(*state, "{'name': 'f', 'x': 'seconds'}", cases));
    assert_non_null(strstr(json_string_value(json_array_get(warnings, 0)), "Old; New"));
}

static void bad_figures_are_refused_with_their_key(void **state)
{
    static const char *const refusals[][2] = {
        {"{'name': 'a', 'x_lable': 'x'}", "did you mean \"x_label\""},
        {"{'name': ''}", "figures[0].name"},
        {"{'name': 'a b'}, {'name': 'A/b'}", "figures[1].name"},
        {"{'name': 'a', 'y': '1 +'}", "figures[0].y"},
        {"{'name': 'a', 'x': 'secnds'}", "figures[0].x: unknown measure \"secnds\"; did you mean"},
        {"{'name': 'a', 'y_range': [0, 1]}", "log axis"},
        {"{'name': 'a', 'x_range': [2, 1]}", "x_range: the low end"},
        {"{'name': 'a', 'band': [0.9, 0.1]}", "band: the lower"},
        {"{'name': 'a', 'panels': ['cases']}", "did you mean \"case\""},
        {"{'name': 'a', 'panels': [{'grid': [1, 1]}]}", "panels[0]"},
        {"{'name': 'a', 'lines': [{'label': 'b'}]}", "lines[0]"},
        {"{'name': 'a', 'notes': [{'misprnt': 'b'}]}", "did you mean \"misprint\""},
        {"{'name': 'a', 'latex': {'a': 1}}", "latex"},
        {"{'name': 'a', 'x_format': '%s'}", "x_format: must be"},
        {"{'name': 'a', 'y_format': '%g`id`'}", "y_format: must be"},
        {"{'name': 'a', 'palette': ['red', 'mauve']}", "palette: \"mauve\""},
        {"{'name': 'a', 'lines': [{'y': '1', 'colour': '#12'}]}", "lines[0].colour"},
        {"{'name': 'a', 'type': 'heatmap', 'x': 'k'}", "swept settings for x and y"},
        {"{'name': 'a', 'script': 'absent.gp'}", "absent.gp"},
    };
    for (size_t r = 0; r < LENGTH(refusals); r++) {
        cdlab_error error;
        const char *spec = pool_format(*state, "{'figures': [%s]}", refusals[r][0]);
        assert_refused(report_check(outline_written(*state, spec, two_cases), &error), &error,
                       refusals[r][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(runs_are_interpolated_and_hold_their_last_value),
        TEST(nothing_is_drawn_past_a_spent_budget),
        TEST(odd_values_leave_a_usable_range),
        TEST(a_diverged_curve_does_not_stretch_the_axis),
        TEST(panels_follow_cases_keys_or_a_list),
        TEST(labels_are_numbered_only_within_a_panel),
        TEST(the_stamp_covers_only_what_the_panels_hold),
        TEST(a_line_goes_with_each_method_that_it_matches),
        TEST(points_are_joined_over_cases_or_a_setting),
        TEST(a_profile_counts_the_cases_within_each_ratio),
        TEST(mixed_processors_matter_only_to_seconds),
        TEST(bad_figures_are_refused_with_their_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
