#include "support/fixtures.h"
#include "support/summaries.h"

#include "base/files.h"
#include "report/claims/claims.h"
#include "report/tables/table.h"
#include "report/typeset/escape.h"

#include <string.h>

static const table *try_tables(cdlab_pool *pool, const summary *results, size_t *count,
                               cdlab_error *error)
{
    const json_t *claims = claims_judge(pool, results, error);
    assert_ok(claims, error);
    return tables_build(pool, results, claims, false, count, error);
}

static const table *built(cdlab_pool *pool, const char *spec, const char *cases)
{
    cdlab_error error;
    size_t count;
    assert_ok(try_tables(pool, outline_written(pool, spec, cases), &count, &error), &error);
    const table *grid = try_tables(pool, summary_written(pool, spec, cases), &count, &error);
    assert_ok(grid, &error);
    assert_int_equal(count, 1);
    return grid;
}

static const char *file_of(cdlab_pool *pool, const table *grid, const char *extension)
{
    cdlab_error error;
    const char *folder = scratch_folder(pool);
    assert_ok(table_write(grid, folder, &error), &error);
    const char *text =
        file_read(pool, pool_format(pool, "%s/%s.%s", folder, grid->name, extension), NULL, &error);
    assert_ok(text, &error);
    return text;
}

static const char *spec_with(cdlab_pool *pool, const char *keys)
{
    return pool_format(pool,
                       "{'tables': [{'name': 't', %s}], 'claims': [{'id': 'count', 'says': 'it',"
                       "'measure': 'steps', 'holds': 'measured > 1', 'why': 'So.', 'rows': ["
                       "{'for': 'small ccd', 'published': 20.12345}, {'for': 'rcd', 'published': "
                       "'slow'}]}]}",
                       keys);
}

static const char *csv_of(cdlab_pool *pool, const char *keys)
{
    return file_of(pool, built(pool, spec_with(pool, keys), two_cases), "csv");
}

static void check_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("no \"%s\" in:\n%s", part, text);
}

static void numbers_are_readable(void **state)
{
    const struct {
        double value;
        const char *text;
    } examples[] = {{120613, "120613"}, {120319.6, "120320"}, {0.25, "0.2500"},
                    {-0.0, "0"},        {9.99996, "10.00"},   {-1.23456e-7, "-1.235e-7"},
                    {3e17, "3.000e17"}, {0.001, "0.001000"},  {INFINITY, "inf"},
                    {NAN, ""}};
    for (size_t k = 0; k < LENGTH(examples); k++)
        assert_string_equal(number_show(*state, examples[k].value, 4), examples[k].text);
}

static void a_bare_spec_gets_the_cost_table(void **state)
{
    check_contains(file_of(*state, built(*state, "{}", two_cases), "csv"),
                   "Case,Method,Ended,Steps,Passes,Min passes,Max passes,Seconds,Setup seconds,"
                   "Final f - f*\n"
                   "small,ccd,converged,20,4,,,0.02,2,0.0004\n"
                   "small,CPM(1),converged,80,16,,,0.08,,0.0001\n"
                   "small,CPM(4),converged,30,6,,,0.03,,0.0001\n"
                   "small,rcd,\"2 converged, 1 out of budget\",30,6,4,8,0.03,,0.001\n");
    assert_string_equal(csv_of(*state, "'for': 'large ccd'"),
                        "Method,Ended,Steps,Passes,Seconds,Final f - f*\n"
                        "ccd,converged,200,4,0.2,0.0001\n");
    assert_string_equal(file_of(*state, built(*state, "{}", "[{'facts': {'mu': 2}}]"), "csv"),
                        "Case,mu\nthe case,2\n");
}

static void columns_show_values_words_and_published_numbers(void **state)
{
    assert_string_equal(
        csv_of(*state, "'for': 'ccd|rcd', 'columns': [{'claim': 'count'}, {'value': 'order'},"
                       "{'value': 'steps / 3', 'when': 'lowest(converged)', 'otherwise': 'no'},"
                       "{'value': 'n > 50', 'words': ['low', 'high']}, {'value': 'steps[pm]'}]"),
        "Case,Method,Published,order,steps / 3,n > 50,steps[pm]\n"
        "small,ccd,20.12345,natural,6.666666666666667,low,\n"
        "small,rcd,slow,,no,low,\n"
        "large,ccd,,,66.66666666666667,high,\n");
}

