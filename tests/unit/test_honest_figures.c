/* What a figure must not hide: how runs ended, which method is which, and where a bound lies. */
#include "report/figures/figure.h"
#include "support/summaries.h"

#include <string.h>

static figure *computed(cdlab_pool *pool, const char *keys, const char *cases)
{
    cdlab_error error;
    const json_t *item = json_written(pool, pool_format(pool, "{'name': 'f', %s}", keys));
    figure *plot =
        figure_compute(pool, summary_written(pool, "{}", cases), item, FIGURE_OF_SPEC, &error);
    assert_ok(plot, &error);
    return plot;
}

static const char *label_of(const figure *plot, size_t c)
{
    return plot->entries[plot->panels->curves[c].entry].label;
}

static const char endings[] =
    "[{'methods': ["
    " {'name': 'fine', 'stop': {'below': 0.01}, 'runs': [{'points': [[0, 1], [50, 0.01]]}]},"
    " {'name': 'spent', 'stop': {'below': 0.01},"
    "  'runs': [{'points': [[0, 1], [5, 0.4], [10, 0.2]], 'ending': 'budget'}]},"
    " {'name': 'wild', 'runs': [{'points': [[0, 1], [2, 1e9]], 'ending': 'diverged'}]},"
    " {'name': 'timed', 'stop': {'below': 0},"
    "  'runs': [{'points': [[0, 1], [10, 0.3]], 'ending': 'budget'}]}]}]";

static void a_run_that_fell_short_has_no_cost(void **state)
{
    static const struct {
        const char *y;
        flaw flaws[4];
    } examples[] = {
        {"steps", {FLAW_NONE, FLAW_SHORT, FLAW_DIVERGED, FLAW_NONE}},
        {"2 * median(passes) + 1", {FLAW_NONE, FLAW_SHORT, FLAW_DIVERGED, FLAW_NONE}},
        {"error", {FLAW_NONE, FLAW_NONE, FLAW_DIVERGED, FLAW_NONE}},
        {"seconds / steps", {FLAW_NONE, FLAW_NONE, FLAW_DIVERGED, FLAW_NONE}},
        {"first(steps, error < 0.25)", {FLAW_NONE, FLAW_NONE, FLAW_DIVERGED, FLAW_SHORT}}};
    for (size_t e = 0; e < 2 * LENGTH(examples); e++) {
        const char *keys = pool_format(*state, "'type': '%s', 'x': '1', 'y': '%s'",
                                       e % 2 ? "box" : "points", examples[e / 2].y);
        const curve *lines = computed(*state, keys, endings)->panels->curves;
        for (size_t c = 0; c < 4; c++) {
            assert_int_equal(lines[c].samples->flaw, examples[e / 2].flaws[c]);
            assert_int_equal(isinf(lines[c].samples->y) != 0,
                             examples[e / 2].flaws[c] != FLAW_NONE);
        }
    }
}

static void a_profile_counts_a_condition_that_was_met_within_the_budget(void **state)
{
    const figure *plot =
        computed(*state, "'type': 'profile', 'x': 'first(steps, error < 0.25)'", endings);
    assert_string_equal(label_of(plot, 0), "spent");
    assert_string_equal(label_of(computed(*state, "'type': 'profile'", endings), 0), "fine");
}

/* The first is the better on each draw, but the second has two runs on the easy one. */
static void draws_weigh_equally(void **state)
{
    const char *cases =
        "[{'facts': [{'a': 1}, {'a': 2}], 'methods': ["
        " {'name': 'z', 'runs': [{'points': [[0, 1], [27, 0.1]]}, {'points': [[0, 1], [53, "
        "0.1]]}]},"
        " {'name': 'a', 'runs': [{'points': [[0, 1], [32, 0.1]]}, {'points': [[0, 1], [73, 0.1]]},"
        "                        {'points': [[0, 1], [38, 0.1]]}]}]}]";
    assert_string_equal(label_of(computed(*state, "'type': 'profile'", cases), 0), "z");
    const curve *lines =
        computed(*state, "'type': 'points', 'x': '1', 'y': 'steps', 'band': 'stderr'", cases)
            ->panels->curves;
    assert_relative(lines[1].samples->y, 54, 1e-12);
    assert_relative(lines[0].samples->high, 40 + 13, 1e-12);
}

static void methods_with_one_label_stay_apart(void **state)
{
    const char *cases =
        "[{'methods': ["
        " {'name': 'a', 'label': 'Ours', 'settings': {'k': 1}, 'runs': [{'points': [[0, 1], [1, "
        "0.1]]}]},"
        " {'name': 'a', 'label': 'Ours', 'settings': {'k': 8}, 'runs': [{'points': [[0, 1], [2, "
        "0.1]]}]},"
        " {'name': 'b', 'label': 'Ours', 'runs': [{'points': [[0, 1], [3, 0.1]]}]}]}]";
    static const char *const keys[] = {"'type': 'curves'", "'type': 'profile'", "'type': 'box'",
                                       "'type': 'points', 'x': '1'"};
    for (size_t k = 0; k < LENGTH(keys); k++) {
        const figure *plot = computed(*state, keys[k], cases);
        assert_int_equal(plot->entry_count, 3);
        assert_string_equal(label_of(plot, 1), "Ours, method = a, k = 8");
    }
    const char *renamed = "'for': 'small cpm', 'styles': [{'label': 'Ours'}]";
    assert_string_equal(label_of(computed(*state, renamed, two_cases), 1), "Ours, k = 4");
}

