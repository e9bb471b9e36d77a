#include "report/claims/published.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "formats/csv/table.h"
#include "plan/inputs.h"
#include "report/typeset/wording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const cdlab_parameter curves_parameters[] = {
    {"file", CDLAB_TEXT, NULL, "a CSV file beside the spec, with the columns panel, curve, x, y"},
    {"credit", CDLAB_TEXT, "null", "whose curves they are, and how they were read"},
    {"x", CDLAB_TEXT, "\"passes\"", "what the file's x is, as an expression"},
    {"panels", CDLAB_OBJECT, "null", "a selector for each panel whose name is not one"},
    {"names", CDLAB_OBJECT, "null", "a selector for each curve whose name is not one"},
    {"skip", CDLAB_INTEGER, "null", "lines to pass over at the top of the file", 0, 1e6},
    {"delimiter", CDLAB_TEXT, "null", "the character between fields; \" \" for any blanks"},
    {"decimal", CDLAB_WORD, "null", "the decimal mark", .words = ".|,"},
    {0},
};

/* ---- The file ------------------------------------------------------------------------------- */

enum { PANEL, CURVE, X, Y, COLUMNS };
static const char *const column_names[COLUMNS] = {"panel", "curve", "x", "y"};

/* They may come in any order, and a plot of one panel needs no `panel`. */
static bool find_columns(const csv_table *table, const csv_column *columns[COLUMNS])
{
    const char *line = table->layout.header ? table->layout.header : table->layout.body;
    for (size_t c = 0; c < COLUMNS; c++) {
        bool twice = false;
        columns[c] = csv_column_named(table, column_names[c], &twice);
        if (twice)
            return refuse(table->file, line, "has two columns \"%s\"", column_names[c]), false;
        if (!columns[c] && c != PANEL)
            return refuse(table->file, line, "no column \"%s\"; the header must be panel,curve,x,y",
                          column_names[c]),
                   false;
    }
    return true;
}

/* The member of `parent` with this name, which is made if it is new. NULL if it is not UTF-8. */
static json_t *member(cdlab_pool *pool, json_t *parent, span name, json_t *(*make)(void))
{
    const char *key = pool_format(pool, "%.*s", (int)span_length(name), name.start);
    if (key && !json_object_get(parent, key))
        json_object_set_new(parent, key, make());
    return json_object_get(parent, key);
}

static bool add_point(const csv_table *table, const csv_column *columns[COLUMNS], json_t *panels)
{
    const reading *file = table->file;
    const span name = columns[CURVE]->field;
    for (size_t c = CURVE; c < COLUMNS; c++) {
        if (!span_length(columns[c]->field))
            return refuse(file, name.start, "has no %s", column_names[c]);
        if (c != CURVE && isnan(columns[c]->number))
            return csv_refuse_number(table, columns[c], "");
    }
    const span panel_name = columns[PANEL] ? columns[PANEL]->field : span_of("");
    json_t *panel = member(file->scratch, panels, panel_name, json_object);
    json_t *numbers = member(file->scratch, panel, name, json_array);
    if (!numbers)
        return cdlab_pool_ok(file->scratch, file->error) &&
               refuse(file, name.start, "is not UTF-8");
    json_array_append_new(numbers, json_real(columns[X]->number));
    json_array_append_new(numbers, json_real(columns[Y]->number));
    return true;
}

/* {panel: {curve: [x, y, x, y, ...]}}, in the order in which the file first names them. */
static json_t *read_points(cdlab_pool *pool, const spec_plan *plan, const json_t *keys,
                           cdlab_error *error)
{
    const char *name = cdlab_get_text(keys, "file"), *path = input_path(pool, plan, name);
    const char *text = input_text(pool, plan, name, error);
    json_t *panels = pool_json(pool, json_object());
    cdlab_source unshown = {.facts = pool_json(pool, json_object())};
    if (!text || !cdlab_pool_ok(pool, error))
        return NULL;
    const reading file = {path, text, text + strlen(text), keys, pool, pool, &unshown, error};
    if (!strpbrk(text, "0123456789"))
        return refuse(&file, NULL, "has no points"), NULL;
    csv_table table;
    const csv_column *columns[COLUMNS] = {0};
    if (!csv_table_open(&file, &table) || !find_columns(&table, columns))
        return NULL;
    for (const char *at = table.layout.body; *at;) {
        const char *row = at;
        if (!csv_split_row(&table, &at))
            return NULL;
        if (!add_point(&table, columns, panels))
            return csv_explain_row(&table, row), NULL;
    }
    return panels;
}

/* ---- Selectors for its names ---------------------------------------------------------------- */

/* A misspelt name would leave the right one to stand as its own selector. */
static bool check_mapping(const json_t *keys, const char *key, const json_t *known,
                          cdlab_error *error)
{
    const char *name, *other;
    json_t *value;
    json_object_foreach (json_object_get(keys, key), name, value) {
        if (!json_is_string(value))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "%s: \"%s\" must map to a selector", key,
                              name);
        if (json_object_get(known, name))
            continue;
        spelling guess = {.typed = name};
        json_object_foreach ((json_t *)known, other, value)
            spelling_offer(&guess, other);
        spelling_refuse(&guess, "name in the file", error);
        return cdlab_blame(error, "%s", key);
    }
    return true;
}

