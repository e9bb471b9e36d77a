#include "report/tables/crossed.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "report/expressions/tree.h"
#include "report/typeset/labels.h"
#include "report/typeset/symbols.h"
#include "report/typeset/wording.h"

#include <string.h>

enum { MOST_CELLS = 1000000 };

static bool is_key(const char *axis)
{
    return !word_among(axis, "cases|methods");
}

/* A label leaves out the key that the table's other axis shows, and what was tuned. */
static const char *label_of(cdlab_pool *pool, const scope *at, bool of_method, const char *other)
{
    const summary_method *method = of_method ? at->method : NULL;
    const json_t *whole = method ? method->plan.parts : at->instance->plan.parts;
    json_t *parts = pool_json(pool, json_deep_copy(whole)), *value;
    json_t *tuned = method && method->rivals ? flatten_settings(pool, method->plan.axes) : NULL;
    const char *key;
    if (is_key(other))
        label_leave_out(pool, parts, other);
    json_object_foreach (tuned, key, value)
        if (!json_object_get(at->method->plan.stop, key))
            label_leave_out(pool, parts, key);
    if (!tuned && json_equal(parts, whole))
        return method ? method->plan.label : at->instance->plan.label;
    const char *label =
        label_print(pool, at->results, parts, method ? label_settings(pool, method) : NULL);
    return tuned ? pool_format(pool, "%s (best of %zu)", label, method->rivals) : label;
}

static size_t number_on(cdlab_pool *pool, const scope *at, const char *axis, const char *other,
                        bool across, json_t *labels)
{
    const json_t *value = is_key(axis) ? setting_of(at->instance, at->method, axis) : NULL;
    const char *label = "none";
    if (value)
        label = (across ? label_of_setting : label_of_value)(pool, at->results, axis, value);
    else if (!is_key(axis))
        label = label_of(pool, at, strcmp(axis, "methods") == 0, other);
    if (!json_object_get(labels, or_empty(label)))
        cdlab_set_number(labels, or_empty(label), (double)json_object_size(labels));
    return cdlab_get_count(labels, or_empty(label));
}

static bool check_axis(const summary *results, const char *name, const char *axis,
                       cdlab_error *error)
{
    spelling guess = {.typed = axis};
    spelling_offer(&guess, "cases");
    spelling_offer(&guess, "methods");
    for (scope at = {results}; is_key(axis) && scope_next(&at);) {
        if (setting_of(at.instance, at.method, axis))
            return true;
        settings_offer(&guess, at.instance->plan.axes);
        settings_offer(&guess, at.method ? at.method->plan.axes : NULL);
    }
    return !is_key(axis) || spelling_refuse(&guess, "key", error) || cdlab_blame(error, "%s", name);
}

static const char *corner_for(cdlab_pool *pool, const char *rows)
{
    const symbol letter = symbol_named(pool, rows);
    if (!is_key(rows))
        return strcmp(rows, "cases") == 0 ? "Case" : "Method";
    return letter.text && letter.class == LETTER ? pool_format(pool, "$\\%s$", rows) : rows;
}

static bool next_shown(const selector *chosen, scope *at)
{
    while (selector_next(chosen, at))
        if (at->method && !at->method->beaten)
            return true;
    return false;
}

bool crossing_lay_out(cdlab_pool *pool, const summary *results, const selector *chosen,
                      const char *rows, const char *columns, crossing *found, cdlab_error *error)
{
    if (!check_axis(results, "rows", rows, error) ||
        !check_axis(results, "columns", columns, error))
        return false;
    *found = (crossing){corner_for(pool, rows), pool_json(pool, json_object()),
                        pool_json(pool, json_object())};
    for (scope at = {results}; next_shown(chosen, &at);) {
        number_on(pool, &at, rows, columns, false, found->rows);
        number_on(pool, &at, columns, rows, true, found->columns);
    }
    const size_t height = json_object_size(found->rows),
                 cells = height * json_object_size(found->columns);
    if (cells > MOST_CELLS)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "for: %zu cells; the limit is %d", cells,
                          MOST_CELLS);
    found->places = cdlab_take(pool, cells, sizeof *found->places);
    const summary_case **case_of_row = cdlab_take(pool, height, sizeof(const summary_case *));
    found->rivals_in_rows = true;
    for (scope at = {results}; cdlab_pool_ok(pool, error) && next_shown(chosen, &at);) {
        const size_t row = number_on(pool, &at, rows, columns, false, found->rows);
        scope *place =
            &found
                 ->places[height * number_on(pool, &at, columns, rows, true, found->columns) + row];
        const bool unchosen = at.method->plan.contest && !at.method->rivals; /* before the runs */
        if (place->results && !unchosen)
            return cdlab_fail(
                error, CDLAB_BAD_INPUT,
                "for: %s on %s and %s on %s fall in one cell; choose between them here",
                place->method->plan.label, place->instance->plan.label, at.method->plan.label,
                at.instance->plan.label);
        *place = at;
        found->rivals_in_rows &= !case_of_row[row] || case_of_row[row] == at.instance;
        case_of_row[row] = at.instance;
    }
    found->rivals_in_rows |= strcmp(columns, "methods") == 0;
    found->rivals_in_rows &= strcmp(rows, "methods") != 0;
    return cdlab_pool_ok(pool, error);
}