static void the_setting_along_x_leaves_the_label(void **state)
{
    static const char *const examples[][2] = {{"$k = {k}$", "Usual"},
                                              {"Ours, $k = {k}$", "Ours"},
                                              {"Ours ($k = {k}$), tuned", "Ours, tuned"},
                                              {"Ours({k})", "Ours(k)"},
                                              {"$j = 1, k = {k}$", "Usual"}};
    for (size_t e = 0; e < LENGTH(examples); e++) {
        const char *cases = pool_format(
            *state,
            "[{'methods': [{'name': 'm', 'label_parts': {'pattern': '%s', 'usual': 'Usual'},"
            " 'settings': {'k': 1}, 'runs': [{'points': [[0, 1]]}]}]}]",
            examples[e][0]);
        assert_string_equal(label_of(computed(*state, "'type': 'points', 'x': 'k'", cases), 0),
                            examples[e][1]);
    }
}

static void a_label_shows_the_methods_own_setting(void **state)
{
    const char *cases = "[{'axes': {'k': 9}, 'methods': [{'name': 'm', 'settings': {'k': 1},"
                        " 'label_parts': {'pattern': 'M({k})'}, 'runs': [{'points': [[0, 1]]}]}]}]";
    assert_string_equal(label_of(computed(*state, "'x': 'steps'", cases), 0), "M(1)");
}

/* Two keys are swept. Whether x is one of them or a fact of both, a line follows only one. */
static void a_line_of_points_follows_one_sweep(void **state)
{
    const char *cases = "";
    for (int k = 0; k < 6; k++)
        cases = pool_format(
            *state,
            "%s%s{'settings': {'n': %d, 'shift': %d}, 'axes': {'n': %d, 'shift': %d},"
            " 'facts': {'kappa': %d}, 'methods': [{'name': 'm', 'runs': [{'points': [[0, 1]]}]}]}",
            cases, k ? "," : "", k / 2, k % 2, k / 2, k % 2, k);
    cases = pool_format(*state, "[%s]", cases);
    static const char *const examples[][2] = {
        {"n", "m, shift = 1"}, {"kappa", "m, shift = 1"}, {"shift", "m, n = 1"}};
    for (size_t e = 0; e < LENGTH(examples); e++) {
        const char *keys = pool_format(*state, "'type': 'points', 'x': '%s'", examples[e][0]);
        assert_string_equal(label_of(computed(*state, keys, cases), 1), examples[e][1]);
    }
}

static void every_point_has_a_place(void **state)
{
    const char *cases =
        "[{'methods': ["
        " {'name': 'm', 'settings': {'t': 0, 'pick': 'a'}, 'runs': [{'points': [[0, 1]]}]},"
        " {'name': 'm', 'settings': {'t': 2, 'pick': 'b'}, 'runs': [{'points': [[0, 2]]}]},"
        " {'name': 'm', 'settings': {'t': 'inf', 'pick': 'c'}, 'runs': [{'points': [[0, 3]]}]},"
        " {'name': 'plain', 'runs': [{'points': [[0, 4]]}]}]}]";
    static const char *const axes[] = {"'x': 't'", "'x': 't', 'x_scale': 'log'", "'x': 'pick'"};
    for (size_t a = 0; a < LENGTH(axes); a++) {
        const panel *frame =
            computed(*state, pool_format(*state, "'type': 'points', %s", axes[a]), cases)->panels;
        assert_int_equal(frame->curve_count, 2);
        assert_int_equal(frame->curves->count, 3);
        assert_true(frame->curves[1].level);
        for (size_t s = 0; s < 3; s++) {
            assert_true(panel_contains(frame, &frame->curves->samples[s]));
            assert_near(frame->curves->samples[s].y, (double)s + 1, 0);
        }
    }
    const char *each = "'type': 'points', 'centre': 'each', 'x': 'n', 'for': 'rcd'";
    assert_int_equal(computed(*state, each, two_cases)->panels->curves->count, 3);
}

static void a_bound_is_in_sight_and_drawn_once(void **state)
{
    const figure *plot = computed(
        *state, "'for': 'small', 'x': 'steps', 'lines': [{'y': '1e12 * 0.9^steps'}]", two_cases);
    const curve *bound = &plot->panels->curves[4];
    assert_int_equal(plot->panels->curve_count, 5);
    assert_true(plot->entries[bound->entry].owner == NO_ENTRY);
    assert_near(bound->samples[bound->count - 1].x, 80, 0);
    assert_true(plot->panels->y.high > 1e12);

    plot = computed(*state, "'for': 'small ccd', 'y_range': [0.1, 10], 'lines': [{'y': '100'}]",
                    two_cases);
    assert_string_equal(plot->panels->remark, "off the axes: 100");
}