static void a_row_can_stand_for_a_case(void **state)
{
    assert_string_equal(csv_of(*state, "'rows': 'cases', 'columns': [{'value': 'mu'}, {'value': "
                                       "'rate'}, {'value': 'steps[k=4]'}]"),
                        "Case,mu,rate,steps[k=4]\nsmall,0.5,,30\nlarge,0.1,3,300\n");
    assert_string_equal(
        csv_of(*state, "'rows': 'cases', 'for': 'k=1', 'columns': [{'value': 'steps'}]"),
        "Case,steps\nsmall,80\nlarge,800\n");
    assert_string_equal(csv_of(*state, "'for': 'removed', 'columns': [{'value': 'steps'}]"),
                        "Method,steps\n");
}

static void markdown_is_aligned_and_says_how_it_was_made(void **state)
{
    const char *spec =
        spec_with(*state, "'where': 'Table 1', 'title': 'A *b*', 'for': 'small !cpm',"
                          "'notes': ['Plain.', {'misprint': 'x|y'}],"
                          "'columns': [{'title': 'μ', 'value': '-mu', 'digits': 2}]");
    assert_string_equal(file_of(*state, built(*state, spec, two_cases), "md"),
                        "### A \\*b\\* (Table 1)\n\n"
                        "| Method |    μ |\n"
                        "|--------|-----:|\n"
                        "| ccd    | -9.0 |\n"
                        "| rcd    | -0.5 |\n\n"
                        "Made with: n = 10; 3 repeats.\n\n"
                        "Plain.\n\nMisprint: x\\|y\n");
}

static void a_column_has_one_number_format(void **state)
{
    static const char *const examples[][3] = {{"steps", "20", "200"},
                                              {"steps / 8", "2.5", "25.0"},
                                              {"steps / 30", "0.6667", "6.6667"},
                                              {"steps / 4e4", "5.000e-4", "5.000e-3"},
                                              {"(steps / 30)^10", "1.734e-2", "1.734e8"}};
    for (size_t k = 0; k < LENGTH(examples); k++) {
        const char *keys =
            pool_format(*state, "'for': 'ccd', 'columns': [{'value': '%s'}]", examples[k][0]);
        const table *grid = built(*state, spec_with(*state, keys), two_cases);
        assert_string_equal(table_at(grid, 1, 2).text, examples[k][1]);
        assert_string_equal(table_at(grid, 2, 2).text, examples[k][2]);
    }
}

static void a_published_value_that_differs_is_marked(void **state)
{
    const table *grid =
        built(*state,
              "{'tables': [{'name': 't', 'for': 'ccd', 'columns': [{'claim': 'n'}]}],"
              " 'claims': [{'id': 'n', 'says': 'it', 'measure': 'steps', 'within': 1,"
              "  'why': 'So.', 'rows': [{'for': 'small ccd', 'published': 20},"
              "  {'for': 'large ccd', 'published': 150}]}]}",
              two_cases);
    check_contains(file_of(*state, grid, "md"), " 20 |\n| large | ccd    |      150≠ |");
    check_contains(file_of(*state, grid, "tex"), "differs from the published value");
}

static void latex_has_no_advice_and_no_stamp(void **state)
{
    const table *grid =
        built(*state, "{}",
              "[{'methods': [{'name': 'a', 'runs': [{'points': [[0, 1]], 'ending': 'stalled',"
              " 'facts': {'why_stalled': 'Try more.', 'uncertified': 'Try less.'}}]}]}]");
    check_contains(file_of(*state, grid, "md"), "Try more.");
    assert_null(strstr(file_of(*state, grid, "tex"), "Try"));
    assert_null(strstr(file_of(*state, grid, "tex"), "Made with"));
}

static void a_stand_in_and_missing_runs_are_said(void **state)
{
    const table *grid =
        built(*state, "{}",
              "[{'kind': 'logistic', 'rows': 270, 'stand_in': 'heart', 'methods':"
              "[{'name': '<a>', 'repeats': 3, 'runs': [{'points': [[0, 2e-9]]}]}]}]");
    const char *said = "generated stand-in for heart; data 270 × 10; 1 repeat, some runs missing";
    check_contains(file_of(*state, grid, "md"), said);
    check_contains(file_of(*state, grid, "md"), "1 converged, 2 missing");
    check_contains(file_of(*state, grid, "tex"), "in place of the missing heart");
    check_contains(file_of(*state, grid, "tex"), "$2.00 \\times 10^{-9}$");

    cdlab_error error;
    draft *page = draft_create(*state, &error);
    table_write_html(*state, grid, page->stream);
    check_contains(draft_text(page), "<td>&lt;a&gt;</td>");
    check_contains(draft_text(page), ">2.00×10<sup>−9</sup></span></td>");
}

