/* Every recorded point of a spec, as one tidy table. */
#include "base/files.h"
#include "report/tables/parts.h"
#include "report/typeset/markup.h"

#include <string.h>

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
    csv_columns all = {pool_json(pool, json_object()), pool_json(pool, json_object()),
                       pool_json(pool, json_object())};
    json_t *taken =
        pool_json(pool, json_pack("{snsnsnsnsnsnsnsn}", "case", "method", "name", "repeat",
                                  "instance", "ending", "passes", "relative"));
    const char *key;
    json_t *value;
    for (scope at = {results}; scope_next(&at);)
        for (size_t s = 0; at.method && s < at.method->plan.series; s++)
            add_column(pool, all.measures, taken, "measure", at.method->plan.names[s]);
    for (scope at = {results}; scope_next(&at);)
        json_object_foreach (at.method ? (json_t *)at.method->plan.axes : NULL, key, value)
            add_column(pool, all.of_method, taken, "method", key);
    for (scope at = {results}; scope_next(&at);)
        json_object_foreach ((json_t *)at.instance->plan.axes, key, value)
            add_column(pool, all.of_case, taken, "case", key);
    return all;
}

static void write_headings(FILE *out, const char *before, json_t *columns)
{
    const char *key;
    json_t *heading;
    fputs(before, out);
    json_object_foreach (columns, key, heading)
        fill(out, ",%c", json_string_value(heading));
}

/* It reads back exactly. What is not finite is an empty cell. */
static void write_number(FILE *out, double number)
{
    if (!isfinite(number))
        fputc(',', out);
    else if (number == floor(number) && fabs(number) < 1e15)
        fprintf(out, ",%lld", (long long)number);
    else
        fprintf(out, ",%.17g", number);
}

/* A key that is swept elsewhere in the spec is given here too, if it is a setting. */
static void write_settings(cdlab_pool *pool, FILE *out, json_t *columns, const json_t *swept,
                           const json_t *settings)
{
    const char *key;
    json_t *heading;
    json_object_foreach (columns, key, heading) {
        const json_t *value = json_object_get(json_object_get(swept, key) ? swept : settings, key);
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
    const char *ending = summary_outcome(run) == RUN_UNCERTIFIED
                             ? summary_outcome_name(RUN_UNCERTIFIED)
                             : cdlab_ending_name(run->ending);
    for (size_t p = 0; p < run->points; p++) {
        fprintf(out, "%s,%zu,%zu,%s", start, run->repeat, run->draw, ending);
        for (size_t m = 0; m < count; m++)
            write_number(out, places[m] == SIZE_MAX
                                  ? NAN
                                  : run_shown(run, places[m], run_series(run, places[m])[p]));
        write_number(out, columns[p] / (double)instance->plan.coordinates);
        write_number(out, errors[p] / errors[0]);
        fputc('\n', out);
    }
}

static bool write_method(FILE *out, const csv_columns *all, const summary_case *instance,
                         const summary_method *method, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    draft *start = draft_create(pool, error);
    size_t count = 0, *places = cdlab_take(pool, json_object_size(all->measures), sizeof *places);
    if (!start || !cdlab_pool_ok(pool, error))
        return false;
    const char *measure;
    json_t *heading;
    json_object_foreach (all->measures, measure, heading) {
        places[count] = SIZE_MAX;
        for (size_t s = 0; s < method->plan.series; s++)
            places[count] = strcmp(method->plan.names[s], measure) == 0 ? s : places[count];
        count++;
    }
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
