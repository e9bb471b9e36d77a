/* What a table's rows and columns stand for, and which of its cells are rivals. */
#include "report/tables/parts.h"
#include "report/typeset/labels.h"

#include <string.h>

enum { MOST_CELLS = 1000000 };

static bool make_room(const builder *b, size_t rows, size_t most_columns)
{
    b->grid->rows = rows;
    b->grid->cells = cdlab_take(b->pool, (rows + 1) * most_columns, sizeof(table_cell));
    b->grid->kinds = cdlab_take(b->pool, most_columns, sizeof(table_column));
    return cdlab_pool_ok(b->pool, b->error);
}

/* Those keys of the table that are the keys of a column. */
static json_t *column_keys(const builder *b)
{
    static const char *const names[] = {"value", "spread", "bold", "digits"};
    json_t *shared = pool_object(b->pool);
    for (size_t k = 0; k < LENGTH(names); k++)
        json_object_set(shared, names[k], json_object_get(b->grid->keys, names[k]));
    return shared;
}

/* ---- A column for each quantity ------------------------------------------------------------ */

/* A case's row reads a method only if the selector singles one out. */
static const scope *choose_rows(const builder *b, const selector *chosen, bool by_case,
                                size_t *count)
{
    size_t most = 0;
    for (scope at = {b->results}; selector_next(chosen, &at);)
        most++;
    scope *rows = cdlab_take(b->pool, most, sizeof *rows);
    for (scope at = {b->results}; rows && selector_next(chosen, &at);) {
        const bool again = by_case && *count && rows[*count - 1].instance == at.instance;
        if (!again)
            rows[(*count)++] = at;
        if (again || (by_case && selector_matches_case(chosen, at.instance)))
            rows[*count - 1].method = NULL;
    }
    return rows;
}

static void name_rows(table *grid, const scope *rows, bool by_case)
{
    const summary_case *first = grid->rows ? rows->instance : NULL;
    const bool names_cases =
        by_case || (first && (first->plan.stand_in || first != rows[grid->rows - 1].instance));
    table_cell *cases = names_cases ? column_add(grid, "Case") : NULL;
    table_cell *methods = by_case ? NULL : column_add(grid, "Method");
    for (size_t r = 0; r < grid->rows; r++) {
        if (cases)
            cases[r].text = rows[r].instance->plan.label;
        if (methods && rows[r].method)
            methods[r].text = rows[r].method->plan.label;
    }
}

/* The best is that of each case, or of all the rows if each has a case of its own. */
static bool add_listed(builder *b, const json_t *given, size_t index, const scope *rows)
{
    column c;
    if (!column_read(b, given, phrase(b->pool, ".columns[%zu]", index), &c))
        return false;
    const char *title = cdlab_get_text(c.keys, "title"), *value = cdlab_get_text(c.keys, "value");
    table_cell *cells = column_fill(b, &c, title ? title : value ? value : "Published", rows);
    const size_t count = b->grid->rows;
    bool shared = false;
    for (size_t r = 1; r < count; r++)
        shared |= rows[r].instance == rows[r - 1].instance;
    for (size_t first = 0, end = 0; cells && first < count; first = end) {
        while (end < count && (!shared || rows[end].instance == rows[first].instance))
            end++;
        numbers_mark_best(b, &c, cells + first, end - first, 1);
    }
    return cells;
}

bool layout_listed(builder *b, const selector *chosen)
{
    const json_t *keys = b->grid->keys, *columns = json_object_get(keys, "columns");
    const bool by_case = cdlab_text_is(keys, "rows", "cases");
    const char *misplaced = json_object_iter_key(json_object_iter(column_keys(b)));
    if (!by_case && !cdlab_text_is(keys, "rows", "methods"))
        return bad_input(
            b->error,
            "rows: unknown value; it is methods or cases, unless `columns` is a word too");
    if (misplaced)
        return bad_input(
            b->error, "%s: belongs in a column, unless `columns` is methods, cases or a swept key",
            misplaced);
    size_t count = 0;
    const scope *rows = choose_rows(b, chosen, by_case, &count);
    if (!columns)
        columns = (by_case ? fact_columns : cost_columns)(b->pool, rows, count);
    if (!make_room(b, count, 2 + 2 * json_array_size(columns)))
        return false;
    name_rows(b->grid, rows, by_case);
    for (member given = {columns}; member_next(&given);)
        b->tells_endings |= cdlab_text_is(given.value, "value", "endings");
    for (member given = {columns}; member_next(&given);)
        if (!add_listed(b, given.value, given.index, rows))
            return parameters_blame_item(b->error, "columns", given.index);
    return true;
}

/* ---- One quantity, across cases, methods or swept keys -------------------------------------- */

typedef struct {
    const char *name;  /* "cases", "methods" or a key */
    const char *other; /* that of the other axis */
    bool across;
    json_t *labels; /* from each to its number */
} axis;

static bool is_key(const char *name)
{
    return !word_among(name, "cases|methods");
}

static bool read_axis(const builder *b, const char *key, const char *other, axis *read)
{
    *read = (axis){cdlab_get_text(b->grid->keys, key), cdlab_get_text(b->grid->keys, other),
                   strcmp(key, "columns") == 0, pool_object(b->pool)};
    spelling guess = {.typed = read->name};
    return spelling_offer_all(&guess, "cases|methods") ||
           setting_check(b->results, &guess, b->error) || cdlab_blame(b->error, "%s", key);
}

