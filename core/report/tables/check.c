/* The mistakes in a spec's tables that show before anything has run. */
#include "report/expressions/expression.h"
#include "report/tables/table.h"

#include <string.h>

static void warn_of_expression(cdlab_pool *pool, const summary *outline, const json_t *given,
                               const char *key, const char *place)
{
    cdlab_error ignored;
    const char *text = cdlab_get_text(given, key), *full = pool_format(pool, "%s.%s", place, key);
    const expression *formula =
        text && strcmp(text, "endings") != 0 ? expression_parse(pool, text, &ignored) : NULL;
    if (formula && full)
        expression_warn_unknown(formula, outline, NULL, full);
}

bool tables_check(cdlab_pool *pool, const summary *outline, const json_t *claims,
                  cdlab_error *error)
{
    json_t *item, *given;
    size_t t, c;
    if (!tables_build(pool, outline, claims, &t, error))
        return false;
    json_array_foreach (json_object_get(outline->plan.spec, "tables"), t, item) {
        const selector *chosen = selector_parse(pool, cdlab_get_text(item, "for"), error);
        char place[64];
        snprintf(place, sizeof place, "tables[%zu].for", t);
        if (chosen)
            selector_warn_unmatched(chosen, outline, place);
        snprintf(place, sizeof place, "tables[%zu]", t);
        warn_of_expression(pool, outline, item, "value", place);
        json_array_foreach (json_object_get(item, "columns"), c, given) {
            snprintf(place, sizeof place, "tables[%zu].columns[%zu]", t, c);
            warn_of_expression(pool, outline, given, "value", place);
            warn_of_expression(pool, outline, given, "when", place);
        }
    }
    return cdlab_pool_ok(pool, error);
}
