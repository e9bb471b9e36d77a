/* The tables and columns that a spec gets without asking, written as a spec would write them. */
#include "report/tables/parts.h"

#include <string.h>

/* Setup is shown once it is a millisecond and a twentieth of some run. */
#define NOTABLE_SETUP "setup_seconds > max(0.001, seconds / 20)"

const json_t *default_tables(cdlab_pool *pool, const summary *results)
{
    bool any_method = false, repeated = false;
    for (scope at = {results}; scope_next(&at);) {
        any_method |= at.method != NULL;
        repeated |= at.method && at.method->plan.repeats > 1;
    }
    if (!any_method)
        return pool_json(pool, json_pack("[{s:s, s:s, s:s}]", "name", "facts", "title", "Facts",
                                         "rows", "cases"));
    const char *title =
        repeated ? "Cost of each method (medians over the runs)" : "Cost of each method";
    return pool_json(pool, json_pack("[{s:s, s:s}]", "name", "costs", "title", title));
}

static void add_column(json_t *columns, const char *title, const char *value, int digits,
                       const char *when)
{
    json_array_append_new(columns, json_pack("{s:s, s:s, s:i, s:s*}", "title", title, "value",
                                             value, "digits", digits, "when", when));
}

static bool holds_somewhere(cdlab_pool *pool, const char *text, const scope *rows, size_t count)
{
    const expression *condition = expression_parse(pool, text, IGNORE_ERROR);
    for (size_t r = 0; condition && r < count; r++)
        if (expression_number(condition, &rows[r]) == 1)
            return true;
    return false;
}

static const char *error_heading(cdlab_pool *pool, const scope *rows, size_t count)
{
    for (size_t r = 1; r < count; r++)
        if (strcmp(rows[r].instance->plan.error_name, rows[0].instance->plan.error_name) != 0)
            return "Final error";
    return count ? pool_format(pool, "Final %s", rows[0].instance->plan.error_name) : "Final error";
}

const json_t *cost_columns(cdlab_pool *pool, const scope *rows, size_t count)
{
    json_t *columns = pool_list(pool);
    add_column(columns, "Ended", "endings", 1, NULL);
    add_column(columns, "Steps", "steps", 3, NULL);
    add_column(columns, "Passes", "passes", 3, NULL);
    if (holds_somewhere(pool, "repeats > 1", rows, count)) {
        add_column(columns, "Min passes", "lowest(passes)", 3, "repeats > 1");
        add_column(columns, "Max passes", "highest(passes)", 3, "repeats > 1");
    }
    add_column(columns, "Seconds", "seconds", 3, NULL);
    const bool multiplies = holds_somewhere(pool, "setup_products > 0", rows, count);
    if (multiplies)
        add_column(columns, "Setup products", "setup_products", 3, NULL);
    if (multiplies || holds_somewhere(pool, NOTABLE_SETUP, rows, count))
        add_column(columns, "Setup seconds", "setup_seconds", 3, NULL);
    add_column(columns, error_heading(pool, rows, count), "error", 3, NULL);
    return columns;
}

const json_t *fact_columns(cdlab_pool *pool, const scope *rows, size_t count)
{
    json_t *columns = pool_list(pool), *taken = pool_object(pool);
    for (size_t r = 0; r < count; r++) {
        for (member fact = {rows[r].instance->facts}; member_next(&fact);) {
            const bool is_word =
                !fact.key[strspn(fact.key, "abcdefghijklmnopqrstuvwxyz0123456789_")];
            if (!is_word || json_is_array(fact.value) || json_object_get(taken, fact.key))
                continue;
            json_object_set(taken, fact.key, json_true());
            add_column(columns, fact.key, pool_format(pool, "case.%s", fact.key), 8, NULL);
        }
    }
    return columns;
}
