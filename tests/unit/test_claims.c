#include "support/summaries.h"

#include "report/claims/claims.h"

#include <string.h>

static const char *spec_with(cdlab_pool *pool, const char *keys, const char *more)
{
    return pool_format(pool, "{'claims': [{'says': 'it', 'why': 'Because.', %s}] %s}", keys, more);
}

static const json_t *judged(cdlab_pool *pool, const summary *results)
{
    cdlab_error error;
    const json_t *entries = claims_judge(pool, results, &error);
    assert_ok(entries, &error);
    return entries;
}

static void check_entry(const json_t *entry, const char *verdict, const char *reason)
{
    const char *given = cdlab_get_text(entry, "reason");
    if (!cdlab_text_is(entry, "verdict", verdict) || !strstr(given, reason))
        fail_msg("%s (%s), not %s (%s)", cdlab_get_text(entry, "verdict"), given, verdict, reason);
}

/* The outline must pass too: none of these is a reason to refuse a spec. */
static const json_t *check_on(cdlab_pool *pool, const char *cases, const char *spec,
                              const char *verdict, const char *reason)
{
    judged(pool, outline_written(pool, spec, cases));
    const json_t *entry = json_array_get(judged(pool, summary_written(pool, spec, cases)), 0);
    check_entry(entry, verdict, reason);
    return entry;
}

static const json_t *check(cdlab_pool *pool, const char *keys, const char *verdict,
                           const char *reason)
{
    return check_on(pool, two_cases, spec_with(pool, keys, ""), verdict, reason);
}

static void each_form_of_check_passes_and_fails(void **state)
{
    static const char *const examples[][3] = {
        {"'published': 21, 'tolerance': 0.05", "reproduced", "within 5% of 21. Because."},
        {"'published': 21, 'tolerance': 0.04", "failed", "20 fails the check (within 4% of 21)"},
        {"'published': 20, 'tolerance': 0", "reproduced", "exactly 20"},
        {"'published': 22, 'within': 2", "reproduced", "within 2 of 22"},
        {"'published': 22, 'within': 1.9", "failed", "within 1.9 of 22"},
        {"'published': 30, 'holds': 'measured < published'", "reproduced", "measured < published"},
        {"'published': 'fewest', 'holds': 'measured < steps[rcd]'", "reproduced", "Because."},
        {"'published': 40, 'tolerance': 0.6", "reproduced", ""},
        {"'published': 40, 'tolerance': 0.6, 'evidence': 'number'", "failed", "a factor of two"},
        {"'holds': 'measured > 20'", "failed", "measured > 20"},
        {"'published': 9, 'within': 1, 'differs': {'reason': 'A misprint.', 'expected': 19, "
         "'within': 1}",
         "differs", "A misprint. No cause has been shown. Checked instead: within 1 of 19."},
        {"'published': 9, 'within': 1, 'differs': {'reason': 'No.', 'holds': 'measured < "
         "published'}",
         "failed", "and ours"},
        {"'published': 20, 'within': 1, 'differs': {'reason': 'No.', 'holds': 'measured > 0'}",
         "reproduced", "Because."}};
    for (size_t k = 0; k < LENGTH(examples); k++)
        check(*state,
              pool_format(*state, "'for': 'small ccd', 'measure': 'steps', %s", examples[k][0]),
              examples[k][1], examples[k][2]);
}

static void nan_passes_no_check(void **state)
{
    static const char *const checks[] = {"'published': 1, 'within': 1e300",
                                         "'holds': 'measured < 1'", "'holds': '!(measured < 1)'",
                                         "'holds': '!finite(measured)'"};
    for (size_t k = 0; k < LENGTH(checks); k++) {
        const json_t *entry =
            check(*state, pool_format(*state, "'measure': 'log(-steps)', %s", checks[k]), "failed",
                  "not a number");
        assert_true(json_is_null(json_object_get(entry, "measured")));
    }
}

static void the_worst_match_is_shown(void **state)
{
    static const char *const examples[][3] = {
        {"'holds': 'measured > 1'", "reproduced", "CPM(4) on small"},
        {"'holds': 'measured < 900'", "reproduced", "CPM(1) on large"},
        {"'holds': 'measured < 100'", "failed", "CPM(1) on large"},
        {"'holds': 'measured > 50', 'mostly': true", "reproduced", "CPM(1) on small"},
        {"'holds': 'measured > 100', 'mostly': true", "failed", "CPM(1) on small"},
        {"'published': 700, 'tolerance': 1", "reproduced", "CPM(4) on small"},
        {"'holds': 'measured > 50', 'differs': {'reason': 'No.', 'holds': 'measured == 30'}",
         "differs", "CPM(4) on small"}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        const char *keys =
            pool_format(*state, "'for': 'cpm', 'measure': 'steps', %s", examples[k][0]);
        assert_string_equal(cdlab_get_text(check(*state, keys, examples[k][1], ""), "for"),
                            examples[k][2]);
    }
}

