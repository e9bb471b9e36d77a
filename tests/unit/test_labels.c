#include "support/summaries.h"

#include "plan/labels.h"
#include "report/typeset/labels.h"
#include "spec/expression.h"

static const char cases[] =
    "[{'label': 'ridge = 1e-7', 'label_parts': {'pattern': '', 'added': {'ridge': 1e-7}}, "
    "'methods': ["
    "  {'name': 'a', 'label': 'GD, mu = 1e-7, k = 4 (best of 3)', 'axes': {'step': 0.500000001},"
    "   'label_parts': {'pattern': 'GD', 'added': {'mu': 1e-7, 'k': 4}}},"
    "  {'name': 'a', 'label': 'SCD(inf), step = 0.123456789', 'settings': {'t': 'inf'},"
    "   'axes': {'step': 0.123456789},"
    "   'label_parts': {'pattern': 'SCD({t})', 'added': {'step': 0.123456789}}},"
    "  {'name': 'a', 'label': 'k = 1e-7', 'settings': {'k': 1e-7},"
    "   'label_parts': {'pattern': 'k = {k}', 'usual': 'A'}},"
    "  {'name': 'a', 'label': 'Ours, mu = 2',"
    "   'label_parts': {'pattern': 'Ours', 'usual': 'A', 'added': {}, 'telling': {'mu': 2}}},"
    "  {'name': 'a', 'label': 'Old, mu = exact, step = 0.50000002', 'settings': {'mu': 'exact'},"
    "   'axes': {'step': 0.50000002}}]}]";

static void the_settings_in_a_label_are_set_as_mathematics(void **state)
{
    static const char *const examples[][2] = {
        {"GD, mu = 1e-7, k = 4 (best of 3)", "GD, $\\mu = 1e-7$, $k = 4$ (best of 3)"},
        {"Ours, mu = 2", "Ours, $\\mu = 2$"},
        {"ridge = 1e-7", "ridge = $1e-7$"},
        {"SCD(inf), step = 0.123456789", "SCD($inf$), step = 0.1235"}};
    const summary *results = summary_written(*state, "{}", cases);
    for (size_t e = 0; e < LENGTH(examples); e++)
        assert_string_equal(label_typeset(results, examples[e][0]), examples[e][1]);
}

static void what_the_spec_spells_out_stays(void **state)
{
    const summary *results = summary_written(*state, "{}", cases);
    assert_string_equal(label_typeset(results, "k = 1e-7"), "k = 1e-7");
    assert_string_equal(label_typeset(results, "A title, k = 4"), "A title, k = 4");
}

static void a_plan_without_parts_has_them_recovered(void **state)
{
    assert_string_equal(
        label_typeset(summary_written(*state, "{}", cases), "Old, mu = exact, step = 0.50000002"),
        "Old, $\\mu$ = exact, step = 0.50000002");
}

static void only_the_braces_of_a_setting_are_filled(void **state)
{
    assert_string_equal(label_fill(*state, "$x_{{k}}$ {k}{j} }{", json_written(*state, "{'k': 4}")),
                        "$x_{4}$ 4{j} }{");
}

static bool reads_gap(cdlab_pool *pool, const char *spec)
{
    return spec_reads(json_written(pool, spec), "duality_gap");
}

static void a_title_is_no_expression(void **state)
{
    assert_false(reads_gap(*state, "{'figures': [{'title': 'duality_gap', 'y': 'duality_gaps'}]}"));
    assert_true(
        reads_gap(*state, "{'figures': [{'panels': [{'lines': [{'y': '2 * duality_gap'}]}]}]}"));
    assert_true(reads_gap(*state, "{'tables': [{'columns': [{'when': 'duality_gap[gd] > 0'}]}]}"));
    assert_true(reads_gap(*state, "{'claims': [{'rows': [{'measure': 'peak(duality_gap)'}]}]}"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_settings_in_a_label_are_set_as_mathematics),
        TEST(what_the_spec_spells_out_stays),
        TEST(a_plan_without_parts_has_them_recovered),
        TEST(only_the_braces_of_a_setting_are_filled),
        TEST(a_title_is_no_expression),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
