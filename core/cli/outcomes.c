/* The table that ends `cdlab run`. */
#include "cli/run.h"
#include "report/expressions/expression.h"
#include "report/typeset/caveats.h"
#include "report/typeset/markup.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = 40, MOST_REMARKS = 8, WIDEST = 80 };
enum { STEPS, PASSES, SECONDS, ERROR, COSTS };

/* The runs of one row. */
typedef struct {
    size_t planned, found, endings[RUN_OUTCOMES];
    bool rough;
} tally;

typedef struct {
    const char *label;
    const char *endings, *costs; /* NULL for a case's heading */
} line;

typedef struct {
    cdlab_pool *pool;
    tally row;
    observation *costs[COSTS]; /* of its runs */
    size_t count;
    line lines[1 + 2 * MOST_ROWS]; /* the titles, and the rows, each of which may have a heading */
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
    row->endings[RUN_MISSING] += method->plan.repeats - method->run_count;
    row->rough |= seconds_are_rough(method);
    for (size_t c = 0; c < COSTS; c++)
        summary_weigh_runs(method, instance->plan.instances, t->costs[c] + row->found);
    for (const summary_run *run = method->runs; run < method->runs + method->run_count; run++) {
        const double error = run_last(run, SERIES_ERROR);
        const double costs[COSTS] = {
            run_shown(run, SERIES_STEPS, run_last(run, SERIES_STEPS)),
            run_last(run, SERIES_COLUMNS) / (double)instance->plan.coordinates,
            run_last(run, SERIES_SECONDS), isnan(error) ? INFINITY : error};
        for (size_t c = 0; c < COSTS; c++)
            t->costs[c][row->found].value = costs[c];
        row->found++;
        row->endings[summary_outcome(run)]++;
        note_remark(t, method, cdlab_get_text(run->facts, "uncertified"));
        if (summary_outcome(run) == CDLAB_STALLED)
            note_remark(t, method, cdlab_get_text(run->facts, "why_stalled"));
    }
}

static void end_row(table *t, const char *label)
{
    tally *row = &t->row;
    double m[COSTS] = {0};
    for (size_t c = 0; row->found && c < COSTS; c++)
        m[c] = sample_quantile(t->costs[c], row->found, 0.5);
    const char *counts = isfinite(m[PASSES])
                             ? pool_format(t->pool, "%11.10g %9.4g", m[STEPS], m[PASSES])
                             : pool_format(t->pool, "%11s %9s", "-", "-");
    const char *seconds = pool_format(t->pool, row->rough ? "~%.2g" : "%.3g", m[SECONDS]);
    const char *costs = pool_format(t->pool, " %s %9s %9.2g", counts, seconds, m[ERROR]);
    const char *endings = endings_in_words(t->pool, row->endings, "broke", row->planned == 1);
    t->lines[t->count++] = (line){label, endings, row->found ? costs : ""};
    t->any_rough |= row->rough && row->found;
    *row = (tally){0};
}

static void add_each_case(table *t, const summary *results)
{
    for (const summary_case *it = results->cases; it < results->cases + results->case_count; it++) {
        if (results->case_count > 1 && it->method_count)
            t->lines[t->count++] = (line){it->plan.label};
        for (size_t m = 0; m < it->method_count; m++) {
            add_runs(t, it, &it->methods[m]);
            end_row(t, it->methods[m].plan.label);
        }
    }
}

/* One row for each label, over all cases. Returns how many labels there are. */
static size_t add_pooled_cases(table *t, const summary *results)
{
    json_t *labels = pool_object(t->pool);
    for (scope at = {results}; scope_next(&at);)
        cdlab_set_flag(labels, at.method ? at.method->plan.label : NULL, true);
    for (member label = {labels}; t->count <= MOST_ROWS && member_next(&label);) {
        for (scope at = {results}; scope_next(&at);)
            if (at.method && strcmp(at.method->plan.label, label.key) == 0)
                add_runs(t, at.instance, at.method);
        end_row(t, label.key);
    }
    return json_object_size(labels);
}

static void print_lines(table *t)
{
    int labels = 0, endings = 0;
    for (line *it = t->lines; it < t->lines + t->count; it++) {
        it->label = markup_plain(t->pool, it->label);
        if (it->endings) {
            labels = (int)fmax(labels, fmin(text_width(it->label), WIDEST));
            endings = (int)fmax(endings, fmin(text_width(it->endings), WIDEST));
        }
    }
    for (const line *it = t->lines; it < t->lines + t->count; it++) {
        const int padding = (int)fmax(labels - text_width(it->label), 0);
        if (it->endings)
            say("  %s%*s  %-*s%s\n", it->label, padding, "", *it->costs ? endings : 0, it->endings,
                it->costs);
        else
            say("%s\n", it->label);
    }
}

static void print_remarks(const table *t)
{
    const size_t count = json_object_size(t->remarks);
    for (member it = {t->remarks}; member_next(&it) && it.index < MOST_REMARKS;)
        say("%s: %s\n", it.text, markup_plain(t->pool, it.key));
    if (count > MOST_REMARKS)
        printf("And %zu more such remarks, in summary.json.\n", count - MOST_REMARKS);
}

void outcomes_print(const summary *results)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    size_t methods = 0, runs = 0;
    for (const summary_case *it = results->cases; it < results->cases + results->case_count; it++) {
        methods += it->method_count;
        for (size_t m = 0; m < it->method_count; m++)
            runs += it->methods[m].run_count;
    }
    table t = {pool, .remarks = pool_object(pool), .told = pool_object(pool)};
    for (size_t c = 0; c < COSTS; c++)
        t.costs[c] = cdlab_take(pool, runs, sizeof(observation));
    if (!methods || !pool_is_ok(pool)) /* the page has the same table */
        return;

    t.lines[t.count++] = (line){"Method", "Ended", "       Steps    Passes   Seconds     Error"};
    const bool pooled = methods > MOST_ROWS;
    const size_t labels = pooled ? add_pooled_cases(&t, results) : 0;
    if (!pooled)
        add_each_case(&t, results);
    if (pooled && results->case_count > 1)
        say("\n%s (medians over the runs on all %zu cases):\n", results->plan.name,
            results->case_count);
    else
        say("\n%s%s:\n", results->plan.name, runs > methods ? " (medians over the runs)" : "");
    print_lines(&t);
    if (labels > MOST_ROWS)
        printf("  and %zu more methods\n", labels - MOST_ROWS);
    if (t.any_rough)
        puts("  ~ rough: timed once. To compare seconds, give the spec \"timing\": true.");
    print_remarks(&t);
}
