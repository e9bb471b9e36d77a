#include "report/typeset/made_with.h"
#include "plan/edits.h"
#include "report/expressions/expression.h"
#include "report/typeset/wording.h"

#include <string.h>

enum { MOST_SIZES_LISTED = 4 };

/* A set of texts is an object's keys, which keep their order. */
static const char *listed(cdlab_pool *pool, const json_t *set)
{
    const char *key, *list = "";
    json_t *value;
    json_object_foreach ((json_t *)set, key, value)
        list = texts_joined(pool, list, ", ", key);
    return list;
}

static const char *size_of(cdlab_pool *pool, const summary_case *instance, bool square)
{
    const size_t columns =
        instance->plan.coordinates - cdlab_get_flag(instance->plan.draws->settings, "intercept");
    return or_empty(square ? pool_format(pool, "%zu", columns)
                           : pool_format(pool, "%zu × %zu", instance->plan.rows, columns));
}

static bool has_square_matrix(const summary_case *instance)
{
    return strcmp(instance->plan.kind, "eigen") == 0 ||
           strcmp(instance->plan.kind, "quadratic") == 0;
}

static double area(const summary_case *instance)
{
    return (double)instance->plan.rows * (double)instance->plan.coordinates;
}

/* Of the square matrices, or of the data sets. */
static const char *sizes(cdlab_pool *pool, const summary *results, const selector *chosen,
                         bool square)
{
    json_t *distinct = pool_json(pool, json_object());
    const summary_case *least = NULL, *most = NULL;
    for (const summary_case *c = results->cases; c < results->cases + results->case_count; c++) {
        if (has_square_matrix(c) != square || !selector_matches(chosen, c, NULL))
            continue;
        json_object_set(distinct, size_of(pool, c, square), json_true());
        least = least && area(least) <= area(c) ? least : c;
        most = most && area(most) >= area(c) ? most : c;
    }
    if (!least)
        return "";
    const char *list =
        json_object_size(distinct) <= MOST_SIZES_LISTED
            ? listed(pool, distinct)
            : texts_joined(pool, size_of(pool, least, square), " to ", size_of(pool, most, square));
    return texts_joined(pool, square ? "n =" : "data", " ", list);
}

static const char *repeats(cdlab_pool *pool, const summary *results, const selector *chosen)
{
    size_t fewest = SIZE_MAX, most = 0;
    bool any = false, missing = false, drawn = false;
    for (scope at = {results}; selector_next(chosen, &at);) {
        if (!at.method)
            continue;
        any = true;
        drawn |= at.instance->plan.instances > 1;
        missing |= at.method->run_count < at.method->plan.repeats;
        const bool one_each = at.instance->plan.instances > 1 &&
                              at.method->plan.repeats == at.instance->plan.instances;
        if (at.method->plan.random && !one_each) {
            fewest = at.method->run_count < fewest ? at.method->run_count : fewest;
            most = at.method->run_count > most ? at.method->run_count : most;
        }
    }
    const char *count = any && !drawn ? "1 run each" : "";
    if (fewest < most)
        count = pool_format(pool, "%zu to %zu repeats", fewest, most);
    else if (fewest == most)
        count = pool_format(pool, "%zu repeat%s", most, most == 1 ? "" : "s");
    return texts_joined(pool, or_empty(count), ", ", missing ? "some runs missing" : "");
}

static const char *draws(cdlab_pool *pool, const summary *results, const selector *chosen)
{
    json_t *counts = pool_json(pool, json_object());
    for (const summary_case *c = results->cases; c < results->cases + results->case_count; c++)
        if (c->plan.instances > 1 && selector_matches(chosen, c, NULL))
            json_object_set(counts, pool_format(pool, "%zu", c->plan.instances), json_true());
    return json_object_size(counts)
               ? texts_joined(pool, listed(pool, counts), " ", "random instances")
               : "";
}

static const char *stand_ins(cdlab_pool *pool, const summary *results, const selector *chosen)
{
    json_t *names = pool_json(pool, json_object());
    for (const summary_case *c = results->cases; c < results->cases + results->case_count; c++)
        if (c->plan.stand_in && selector_matches(chosen, c, NULL))
            json_object_set_nocheck(names, c->plan.stand_in, json_true());
    return json_object_size(names)
               ? texts_joined(pool, "generated stand-in for", " ", listed(pool, names))
               : "";
}

const char *made_with(cdlab_pool *pool, const summary *results, const char *chosen)
{
    cdlab_error ignored;
    const selector *parsed = selector_parse(pool, chosen, &ignored);
    if (!parsed)
        return "";
    const spec_plan *plan = &results->plan;
    const bool has_profile =
        json_object_get(json_object_get(plan->spec, "profiles"), plan->profile);
    const char *const parts[] = {
        *plan_changes(plan) ? texts_joined(pool, "changed:", " ", plan_changes(plan)) : "",
        stand_ins(pool, results, parsed),
        sizes(pool, results, parsed, true),
        sizes(pool, results, parsed, false),
        draws(pool, results, parsed),
        repeats(pool, results, parsed),
        has_profile ? texts_joined(pool, plan->profile, " ", "profile") : ""};
    const char *text = "";
    for (size_t k = 0; k < LENGTH(parts); k++)
        text = texts_joined(pool, text, "; ", parts[k]);
    return text;
}