static void a_bound_does_not_stall_when_runs_end(void **state)
{
    const char *keys =
        "'for': 'rcd', 'x': 'steps', 'centre': 'mean', 'lines': [{'y': '0.5^steps'}]";
    const curve *bound = &computed(*state, keys, two_cases)->panels->curves[1];
    for (const sample *s = bound->samples; s < bound->samples + bound->count; s++)
        if (s->x <= 20)
            assert_relative(s->y, pow(0.5, s->x), 1e-12);
        else
            assert_true(isnan(s->y));
}

static void a_median_bound_is_not_held_after_a_run_ends(void **state)
{
    const char *cases = "[{'methods': [{'name': 'm', 'runs': [{'points': [[0, 1], [2, 0.1]]},"
                        " {'points': [[0, 1], [2, 0.5], [8, 0.1]]}]}]}]";
    const curve *bound =
        &computed(*state, "'x': 'steps', 'lines': [{'y': '0.5^steps'}]", cases)->panels->curves[1];
    assert_relative(bound->samples[1].y, pow(0.5, 2), 1e-12);
    assert_true(isnan(bound->samples[2].y));
}

static void a_relative_target_or_a_gap_can_be_missed_too(void **state)
{
    static const char *const targets[] = {"relative", "gap"};
    for (size_t t = 0; t < LENGTH(targets); t++) {
        const char *cases =
            pool_format(*state,
                        "[{'methods': [{'name': 'm', 'stop': {'%s': 0.01},"
                        " 'runs': [{'points': [[0, 1], [5, 0.4]], 'ending': 'budget'}]}]}]",
                        targets[t]);
        assert_int_equal(computed(*state, "'type': 'box'", cases)->panels->curves->samples->flaw,
                         FLAW_SHORT);
    }
}

static void an_anchored_line_meets_its_curve(void **state)
{
    const char *keys =
        "'for': 'small ccd', 'x': 'steps', 'lines': [{'y': '1 / steps', 'anchor': 10}]";
    const sample *line = computed(*state, keys, two_cases)->panels->curves[1].samples;
    assert_relative(line[1].y, 0.04, 1e-12);
    assert_relative(line[2].y, 0.02, 1e-12);
}

static void a_heat_map_has_a_panel_for_each_method_and_one_scale(void **state)
{
    const figure *plot = computed(
        *state, "'type': 'heatmap', 'x': 'n', 'y': 'k', 'value': 'steps', 'for': 'cpm'", two_cases);
    const sample *cell = &plot->panels->curves->samples[3];
    assert_int_equal(plot->panel_count, 1);
    assert_true(cell->x == 2 && cell->y == 2 && cell->low == 300);
    assert_relative(plot->value.high, 800, 1e-12);

    plot = computed(*state, "'type': 'heatmap', 'x': 'n', 'y': 'mu', 'for': 'cpm'", two_cases);
    assert_int_equal(plot->panel_count, 2);
    assert_string_equal(plot->panels[1].title, "CPM(4)");
}

static void a_box_has_the_quartiles_and_the_range(void **state)
{
    const sample *box = computed(*state, "'type': 'box', 'y': 'steps', 'for': 'rcd'", two_cases)
                            ->panels->curves->samples;
    assert_true(box[0].y == 30 && box[0].low == 25 && box[0].high == 35);
    assert_true(box[1].low == 20 && box[1].high == 40);
}

static void an_overlay_shows_our_curves_and_spreads_a_bundle(void **state)
{
    figure *plot = computed(
        *state, "'for': 'small ccd', 'x': 'steps', 'x_range': [0, 200], 'y_range': [1e-4, 1]",
        two_cases);
    panel *frame = plot->panels;
    assert_false(frame->x.log);
    frame->published = &(published_curves){NULL};
    frame->curves[1] = frame->curves[0];
    frame->curves[1].published = true;
    frame->curve_count++;
    ranges_fit(plot);
    assert_true(frame->x.log);
    assert_near(frame->x.low, 10, 0);
    assert_near(frame->y.high, 4, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_run_that_fell_short_has_no_cost),
        TEST(a_profile_counts_a_condition_that_was_met_within_the_budget),
        TEST(draws_weigh_equally),
        TEST(methods_with_one_label_stay_apart),
        TEST(the_setting_along_x_leaves_the_label),
        TEST(a_label_shows_the_methods_own_setting),
        TEST(a_line_of_points_follows_one_sweep),
        TEST(every_point_has_a_place),
        TEST(a_bound_is_in_sight_and_drawn_once),
        TEST(a_bound_does_not_stall_when_runs_end),
        TEST(a_median_bound_is_not_held_after_a_run_ends),
        TEST(a_relative_target_or_a_gap_can_be_missed_too),
        TEST(an_anchored_line_meets_its_curve),
        TEST(a_heat_map_has_a_panel_for_each_method_and_one_scale),
        TEST(an_overlay_shows_our_curves_and_spreads_a_bundle),
        TEST(a_box_has_the_quartiles_and_the_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
