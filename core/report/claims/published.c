#include "report/claims/published.h"
#include "formats/csv/table.h"
#include "plan/planned.h"
#include "plan/selection.h"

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
    const char *line = table->header ? table->header : table->body;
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
static json_t *member_named(cdlab_pool *pool, json_t *parent, span name, json_t *(*make)(void))
{
    return value_member(parent, pool_format(pool, "%.*s", (int)span_length(name), name.start),
                        make);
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
    json_t *panel = member_named(file->scratch, panels, panel_name, json_object);
    json_t *numbers = member_named(file->scratch, panel, name, json_array);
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
    json_t *panels = pool_object(pool);
    cdlab_source unshown = {.facts = pool_object(pool)};
    if (!text || !cdlab_pool_ok(pool, error))
        return NULL;
    const reading file = {path, text, text + strlen(text), keys, pool, pool, &unshown, error};
    if (!strpbrk(text, "0123456789"))
        return refuse(&file, NULL, "has no points"), NULL;
    csv_table table;
    const csv_column *columns[COLUMNS] = {0};
    if (!csv_table_open(&file, &table) || !find_columns(&table, columns))
        return NULL;
    for (const char *at = table.body; *at;) {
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
    for (member it = members_at(keys, key); member_next(&it);) {
        if (!it.text)
            return bad_input(error, "%s: \"%s\" must map to a selector", key, it.key);
        if (!key_is_known(known, it.key, "name in the file", error))
            return cdlab_blame(error, "%s", key);
    }
    return true;
}

/* The selector that `mapping` gives a name, or else the name. A legend has GD where the spec has
 * gd. */
static const char *selector_for(const summary *results, const json_t *mapping, const char *name)
{
    const json_t *words = places_by(&results->plan, NULL);
    if (json_object_get(mapping, name))
        return cdlab_get_text(mapping, name);
    for (member word = {json_object_get(words, name) ? NULL : words}; member_next(&word);)
        if (strcasecmp(word.key, name) == 0)
            return word.key;
    return name;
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
static void take_points(cdlab_pool *pool, const json_t *numbers, published_curve *curve)
{
    const size_t count = json_array_size(numbers) / 2;
    listed_point *listed = cdlab_take(pool, count, sizeof *listed);
    double *x = cdlab_vector(pool, count), *y = cdlab_vector(pool, count);
    if (!pool_is_ok(pool))
        return;
    for (size_t p = 0; p < count; p++)
        listed[p] = (listed_point){json_real_value(json_array_get(numbers, 2 * p)),
                                   json_real_value(json_array_get(numbers, 2 * p + 1)), p};
    qsort(listed, count, sizeof *listed, left_to_right);
    for (size_t p = 0; p < count; p++) {
        x[p] = listed[p].x;
        y[p] = listed[p].y;
    }
    *curve = (published_curve){curve->panel, curve->name, curve->chosen, count, x, y};
}

const published_curves *published_read(cdlab_pool *pool, const summary *results,
                                       const json_t *curves, const char *scope_text,
                                       cdlab_error *error)
{
    const json_t *keys = parameters_resolve(pool, curves_parameters, NULL, curves, error);
    if (!keys)
        return NULL;
    published_curves all = {cdlab_get_text(keys, "credit")};
    all.x = expression_parse(pool, cdlab_get_text(keys, "x"), error);
    json_t *panels = all.x ? read_points(pool, &results->plan, keys, error) : NULL;
    if (!panels)
        return cdlab_blame(error, all.x ? "file" : "x"), NULL;

    json_t *names = pool_object(pool);
    for (member panel = {panels}; member_next(&panel);) {
        json_object_update(names, panel.value);
        all.count += json_object_size(panel.value);
    }
    published_curve *next = cdlab_take(pool, all.count, sizeof *next);
    all.curves = next;
    const published_curves *kept = pool_keep(pool, &all, sizeof all);
    if (!cdlab_pool_ok(pool, error) || !check_mapping(keys, "panels", panels, error) ||
        !check_mapping(keys, "names", names, error))
        return NULL;
    for (member panel = {panels}; member_next(&panel);) {
        const char *place = selector_for(results, json_object_get(keys, "panels"), panel.key);
        place = texts_joined(pool, or_empty(scope_text), " ", place);
        for (member curve = {panel.value}; member_next(&curve);) {
            const char *method = selector_for(results, json_object_get(keys, "names"), curve.key);
            const selector *chosen =
                selector_parse(pool, texts_joined(pool, place, " ", method), error);
            if (!chosen)
                return cdlab_blame(error, "names: map \"%s\" of the panel \"%s\"", curve.key,
                                   panel.key),
                       NULL;
            *next = (published_curve){panel.key, curve.key, chosen};
            take_points(pool, curve.value, next++);
        }
    }
    return cdlab_pool_ok(pool, error) ? kept : NULL;
}

const published_curves *published_find(cdlab_pool *pool, const summary *results,
                                       const json_t *id_or_object, cdlab_error *error)
{
    if (!json_is_string(id_or_object))
        return published_read(pool, results, id_or_object, NULL, error);
    spelling guess = {.typed = json_string_value(id_or_object)};
    for (member item = members_at(results->plan.spec, "claims"); member_next(&item);) {
        const json_t *curves = json_object_get(item.value, "curves");
        if (curves && cdlab_text_is(item.value, "id", guess.typed))
            return published_read(pool, results, curves, cdlab_get_text(item.value, "for"), error);
        if (curves && cdlab_get_text(item.value, "id"))
            spelling_offer(&guess, cdlab_get_text(item.value, "id"));
    }
    spelling_refuse(&guess, "claim with curves", error);
    return NULL;
}