static void rows_override_the_claim_and_name_themselves(void **state)
{
    const char *spec = spec_with(*state,
                                 "'id': 'n', 'where': 'Table 1', 'measure': 'steps', 'tolerance': "
                                 "0.1, 'rows': [{'for': 'small ccd', 'published': 21},"
                                 "{'for': 'cpm k=4', 'holds': 'measured > 50'},"
                                 "{'for': 'large', 'measure': 'rate', 'published': 3}]",
                                 "");
    const json_t *entries = judged(*state, summary_written(*state, spec, two_cases));
    json_object_del(json_array_get(entries, 0), "resolution");
    const json_t *expected = json_written(
        *state, "{'experiment': null, 'spec': 'example', 'id': 'n', 'where': 'Table 1',"
                " 'inferred': false, 'evidence': 'number',"
                " 'says': 'it: ccd on small', 'selector': 'small ccd', 'for': 'ccd on small',"
                " 'measure': 'steps', 'published': 21, 'measured': 20, 'verdict': 'reproduced',"
                " 'reason': 'Check: within 10% of 21. Because.'}");
    assert_true(json_equal(json_array_get(entries, 0), expected));
    check_entry(json_array_get(entries, 1), "failed", "30 fails");
    assert_string_equal(cdlab_get_text(json_array_get(entries, 1), "says"), "it: cpm k=4");
    assert_string_equal(cdlab_get_text(json_array_get(entries, 2), "says"), "it: large");
}

static const char troubled[] =
    "[{'id': 'real', 'methods': [{'name': 'a', 'runs': [{'points': [[0, 1], [5, 0]]}]},"
    "  {'name': 'twice', 'runs': [{'points': [[0, 1]]}]},"
    "  {'name': 'twice', 'edited': true, 'runs': [{'points': [[0, 1]]}]},"
    "  {'name': 'broke', 'repeats': 2, 'runs': [{'points': [[0, 1], [5, 0]]}]},"
    "  {'name': 'gone', 'repeats': 1}]},"
    " {'id': 'fake', 'stand_in': 'w1a', 'methods': [{'name': 'a', 'runs': [{'points': [[0, "
    "1]]}]}]}]";

static void only_what_a_claim_reads_can_put_it_out_of_reach(void **state)
{
    static const char *const examples[][4] = {
        {"real a", "steps", "reproduced", ""},
        {"real", "5 * optimum", "reproduced", ""},
        {"twice", "steps + 5", "not run", "edited"},
        {"twice", "steps", "failed", "0 fails"},
        {"a", "steps + 1", "failed", "6 fails"},
        {"real a", "steps[twice]", "not run", "edited"},
        {"real a", "steps[removed]", "not run", "the spec was edited, and nothing matches"},
        {"removed", "steps", "not run", "the spec was edited"},
        {"a", "steps", "not run", "w1a is missing, so a generated one stood in; `make data`"},
        {"broke", "steps", "failed", "missing"},
        {"gone", "steps", "failed", "missing"},
        {"real a", "optimun", "failed", "measure: unknown name \"optimun\"; did you mean"}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        const char *keys =
            pool_format(*state, "'for': '%s', 'measure': '%s', 'holds': 'measured == 5'",
                        examples[k][0], examples[k][1]);
        check_on(*state, troubled, spec_with(*state, keys, ""), examples[k][2], examples[k][3]);
    }
}

static void another_profile_is_not_run_but_still_measured(void **state)
{
    const json_t *entry = check(
        *state, "'for': 'rcd', 'measure': 'steps', 'holds': 'measured < 1', 'profiles': ['paper']",
        "not run", "needs the paper profile; this is standard");
    assert_near(cdlab_get_number(entry, "measured"), 30, 0);
    check(*state, "'measure': 'steps', 'holds': 'measured < 1', 'profiles': ['paper', 'standard']",
          "failed", "");
}

static void a_selector_that_misses_never_passes(void **state)
{
    static const char *const misses[] = {"'for': 'pm', 'measure': 'steps'",
                                         "'measure': 'first(steps, error < error[pm])'"};
    for (size_t k = 0; k < LENGTH(misses); k++) {
        const char *keys = pool_format(*state, "%s, 'holds': 'measured > 1'", misses[k]);
        check(*state, keys, "failed", "nothing matches \"pm\"");
        const json_t *entry =
            check_on(*state, two_cases, spec_with(*state, keys, ", 'pinned': 'x'"), "not run", "");
        assert_string_equal(cdlab_get_text(entry, "reason"), "nothing matches \"pm\"");
    }
}

