#include "cli/outcomes.h"
#include "cli/command.h"
#include "report/typeset/caveats.h"
#include "report/typeset/markup.h"
#include "report/typeset/wording.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = 40, MOST_REMARKS = 8, WIDEST = 44 };
enum { STEPS, PASSES, SECONDS, ERROR, COSTS };
enum { MISSING = RUN_OUTCOMES, ENDINGS };

/* The runs of one row. */
typedef struct {
    size_t planned, found, endings[ENDINGS];
    observation *costs[COSTS];
    bool rough;
} tally;

typedef struct {
    cdlab_pool *pool;
    tally row;
    json_t *rows;    /* each is [label, endings, costs], or a case's heading alone */
    json_t *remarks; /* from each distinct sentence to the first method that it is about */
    json_t *told;
    bool any_rough;
} table;

static void note_remark(table *t, const summary_method *method, const char *sentence)
{
    if (remark_is_new(t->pool, t->told, method->plan.label, sentence) &&
        !json_object_get(t->remarks, sentence))
        cdlab_set_text(t->remarks, sentence, markup_plain(t->pool, method->plan.label));
}

static void add_runs(table *t, const summary_case *instance, const summary_method *method)
{
    tally *row = &t->row;
    row->planned += method->plan.repeats;
    row->endings[MISSING] += method->plan.repeats - method->run_count;
    row->rough |= seconds_are_rough(method);
    for (size_t c = 0; c < COSTS; c++)
        summary_weigh_runs(method, instance->plan.instances, row->costs[c] + row->found);
    for (const summary_run *run = method->runs; run < method->runs + method->run_count; run++) {
        const double error = run_last(run, SERIES_ERROR);
        const double costs[COSTS] = {
            run_shown(run, SERIES_STEPS, run_last(run, SERIES_STEPS)),
            run_last(run, SERIES_COLUMNS) / (double)instance->plan.coordinates,
            run_last(run, SERIES_SECONDS), isnan(error) ? INFINITY : error};
        for (size_t c = 0; c < COSTS; c++)
            row->costs[c][row->found].value = costs[c];
        row->found++;
        const char *uncertified = cdlab_get_text(run->facts, "uncertified");
        row->endings[summary_outcome(run)]++;
        note_remark(t, method, uncertified);
        if (summary_outcome(run) == CDLAB_STALLED)
            note_remark(t, method, cdlab_get_text(run->facts, "why_stalled"));
    }
}

static const char *describe_endings(cdlab_pool *pool, const tally *row)
{
    const char *text = "";
    for (size_t e = 0; text && e < ENDINGS; e++) {
        const char *name = e == MISSING ? "broke" : summary_outcome_name(e);
        if (row->planned == 1 && row->endings[e])
            return name;
        if (row->endings[e])
            text = pool_format(pool, "%s%s%zu %s", text, *text ? ", " : "", row->endings[e], name);
    }
    return text;
}

static void end_row(table *t, const char *label)
{
    tally *row = &t->row;
    double m[COSTS] = {0};
    for (size_t c = 0; row->found && c < COSTS; c++)
        m[c] = sample_quantile(row->costs[c], row->found, 0.5);
    const char *counts = isfinite(m[PASSES])
                             ? pool_format(t->pool, "%11.10g %9.4g", m[STEPS], m[PASSES])
                             : pool_format(t->pool, "%11s %9s", "-", "-");
    const char *seconds = pool_format(t->pool, row->rough ? "~%.2g" : "%.3g", m[SECONDS]);
    const char *costs =
        pool_format(t->pool, " %s %9s %9.2g", or_empty(counts), or_empty(seconds), m[ERROR]);
    t->any_rough |= row->rough && row->found;
    row->rough = false;
    json_array_append_new(t->rows,
                          json_pack("[oss]", value_from_text(markup_plain(t->pool, label)),
                                    describe_endings(t->pool, row), row->found ? costs : ""));
    row->planned = row->found = 0;
    memset(row->endings, 0, sizeof row->endings);
}

static void add_each_case(table *t, const summary *results)
{
    for (const summary_case *it = results->cases; it < results->cases + results->case_count; it++) {
        if (results->case_count > 1 && it->method_count)
            json_array_append_new(
                t->rows, json_pack("[o]", value_from_text(markup_plain(t->pool, it->plan.label))));
        for (size_t m = 0; m < it->method_count; m++) {
            add_runs(t, it, &it->methods[m]);
            end_row(t, it->methods[m].plan.label);
        }
    }
}

