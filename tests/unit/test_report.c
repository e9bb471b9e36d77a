/* What a report writes before gnuplot runs. Like every test, this runs from the top of the tree. */
#include "base/files.h"
#include "report/report.h"
#include "support/fixtures.h"
#include "support/summaries.h"

#include <string.h>

static const char mixed_runs[] = "[{'methods': [{'name': 'm', 'runs': ["
                                 "{'points': [[0, 1], [1, 0.1]], 'processor': 'Old'},"
                                 "{'points': [[0, 1], [3, 0.1]], 'processor': 'New'}]}]}]";

static const report *written(cdlab_pool *pool, const char *out, const char *spec)
{
    cdlab_error error;
    summary *results = summary_written(pool, spec, mixed_runs);
    report *book = report_create(pool, out, ".", 1, NULL);
    results->plan.experiment = "trial";
    report_chapter(book, "trial", json_written(pool, "{'title': 'A <trial>'}"));
    results->plan.name = "a b";
    results->plan.folder = "trial/a b";
    cdlab_set_text(results->plan.document, "command",
                   "cdlab reproduce 'trial/a b' --profile standard");
    assert_ok(report_add(book, results, path_join(pool, out, "trial/a b"), &error), &error);
    assert_ok(report_write_index(book, "cdlab plot", &error), &error);
    return book;
}

static bool file_says(cdlab_pool *pool, const char *out, const char *name, const char *words)
{
    cdlab_error error;
    const char *text = file_read(pool, pool_format(pool, "%s/%s", out, name), NULL, &error);
    assert_ok(text, &error);
    return strstr(text, words);
}

static void mixed_processors_are_reported_wherever_seconds_are_read(void **state)
{
    static const struct {
        const char *spec;
        bool warned;
    } trials[] = {
        {"{'figures': [{'name': 'f'}]}", false},
        {"{'tables': [{'name': 't', 'columns': [{'title': 'c', 'value': 'steps'}]}]}", false},
        {"{'tables': [{'name': 't', 'columns': [{'title': 'c', 'value': 'seconds'}]}]}", true},
        {"{'tables': [{'name': 't'}]}", true},
        {"{'figures': [{'name': 'f', 'type': 'profile', 'x': 'seconds'}]}", true},
    };
    const char *out = scratch_folder(*state);
    for (size_t t = 0; t < LENGTH(trials); t++) {
        const report *book = written(*state, out, trials[t].spec);
        assert_int_equal(json_array_size(report_warnings(book)), trials[t].warned);
        assert_int_equal(file_says(*state, out, "index.html", "Old; New"), trials[t].warned);
    }
    assert_true(file_says(*state, out, "trial/a b/f/variables.gp", "Old; New"));
}

static void the_index_gathers_claims_and_figures(void **state)
{
    const char *out = scratch_folder(*state);
    written(*state, out,
            "{'claims': [{'where': 'Table 1', 'says': 'steps', 'measure': 'steps', 'published': 2,"
            "  'tolerance': 0, 'why': 'Exact.', 'rows': [{}, {'published': 5, 'differs':"
            "  {'reason': 'A slip.', 'expected': 2, 'tolerance': 0}}]}]}");
    assert_true(file_says(*state, out, "index.html", "A &lt;trial&gt;"));
    assert_true(file_says(*state, out, "trial/index.html", "href=\"a%20b/index.html"));
    assert_true(file_says(*state, out, "index.html", "\"trial/a%20b/convergence/convergence.svg"));
    assert_true(file_says(*state, out, "scoreboard.md", "| All 2 claims | 1 | 0 | 1 | 0 | 0 |"));
    assert_true(
        file_says(*state, out, "scoreboard.md", "| 5 | 2 | **differs** (1) |\n\n1. A slip."));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(mixed_processors_are_reported_wherever_seconds_are_read),
        TEST(the_index_gathers_claims_and_figures),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