static void a_selector_that_falls_on_something_else_is_no_failure(void **state)
{
    static const char *const examples[][3] = {{"large ccd", "rcd", "not run"},
                                              {"large ccd", "k=4", "not run"},
                                              {"large ccd", "small rcd", "failed"},
                                              {"large ccd", "cpm k=4", "failed"},
                                              {"large k=1", "k=4", "failed"}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        const char *keys =
            pool_format(*state, "'for': '%s', 'measure': 'steps[%s]', 'holds': 'measured < 1'",
                        examples[k][0], examples[k][1]);
        check(*state, keys, "failed", "");
        check_on(*state, two_cases, spec_with(*state, keys, ", 'pinned': 'x'"), examples[k][2], "");
    }
}

static void a_shipped_spec_fails_where_a_copy_is_not_run(void **state)
{
    static const char *const examples[][3] = {{troubled, "real a", "not those pinned"},
                                              {two_cases, "pm", "nothing matches"}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        const char *keys = pool_format(
            *state, "'for': '%s', 'measure': 'steps', 'holds': 'measured == 5'", examples[k][1]);
        summary *results =
            summary_written(*state, spec_with(*state, keys, ", 'pinned': 'x'"), examples[k][0]);
        results->plan.as_shipped = true;
        check_entry(json_array_get(judged(*state, results), 0), "failed", examples[k][2]);
        results->plan.as_shipped = false;
        check_entry(json_array_get(judged(*state, results), 0), k ? "not run" : "reproduced", "");
    }
}

static void a_difference_that_vanishes_is_news(void **state)
{
    static const char *const examples[][2] = {{"", "reproduced"}, {", 'cause': 'proof'", "failed"}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        const char *keys =
            pool_format(*state,
                        "'for': 'small ccd', 'measure': 'steps', 'published': 20, 'within': 1, "
                        "'differs': {'reason': 'No.', 'holds': 'measured > 0' %s}",
                        examples[k][0]);
        assert_true(
            cdlab_get_flag(check(*state, keys, examples[k][1], "now agrees"), "now_agrees"));
    }
}

static void the_clock_may_go_either_way(void **state)
{
    const char *keys =
        "'id': 'it', 'for': 'small ccd', 'measure': 'steps', 'holds': 'measured < 99', "
        "'differs': {'reason': 'No.', 'holds': 'measured > 0', 'cause': 'timing', 'shown_by': "
        "'it'}";
    assert_false(cdlab_get_flag(check(*state, keys, "reproduced", ""), "now_agrees"));
}

static void a_theorem_shows_the_slack_of_its_tightest_match(void **state)
{
    const json_t *entry = check(*state,
                                "'for': 'ccd', 'measure': 'steps', 'evidence': 'theorem', "
                                "'holds': 'measured <= 1000'",
                                "reproduced", "a slack of 5 times");
    assert_near(cdlab_get_number(entry, "slack"), 5, 0);
}

static void mistakes_that_show_in_the_outline_are_warned_of(void **state)
{
    static const char *const examples[][3] = {
        {"cdd", "steps", "claims[0].for: \"cdd\" matches nothing; did you mean \"ccd\"?"},
        {"ccd n=7", "steps", "\"ccd n=7\" matches nothing"},
        {"ccd|smal", "steps", "\"smal\" in \"ccd|smal\" matches nothing"},
        {"ccd", "stpes", "claims[0].measure: unknown name \"stpes\"; did you mean \"steps\"?"},
        {"ccd", "2 * mean(optimun)", "did you mean \"optimum\"?"},
        {"ccd", "case.nothing_like_it", "unknown name"},
        {"ccd", "steps[pm]", "claims[0].measure: \"pm\" matches nothing"},
        {"small ccd", "optimum + case.rows + setup_seconds + n + below + passes[rcd]", NULL}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        const char *keys =
            pool_format(*state, "'for': '%s', 'measure': '%s', 'holds': 'measured > 1'",
                        examples[k][0], examples[k][1]);
        const summary *outline = outline_written(*state, spec_with(*state, keys, ""), two_cases);
        judged(*state, outline);
        assert_int_equal(json_array_size(outline->plan.warnings), examples[k][2] != NULL);
        const char *warning = json_string_value(json_array_get(outline->plan.warnings, 0));
        if (warning && !strstr(warning, examples[k][2]))
            fail_msg("%s", warning);
    }
}

static void settings_inside_a_loss_or_a_penalty_are_the_cases_own(void **state)
{
    const char *cases = "[{'settings': {'loss': {'name': 'huber', 'delta': 0.5}, 'penalty': "
                        "{'name': 'elastic-net', 'lasso': {'of_max': 0.25}}}}]";
    const char *keys = "'for': 'loss=huber delta=0.5 penalty.name=elastic-net of_max=0.25', "
                       "'measure': 'delta + loss.delta + of_max + case.penalty.lasso.of_max', "
                       "'published': 1.5, 'within': 0";
    check_on(*state, cases, spec_with(*state, keys, ""), "reproduced", "");
}