static void bad_tables_are_refused_by_key(void **state)
{
    static const char *const faults[][2] = {
        {"'colums': []", "tables[0]: unknown key \"colums\"; did you mean \"columns\""},
        {"'rows': 'case'", "tables[0].rows: unknown value"},
        {"'for': '='", "tables[0].for: selector"},
        {"'columns': [{'title': 'a'}]", "tables[0].columns[0]: needs either"},
        {"'columns': [{'claim': 'cuont'}]", "claim: unknown id \"cuont\"; did you mean \"count\""},
        {"'columns': [{'value': 'mu', 'digits': 0}]", "columns[0].digits: must be"},
        {"'columns': [{'value': 'mu', 'words': [1]}]", "columns[0].words: must be"},
        {"'columns': [{'value': 'mu', 'when': '('}]", "columns[0].when: character 2"},
        {"'columns': [{'value': 'steps[cpm]'}]", "columns[0].value: [cpm] is ambiguous"},
        {"'rows': 'cases', 'columns': [{'value': 'steps'}]",
         "needs a method here, as in steps[ccd]"},
        {"'rows': 'cases', 'columns': [{'claim': 'count'}]", "both 20.12345 and slow match"},
        {"'title': 'a'}, {'name': 't'", "tables[1].name: tables[0] is \"t\" too"},
        {"'title': 'a'}, {'name': '../t'", "tables[1].name: must be a file name"}};
    cdlab_error error;
    size_t count;
    for (size_t k = 0; k < LENGTH(faults); k++) {
        const summary *outline =
            outline_written(*state, spec_with(*state, faults[k][0]), two_cases);
        assert_refused(try_tables(*state, outline, &count, &error), &error, faults[k][1]);
    }
    const char *spec = spec_with(*state, "'columns': [{'value': 'secnds'}]");
    assert_refused(try_tables(*state, summary_written(*state, spec, two_cases), &count, &error),
                   &error, "tables[0].columns[0].value: unknown name \"secnds\"; did you mean");
}

static void text_stays_text_in_every_format(void **state)
{
    const struct {
        void (*escape)(FILE *, const char *);
        const char *text, *escaped;
    } examples[] = {
        {escape_html, "<a href=\"x\">'&", "&lt;a href=&quot;x&quot;&gt;&#39;&amp;"},
        {escape_url, "a b/é#?:.pdf", "a%20b/%C3%A9%23%3F%3A.pdf"},
        {escape_csv, "=1+2", "'=1+2"},
        {escape_csv, " @a, \"b\"\n", "\"' @a, \"\"b\"\" \""},
        {escape_csv, "-x", "'-x"},
        {escape_markdown, "- a_b _c_ `d` <i> 1 < 2 |", "\\- a_b \\_c\\_ \\`d\\` \\<i> 1 < 2 \\|"},
        {escape_markdown, "1. [a](b)", "1\\. \\[a\\](b)"},
        {escape_gnuplot, "`a` @b \"\\\n", "\"\\140a\\140 \\100b \\\"\\134 \""},
        {escape_latex, "5% a_b--c<", "5\\% a\\_b-{}-c\\textless{}"},
        {escape_latex, "é ρ² 中\xff\xc3", "\\'{e} $\\rho$${}^{2}$ {[U+4E2D]}{[U+FFFD]}{[U+FFFD]}"},
    };
    for (size_t k = 0; k < LENGTH(examples); k++) {
        cdlab_error error;
        draft *out = draft_create(*state, &error);
        examples[k].escape(out->stream, examples[k].text);
        assert_string_equal(draft_text(out), examples[k].escaped);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(numbers_are_readable),
        TEST(a_bare_spec_gets_the_cost_table),
        TEST(columns_show_values_words_and_published_numbers),
        TEST(a_row_can_stand_for_a_case),
        TEST(markdown_is_aligned_and_says_how_it_was_made),
        TEST(a_column_has_one_number_format),
        TEST(a_published_value_that_differs_is_marked),
        TEST(latex_has_no_advice_and_no_stamp),
        TEST(a_stand_in_and_missing_runs_are_said),
        TEST(bad_tables_are_refused_by_key),
        TEST(text_stays_text_in_every_format),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