/* One row for each label, over all cases. Returns how many labels found no room. */
static size_t add_pooled_cases(table *t, const summary *results)
{
    const summary_case *end = results->cases + results->case_count;
    json_t *labels = pool_json(t->pool, json_object()), *seen;
    for (const summary_case *it = results->cases; it < end; it++)
        for (size_t m = 0; m < it->method_count; m++)
            cdlab_set_flag(labels, it->methods[m].plan.label, true);
    const char *label;
    json_object_foreach (labels, label, seen) {
        if (json_array_size(t->rows) == MOST_ROWS)
            break;
        for (const summary_case *it = results->cases; it < end; it++)
            for (size_t m = 0; m < it->method_count; m++)
                if (strcmp(it->methods[m].plan.label, label) == 0)
                    add_runs(t, it, &it->methods[m]);
        end_row(t, label);
    }
    return json_object_size(labels) - json_array_size(t->rows);
}

static const char *cell(const json_t *row, size_t column)
{
    const char *text = json_string_value(json_array_get(row, column));
    return text ? text : "";
}

/* In characters of UTF-8. */
static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += ((unsigned char)*text & 0xc0) != 0x80;
    return width;
}

static void print_rows(const json_t *rows)
{
    int widths[2] = {0};
    const json_t *row;
    size_t r;
    json_array_foreach (rows, r, row)
        for (size_t c = 0; c < 2 && json_array_size(row) > 1; c++)
            widths[c] = (int)fmax(widths[c], fmin(width_of(cell(row, c)), WIDEST));
    json_array_foreach (rows, r, row) {
        fputs(json_array_size(row) > 1 ? "  " : "", stdout);
        print_plain(stdout, cell(row, 0));
        if (json_array_size(row) > 1)
            printf("%*s  %-*s%s", (int)fmax(widths[0] - width_of(cell(row, 0)), 0), "",
                   *cell(row, 2) ? widths[1] : 0, cell(row, 1), cell(row, 2));
        putchar('\n');
    }
}

static void print_remarks(const table *t)
{
    const char *sentence;
    json_t *label;
    size_t shown = 0;
    json_object_foreach (t->remarks, sentence, label)
        if (shown++ < MOST_REMARKS)
            print_plain(stdout, pool_format(t->pool, "%s: %s\n", json_string_value(label),
                                            markup_plain(t->pool, sentence)));
    if (shown > MOST_REMARKS)
        printf("And %zu more such remarks, in summary.json.\n", shown - MOST_REMARKS);
}

void outcomes_print(cdlab_pool *pool, const summary *results)
{
    size_t methods = 0, runs = 0;
    for (const summary_case *it = results->cases; it < results->cases + results->case_count; it++) {
        methods += it->method_count;
        for (size_t m = 0; m < it->method_count; m++)
            runs += it->methods[m].run_count;
    }
    table t = {pool, .rows = pool_json(pool, json_array()),
               .remarks = pool_json(pool, json_object()), .told = pool_json(pool, json_object())};
    for (size_t c = 0; c < COSTS; c++)
        t.row.costs[c] = cdlab_take(pool, runs, sizeof(observation));
    cdlab_error ignored; /* the page has the same table */
    if (!methods || !cdlab_pool_ok(pool, &ignored))
        return;

    const bool pooled = methods > MOST_ROWS;
    size_t left_out = 0;
    if (pooled)
        left_out = add_pooled_cases(&t, results);
    else
        add_each_case(&t, results);
    const char *titles =
        pool_format(pool, " %11s %9s %9s %9s", "Steps", "Passes", "Seconds", "Error");
    json_array_insert_new(t.rows, 0, json_pack("[sss]", "Method", "Ended", titles));
    putchar('\n');
    print_plain(stdout, results->plan.name);
    if (pooled && results->case_count > 1)
        printf(" (medians over the runs on all %zu cases)", results->case_count);
    else if (runs > methods)
        fputs(" (medians over the runs)", stdout);
    puts(":");
    print_rows(t.rows);
    if (left_out)
        printf("  and %zu more methods\n", left_out);
    if (t.any_rough)
        puts("  ~ rough: timed once. To compare seconds, give the spec \"timing\": true.");
    print_remarks(&t);
}
