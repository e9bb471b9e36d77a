#include "report/claims/published.h"
#include "base/files.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "formats/csv/fields.h"
#include "formats/formats.h"

#include <stdlib.h>

const cdlab_parameter curves_parameters[] = {
    {"file", CDLAB_TEXT, NULL, "a CSV file beside the spec, with the columns panel, curve, x, y"},
    {"credit", CDLAB_TEXT, "null", "whose curves they are, and how they were read"},
    {"x", CDLAB_TEXT, "\"passes\"", "what the file's x is, as an expression"},
    {"panels", CDLAB_OBJECT, "null", "a selector for each panel whose name is not one"},
    {"names", CDLAB_OBJECT, "null", "a selector for each curve whose name is not one"},
    {0},
};

/* ---- The file ------------------------------------------------------------------------------- */

enum { PANEL, CURVE, X, Y, COLUMNS };
static const char *const column_names[COLUMNS] = {"panel", "curve", "x", "y"};

/* Where each column is. They may come in any order, and a plot of one panel needs no `panel`. */
static bool read_header(const reading *file, field_cursor *cursor, size_t places[COLUMNS])
{
    const char *line = cursor->at;
    span field;
    for (size_t c = 0; c < COLUMNS; c++)
        places[c] = SIZE_MAX;
    for (size_t place = 0; field_next(cursor, &field); place++)
        for (size_t c = 0; c < COLUMNS; c++) {
            if (span_is(field, column_names[c]) && places[c] != SIZE_MAX)
                return refuse(file, line, "has two columns \"%s\"", column_names[c]);
            places[c] = span_is(field, column_names[c]) ? place : places[c];
        }
    for (size_t c = CURVE; c < COLUMNS; c++)
        if (places[c] == SIZE_MAX)
            return refuse(file, line, "no column \"%s\"; the first line must be panel,curve,x,y",
                          column_names[c]);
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

static bool read_point(const reading *file, field_cursor *cursor, const size_t places[COLUMNS],
                       json_t *panels)
{
    const char *line = cursor->at;
    span fields[COLUMNS] = {span_of("")}, field;
    for (size_t place = 0; field_next(cursor, &field); place++)
        for (size_t c = 0; c < COLUMNS; c++)
            fields[c] = places[c] == place ? field : fields[c];
    for (size_t c = CURVE; c < COLUMNS; c++)
        if (!fields[c].start || !span_length(fields[c]))
            return refuse(file, line, "has no %s", column_names[c]);
    json_t *panel = member(file->scratch, panels, fields[PANEL], json_object);
    json_t *numbers = member(file->scratch, panel, fields[CURVE], json_array);
    if (!numbers)
        return cdlab_pool_ok(file->scratch, file->error) && refuse(file, line, "is not UTF-8");
    for (size_t c = X; c <= Y; c++) {
        double value;
        if (!span_number(fields[c], '.', &value))
            return refuse_number(file, fields[c]);
        json_array_append_new(numbers, json_real(value));
    }
    return true;
}

/* {panel: {curve: [x, y, x, y, ...]}}, in the order in which the file first names them. */
static json_t *read_points(cdlab_pool *pool, const char *path, cdlab_error *error)
{
    size_t size, places[COLUMNS];
    const char *text = formats_text(pool, path, &size, error);
    if (!text)
        return NULL;
    const reading file = {path, text, text + size, .scratch = pool, .error = error};
    json_t *panels = pool_json(pool, json_object());
    field_cursor cursor = {record_find(text, ','), ','};
    bool ok = cdlab_pool_ok(pool, error) && read_header(&file, &cursor, places);
    while (ok && *(cursor = (field_cursor){record_find(cursor.at, ','), ','}).at)
        ok = read_point(&file, &cursor, places, panels);
    return ok && (json_object_size(panels) || refuse(&file, NULL, "has no points")) ? panels : NULL;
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

static const char *mapped(const json_t *keys, const char *key, const char *name)
{
    const char *text = cdlab_get_text(json_object_get(keys, key), name);
    return text ? text : name;
}

static const char *joined(cdlab_pool *pool, const char *first, const char *second)
{
    const bool both = first && *first && *second;
    return pool_format(pool, "%s%s%s", first ? first : "", both ? " " : "", second);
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
static bool fill_curve(cdlab_pool *pool, const json_t *keys, const char *scope_text,
                       const json_t *numbers, published_curve *curve, cdlab_error *error)
{
    curve->points = json_array_size(numbers) / 2;
    double *x = cdlab_vector(pool, curve->points), *y = cdlab_vector(pool, curve->points);
    listed_point *listed = cdlab_take(pool, curve->points, sizeof *listed);
    const char *text = joined(pool, scope_text, mapped(keys, "panels", curve->panel));
    text = joined(pool, text, mapped(keys, "names", curve->name));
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

static bool fill_curves(cdlab_pool *pool, const json_t *keys, const char *scope_text,
                        json_t *panels, published_curves *all, cdlab_error *error)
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
            if (!fill_curve(pool, keys, scope_text, numbers, next++, error))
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
    const char *path = cdlab_get_text(keys, "file");
    path = *path == '/' ? path : path_join(pool, path_folder(pool, results->path), path);
    if (!file_exists(path) && !file_exists(results->path)) {
        summary_warn(results, "%s is gone with its spec, so its curves are left out", path);
        return all;
    }
    json_t *panels = read_points(pool, path, error);
    if (!panels) {
        cdlab_blame(error, "file");
        return NULL;
    }
    return fill_curves(pool, keys, scope_text, panels, all, error) ? all : NULL;
}

const published_curves *published_find(cdlab_pool *pool, const summary *results,
                                       const json_t *id_or_object, cdlab_error *error)
{
    if (!json_is_string(id_or_object))
        return published_read(pool, results, id_or_object, NULL, error);
    spelling guess = {.typed = json_string_value(id_or_object)};
    size_t k;
    json_t *item;
    json_array_foreach (json_object_get(results->spec, "claims"), k, item) {
        const json_t *curves = json_object_get(item, "curves");
        if (curves && cdlab_text_is(item, "id", guess.typed))
            return published_read(pool, results, curves, cdlab_get_text(item, "for"), error);
        if (curves && cdlab_get_text(item, "id"))
            spelling_offer(&guess, cdlab_get_text(item, "id"));
    }
    spelling_refuse(&guess, "claim with curves", error);
    return NULL;
}