/* It leaves out the key that the other axis shows. A tuned method is there once, as the best of its
 * sweep, so what was tuned is left out too. */
static const char *label_of(cdlab_pool *pool, const scope *at, const axis *on)
{
    const summary_method *method = strcmp(on->name, "methods") == 0 ? at->method : NULL;
    const json_t *whole = method ? method->plan.parts : at->instance->plan.parts;
    json_t *parts = pool_json(pool, json_deep_copy(whole));
    json_t *tuned = method && method->rivals ? flatten_settings(pool, method->plan.axes) : NULL;
    if (is_key(on->other))
        label_leave_out(pool, parts, on->other);
    for (member it = {tuned}; member_next(&it);)
        if (!json_object_get(at->method->plan.stop, it.key))
            label_leave_out(pool, parts, it.key);
    if (!tuned && json_equal(parts, whole))
        return method ? method->plan.label : at->instance->plan.label;
    const char *label =
        label_print(pool, at->results, parts, method ? label_settings(pool, method) : NULL);
    return tuned ? phrase(pool, "%s (best of %zu)", label, method->rivals) : label;
}

static size_t number_on(const axis *on, const scope *at)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const json_t *value = is_key(on->name) ? setting_of(at->instance, at->method, on->name) : NULL;
    const char *label = is_key(on->name) ? "none" : label_of(pool, at, on);
    if (value)
        label =
            (on->across ? label_of_setting : label_of_value)(pool, at->results, on->name, value);
    return rank_among(on->labels, label);
}

static bool next_shown(const selector *chosen, scope *at)
{
    while (selector_next(chosen, at))
        if (at->method && !at->method->beaten)
            return true;
    return false;
}

/* The place of each cell, by columns. */
static const scope *cross(const builder *b, const selector *chosen, const axis *down,
                          const axis *across)
{
    for (scope at = {b->results}; next_shown(chosen, &at);) {
        number_on(down, &at);
        number_on(across, &at);
    }
    const size_t height = json_object_size(down->labels), width = json_object_size(across->labels);
    if (height * width > MOST_CELLS) {
        bad_input(b->error, "for: %zu cells; the limit is %d", height * width, MOST_CELLS);
        return NULL;
    }
    scope *places = cdlab_take(b->pool, height * width, sizeof *places);
    if (!make_room(b, height, 1 + width))
        return NULL;
    for (scope at = {b->results}; next_shown(chosen, &at);) {
        scope *place = &places[height * number_on(across, &at) + number_on(down, &at)];
        const bool unchosen = at.method->plan.contest && !at.method->rivals; /* before the runs */
        if (place->results && !unchosen) {
            bad_input(b->error,
                      "for: %s on %s and %s on %s fall in one cell; choose between them here",
                      place->method->plan.label, place->instance->plan.label, at.method->plan.label,
                      at.instance->plan.label);
            return NULL;
        }
        *place = at;
    }
    return places;
}

/* Rivals are the methods of one case. They stand in a row, or else in a column. */
static bool rivals_are_in_rows(const scope *places, const axis *down, const axis *across)
{
    const size_t height = json_object_size(down->labels), width = json_object_size(across->labels);
    bool one_case = true;
    for (size_t r = 0; r < height; r++) {
        const summary_case *last = NULL;
        for (size_t c = 0; c < width; c++) {
            const summary_case *own = places[c * height + r].instance;
            one_case &= !last || !own || own == last;
            last = own ? own : last;
        }
    }
    return strcmp(down->name, "methods") != 0 && (one_case || strcmp(across->name, "methods") == 0);
}

static const char *corner_for(cdlab_pool *pool, const char *rows)
{
    if (!is_key(rows))
        return strcmp(rows, "cases") == 0 ? "Case" : "Method";
    return label_of_key(pool, rows);
}

bool layout_crossed(builder *b, const selector *chosen)
{
    table *grid = b->grid;
    column c;
    axis down, across;
    if (!cdlab_get_text(grid->keys, "value"))
        return bad_input(b->error, "value: is needed, unless `columns` is a list");
    if (!column_read(b, column_keys(b), "", &c) || !read_axis(b, "rows", "columns", &down) ||
        !read_axis(b, "columns", "rows", &across))
        return false;
    const scope *places = cross(b, chosen, &down, &across);
    if (!places)
        return false;
    const bool in_rows = rivals_are_in_rows(places, &down, &across);
    table_cell *labels = column_add(grid, corner_for(b->pool, down.name)), *next = labels;
    for (member label = {down.labels}; member_next(&label);)
        *next++ = text_cell(label.key);
    for (member label = {across.labels}; member_next(&label);) {
        table_cell *cells =
            column_fill(b, &c, label.key, places + (grid->columns - 1) * grid->rows);
        if (!cells)
            return false;
        if (!in_rows)
            numbers_mark_best(b, &c, cells, grid->rows, 1);
    }
    for (size_t r = 0; in_rows && r < grid->rows; r++)
        numbers_mark_best(b, &c, labels + grid->rows + 1 + r, grid->columns - 1, grid->rows + 1);
    return true;
}