/* A legend has GD where the spec has gd. */
static const char *as_in_spec(const summary *results, const char *name)
{
    const char *found = name;
    for (size_t c = 0; c < results->case_count; c++) {
        const summary_case *instance = &results->cases[c];
        for (size_t m = 0; m < instance->method_count; m++) {
            const char *words[] = {instance->plan.id, instance->methods[m].plan.name,
                                   instance->methods[m].plan.id};
            for (size_t k = 0; k < LENGTH(words); k++) {
                if (words[k] && strcmp(words[k], name) == 0)
                    return name;
                if (words[k] && strcasecmp(words[k], name) == 0)
                    found = words[k];
            }
        }
    }
    return found;
}

static const char *mapped(const summary *results, const json_t *keys, const char *key,
                          const char *name)
{
    const char *text = cdlab_get_text(json_object_get(keys, key), name);
    return text ? text : as_in_spec(results, name);
}

typedef struct {
    double x, y;
    size_t line;
} listed_point;

static int left_to_right(const void *a, const void *b)
{
    const listed_point *p = a, *q = b;
    return p->x != q->x ? (p->x > q->x) - (p->x < q->x) : (p->line > q->line) - (p->line < q->line);
}

/* Points that were clicked on a plot come in any order. */
static bool fill_curve(cdlab_pool *pool, const summary *results, const json_t *keys,
                       const char *scope_text, const json_t *numbers, published_curve *curve,
                       cdlab_error *error)
{
    curve->points = json_array_size(numbers) / 2;
    double *x = cdlab_vector(pool, curve->points), *y = cdlab_vector(pool, curve->points);
    listed_point *listed = cdlab_take(pool, curve->points, sizeof *listed);
    const char *text = texts_joined(pool, or_empty(scope_text), " ",
                                    mapped(results, keys, "panels", curve->panel));
    text = texts_joined(pool, text, " ", mapped(results, keys, "names", curve->name));
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t p = 0; p < curve->points; p++)
        listed[p] = (listed_point){json_real_value(json_array_get(numbers, 2 * p)),
                                   json_real_value(json_array_get(numbers, 2 * p + 1)), p};
    qsort(listed, curve->points, sizeof *listed, left_to_right);
    for (size_t p = 0; p < curve->points; p++) {
        x[p] = listed[p].x;
        y[p] = listed[p].y;
    }
    curve->x = x;
    curve->y = y;
    curve->chosen = selector_parse(pool, text, error);
    return curve->chosen ||
           cdlab_blame(error, "names: map \"%s\" of the panel \"%s\"", curve->name, curve->panel);
}

static bool fill_curves(cdlab_pool *pool, const summary *results, const json_t *keys,
                        const char *scope_text, json_t *panels, published_curves *all,
                        cdlab_error *error)
{
    const char *panel, *name;
    json_t *names = pool_json(pool, json_object()), *members, *numbers;
    json_object_foreach (panels, panel, members) {
        json_object_update(names, members);
        all->count += json_object_size(members);
    }
    published_curve *next = cdlab_take(pool, all->count, sizeof *next);
    all->curves = next;
    if (!cdlab_pool_ok(pool, error) || !check_mapping(keys, "panels", panels, error) ||
        !check_mapping(keys, "names", names, error))
        return false;
    json_object_foreach (panels, panel, members) {
        json_object_foreach (members, name, numbers) {
            *next = (published_curve){panel, name};
            if (!fill_curve(pool, results, keys, scope_text, numbers, next++, error))
                return false;
        }
    }
    return true;
}

const published_curves *published_read(cdlab_pool *pool, const summary *results,
                                       const json_t *curves, const char *scope_text,
                                       cdlab_error *error)
{
    const json_t *keys = parameters_resolve(pool, curves_parameters, NULL, curves, error);
    published_curves *all = cdlab_take(pool, 1, sizeof *all);
    if (!keys || !cdlab_pool_ok(pool, error))
        return NULL;
    all->credit = cdlab_get_text(keys, "credit");
    all->x = expression_parse(pool, cdlab_get_text(keys, "x"), error);
    if (!all->x) {
        cdlab_blame(error, "x");
        return NULL;
    }
    json_t *panels = read_points(pool, &results->plan, keys, error);
    if (!panels) {
        cdlab_blame(error, "file");
        return NULL;
    }
    return fill_curves(pool, results, keys, scope_text, panels, all, error) ? all : NULL;
}

const published_curves *published_find(cdlab_pool *pool, const summary *results,
                                       const json_t *id_or_object, cdlab_error *error)
{
    if (!json_is_string(id_or_object))
        return published_read(pool, results, id_or_object, NULL, error);
    spelling guess = {.typed = json_string_value(id_or_object)};
    size_t k;
    json_t *item;
    json_array_foreach (json_object_get(results->plan.spec, "claims"), k, item) {
        const json_t *curves = json_object_get(item, "curves");
        if (curves && cdlab_text_is(item, "id", guess.typed))
            return published_read(pool, results, curves, cdlab_get_text(item, "for"), error);
        if (curves && cdlab_get_text(item, "id"))
            spelling_offer(&guess, cdlab_get_text(item, "id"));
    }
    spelling_refuse(&guess, "claim with curves", error);
    return NULL;
}
