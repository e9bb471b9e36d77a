/* Every recorded point of a spec, as one tidy table. */
#include "base/files.h"
#include "report/tables/parts.h"
#include "report/typeset/markup.h"

/* Each maps the keys or measures that have a column to that column's heading. */
typedef struct {
    json_t *of_case, *of_method, *measures;
} csv_columns;

const char *curves_csv_name(const summary *results)
{
    const json_t *tables = json_object_get(results->plan.spec, "tables");
    for (size_t t = 0; t < json_array_size(tables); t++)
        if (cdlab_text_is(json_array_get(tables, t), "name", "curves"))
            return "all-curves.csv";
    return "curves.csv";
}

/* A heading that is taken gets `prefix`: a case and a method may both sweep mu. */
static void add_column(cdlab_pool *pool, json_t *columns, json_t *taken, const char *prefix,
                       const char *key)
{
    if (json_object_get(columns, key))
        return;
    const char *heading =
        json_object_get(taken, key) ? pool_format(pool, "%s_%s", prefix, key) : key;
    cdlab_set_text(columns, key, heading);
    json_object_set_new(taken, heading, json_null());
}

static csv_columns find_columns(cdlab_pool *pool, const summary *results)
{
    csv_columns all = {pool_object(pool), pool_object(pool), pool_object(pool)};
    json_t *taken =
        pool_json(pool, json_pack("{snsnsnsnsnsnsnsn}", "case", "method", "name", "repeat",
                                  "instance", "ending", "passes", "relative"));
    for (scope at = {results}; scope_next(&at);)
        for (size_t s = 0; at.method && s < at.method->plan.series; s++)
            add_column(pool, all.measures, taken, "measure", at.method->plan.names[s]);
    for (scope at = {results}; scope_next(&at);)
        for (member it = {at.method ? at.method->plan.axes : NULL}; member_next(&it);)
            add_column(pool, all.of_method, taken, "method", it.key);
    for (scope at = {results}; scope_next(&at);)
        for (member it = {at.instance->plan.axes}; member_next(&it);)
            add_column(pool, all.of_case, taken, "case", it.key);
    return all;
}

static void write_headings(FILE *out, const char *before, json_t *columns)
{
    fputs(before, out);
    for (member heading = {columns}; member_next(&heading);)
        fill(out, ",%c", heading.text);
}

/* A key that is swept elsewhere in the spec is given here too, if it is a setting. */
static void write_settings(cdlab_pool *pool, FILE *out, json_t *columns, const json_t *swept,
                           const json_t *settings)
{
    for (member it = {columns}; member_next(&it);) {
        const json_t *value =
            json_object_get(json_object_get(swept, it.key) ? swept : settings, it.key);
        if (json_is_number(value))
            fprintf(out, ",%.15g", json_number_value(value));
        else
            fill(out, ",%c", value ? value_show(pool, value) : "");
    }
}

/* `places` has the method's series for each measure, or SIZE_MAX. */
static void write_run(FILE *out, const char *start, const summary_case *instance,
                      const summary_run *run, const size_t *places, size_t count)
{
    const double *errors = run_series(run, SERIES_ERROR);
    const double *columns = run_series(run, SERIES_COLUMNS);
    const char *ending =
        summary_outcome(run) == RUN_UNCERTIFIED ? "uncertified" : cdlab_ending_name(run->ending);
    for (size_t p = 0; p < run->points; p++) {
        fprintf(out, "%s,%zu,%zu,%s", start, run->repeat, run->draw, ending);
        for (const size_t *s = places; s < places + count; s++) {
            const double value = *s == SIZE_MAX ? NAN : run_series(run, *s)[p];
            number_write(out, ",", run_shown(run, *s, value), "");
        }
        number_write(out, ",", columns[p] / (double)instance->plan.coordinates, "");
        number_write(out, ",", errors[p] / errors[0], "");
        fputc('\n', out);
    }
}

static bool write_method(FILE *out, const csv_columns *all, const summary_case *instance,
                         const summary_method *method, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    draft *start = draft_create(pool, error);
    const size_t count = json_object_size(all->measures);
    size_t *places = cdlab_take(pool, count, sizeof *places);
    if (!start || !cdlab_pool_ok(pool, error))
        return false;
    for (member measure = {all->measures}; member_next(&measure);)
        places[measure.index] = name_index(method->plan.names, method->plan.series, measure.key);
    fill(start->stream, "%c,%c,%c", markup_plain(pool, instance->plan.label),
         markup_plain(pool, method->plan.label), method->plan.name);
    write_settings(pool, start->stream, all->of_case, instance->plan.axes, instance->plan.settings);
    write_settings(pool, start->stream, all->of_method, method->plan.axes, method->plan.settings);
    for (size_t r = 0; r < method->run_count && draft_text(start); r++)
        write_run(out, draft_text(start), instance, &method->runs[r], places, count);
    return cdlab_pool_ok(pool, error);
}

bool curves_csv_write(const summary *results, const char *folder, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const csv_columns all = find_columns(pool, results);
    const char *path = path_join(pool, folder, curves_csv_name(results));
    new_file file;
    if (!cdlab_pool_ok(pool, error) || !file_begin(&file, path, error))
        return false;
    write_headings(file.stream, "case,method,name", all.of_case);
    write_headings(file.stream, "", all.of_method);
    write_headings(file.stream, ",repeat,instance,ending", all.measures);
    fputs(",passes,relative\n", file.stream);
    bool ok = true;
    for (scope at = {results}; ok && scope_next(&at);)
        ok = !at.method || write_method(file.stream, &all, at.instance, at.method, error);
    return file_finish(&file, ok, error);
}