static void a_pick_rule_with_settings_goes_by_its_name(void **state)
{
    const char *cases = "[{'methods': [{'name': 'cd', 'settings': {'pick': {'name': 'importance'}},"
                        " 'runs': [{'points': [[0, 1], [10, 0.1]]}]}]}]";
    const char *keys = "'for': 'pick=importance', 'measure': 'steps', 'published': 10, 'within': 0";
    check_on(*state, cases, spec_with(*state, keys, ""), "reproduced", "");
}

static void bad_claims_are_refused_before_anything_runs(void **state)
{
    static const char *const faults[][2] = {
        {"'published': 1", "claims[0]: needs exactly one check"},
        {"'published': 1, 'within': 1, 'tolerance': 1", "exactly one check"},
        {"'published': 'few', 'within': 1", "claims[0].published: must be a number"},
        {"'published': 1, 'tolerence': 1", "did you mean \"tolerance\""},
        {"'published': 1, 'within': -1", "claims[0].within: must be a number of at least 0"},
        {"'holds': '1 < 2'", "claims[0].holds: must be a condition on \"measured\""},
        {"'holds': 'abs(measured) >= 0'", "checks nothing"},
        {"'holds': 'measured > 1 || measured < 2'", "checks nothing"},
        {"'holds': 'measured < published'", "no number here"},
        {"'holds': 'measured <'", "claims[0].holds: character 11"},
        {"'holds': 'measured < steps[cpm]'", "claims[0].holds: [cpm] is ambiguous"},
        {"'holds': 'measured', 'for': 'k='", "claims[0].for: selector"},
        {"'holds': 'measured', 'profiles': ['papr']", "did you mean \"paper\""},
        {"'holds': 'measured', 'profiles': []", "never be checked"},
        {"'holds': 'measured', 'differs': {'reason': 'No.'}", "claims[0].differs: needs exactly"},
        {"'holds': 'measured', 'differs': {'reason': 'No.', 'within': 1}", "differs.expected"},
        {"'holds': 'measured', 'differs': {'reason': 'No.', 'cause': 'switch'}",
         "differs.shown_by: missing"},
        {"'holds': 'measured', 'differs': {'reason': 'No.', 'shown_by': 'x'}", "unknown id"},
        {"'published': 0, 'draws': 'plausible'", "other than 0"},
        {"'published': 1, 'within': 1, 'noise': 0.1", "need \"draws\""},
        {"'holds': 'measured', 'rows': []", "claims[0].rows: is empty"},
        {"'holds': 'measured', 'rows': [{}, 3]", "claims[0].rows[1]: must be an object"},
        {"'holds': 'measured', 'rows': [{'why': null}]", "claims[0].rows[0].why: missing"},
        {"'holds': 'measured', 'rows': [{'why': ' '}]", "why: missing"},
        {"'holds': 'measured', 'rows': [{'rows': []}]", "a row cannot have rows"},
        {"'holds': 'measured', 'rows': [{'measure': '2 * 3'}]", "reads no result"},
        {"'holds': 'measured', 'rows': [{'measure': 'steps[cpm]'}]", "rows[0].measure: [cpm] is"}};
    for (size_t k = 0; k < LENGTH(faults); k++) {
        cdlab_error error;
        const char *keys = pool_format(*state, "'measure': 'steps', %s", faults[k][0]);
        const summary *outline = outline_written(*state, spec_with(*state, keys, ""), two_cases);
        assert_refused(claims_judge(*state, outline, &error), &error, faults[k][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_form_of_check_passes_and_fails),
        TEST(nan_passes_no_check),
        TEST(the_worst_match_is_shown),
        TEST(rows_override_the_claim_and_name_themselves),
        TEST(only_what_a_claim_reads_can_put_it_out_of_reach),
        TEST(another_profile_is_not_run_but_still_measured),
        TEST(a_selector_that_misses_never_passes),
        TEST(a_selector_that_falls_on_something_else_is_no_failure),
        TEST(a_shipped_spec_fails_where_a_copy_is_not_run),
        TEST(a_difference_that_vanishes_is_news),
        TEST(the_clock_may_go_either_way),
        TEST(a_theorem_shows_the_slack_of_its_tightest_match),
        TEST(mistakes_that_show_in_the_outline_are_warned_of),
        TEST(settings_inside_a_loss_or_a_penalty_are_the_cases_own),
        TEST(a_pick_rule_with_settings_goes_by_its_name),
        TEST(bad_claims_are_refused_before_anything_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
