/* `only`: a spec cut down to the cases and methods that a selector names. */
#include "plan/selection.h"
#include "plan/variation.h"
#include "spec/expression.h"
#include "spec/sweep.h"

#include <string.h>

/* ---- Cases and methods ---- */

/* What the selector names. */
typedef struct {
    bool *cases, *entries; /* a flag for each variant of the two sweeps */
    json_t *ids;           /* a flag for each id of a case */
    json_t *of_all;        /* the set of methods that "all" stood for */
    bool any_case, any_method;
} census;

static census take_census(cdlab_pool *pool, const spec_plan *plan, size_t entries,
                          const selector *chosen)
{
    census kept = {cdlab_take(pool, plan->case_count, sizeof(bool)),
                   cdlab_take(pool, entries, sizeof(bool)), pool_object(pool), pool_object(pool)};
    for (size_t c = 0; c < plan->case_count; c++)
        cdlab_set_flag(kept.ids, plan->cases[c].id, false);
    for (plan_place at = {plan}; pool_is_ok(pool) && plan_next(&at, chosen);) {
        kept.any_case = kept.cases[at.instance - plan->cases] = true;
        cdlab_set_flag(kept.ids, at.instance->id, true);
        if (at.method)
            kept.any_method = kept.entries[at.method->entry] = true;
        if (at.method && cdlab_text_is(at.method->written, "name", "all"))
            cdlab_set_flag(kept.of_all, at.method->name, true);
    }
    return kept;
}

/* Takes the ids of the cases that are gone out of each method's `cases`. */
static void forget_cases(json_t *methods, const census *kept)
{
    json_t *ids = json_object_get(methods, "cases");
    for (size_t i = json_array_size(ids); i-- > 0;)
        if (json_is_false(json_object_get(kept->ids, json_string_value(json_array_get(ids, i)))))
            json_array_remove(ids, i);
    for (member it = {sweep_items(methods)}; member_next(&it);)
        forget_cases(it.value, kept);
}

/* "all" has no choices to remove, so it gives way to the names that are kept. */
static void spell_out_all(json_t *methods, const census *kept)
{
    for (member it = {sweep_items(methods)}; member_next(&it);) {
        spell_out_all(it.value, kept);
        if (!cdlab_text_is(it.value, "name", "all") && !same_text(it.text, "all"))
            continue;
        json_t *choices = json_array();
        for (member name = {kept->of_all}; member_next(&name);) {
            json_t *choice = json_pack("{sssb}", "name", name.key, "optional", true);
            json_object_update_missing(choice, it.value);
            json_array_append_new(choices, choice);
        }
        member_set(&it, it.of, json_pack("{so}", "each", choices));
    }
}

static bool has_others(catalogue drivers, const json_t *spec, const spec_request *request,
                       const selector *chosen)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    /* The spec was planned whole before. */
    plan_place at = {plan_sketch(scratch, drivers, spec, request, IGNORE_ERROR)};
    while (at.plan && plan_next(&at, NULL))
        if (at.method && !plan_selects(chosen, at.instance, at.method))
            return true;
    return false;
}

bool only_keep(cdlab_pool *pool, catalogue drivers, json_t *spec, const spec_request *request,
               const char *only, size_t inherited, spec_plan **wider, cdlab_error *error)
{
    json_t *methods = json_object_get(spec, "methods"), *added = pool_list(pool);
    for (size_t i = inherited; i < json_array_size(methods); i++)
        json_array_append(added, json_array_get(methods, i));
    while (json_array_size(methods) > inherited)
        json_array_remove(methods, json_array_size(methods) - 1);
    const selector *chosen = selector_parse(pool, only, error);
    if (!chosen)
        return cdlab_blame(error, "only");
    spec_plan *whole = plan_sketch(pool, drivers, spec, request, error);
    if (!whole || !sweeps_check(pool, spec, error))
        return false;
    json_t *entries = sweep_of_methods(pool, spec);
    const census kept = take_census(pool, whole, (size_t)sweep_count(entries), chosen);
    if (!kept.any_case)
        return bad_input(
            error,
            "only: \"%s\" keeps nothing; `cdlab check` on the parent lists its cases and "
            "methods in the %s profile",
            only, request->profile);

    sweep_narrow(pool, sweep_of_cases(pool, spec), kept.cases);
    json_array_clear(methods);
    if (kept.any_method) {
        sweep_narrow(pool, entries, kept.entries);
        for (member it = members_at(json_array_get(entries, 0), "each"); member_next(&it);)
            json_array_append(methods, json_object_get(it.value, "name"));
    }
    forget_cases(methods, &kept);
    forget_cases(added, &kept);
    if (json_object_size(kept.of_all) && has_others(drivers, spec, request, chosen))
        spell_out_all(methods, &kept);
    if (has_others(drivers, spec, request, chosen))
        return bad_input(
            error,
            "only: \"%s\" keeps some values of one sweep only beside some of another; let "
            "each term test one key",
            only);
    json_array_extend(methods, added);
    whole->next = *wider;
    *wider = whole;
    return cdlab_pool_ok(pool, error);
}

/* ---- What concerned them ---- */

typedef struct {
    const spec_plan *before, *now;
} loss;

static bool is_lost(const loss *l, const char *text, size_t length)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    /* A bad selector is refused where it is read. */
    const selector *chosen =
        selector_parse(scratch, pool_format(scratch, "%.*s", (int)length, text), IGNORE_ERROR);
    if (!chosen || plan_next(&(plan_place){l->now}, chosen))
        return false;
    const spec_plan *plan = l->before;
    while (plan && !plan_next(&(plan_place){plan}, chosen))
        plan = plan->next;
    return plan;
}

/* By its `for`, or by a selector in one of its expressions, unless `inner` has that key too. */
static bool reads_what_is_lost(const loss *l, const json_t *item, const json_t *inner)
{
    bool lost = false;
    for (member it = {item}; member_next(&it);) {
        const char *text = json_object_get(inner, it.key) ? NULL : it.text;
        if (text && strcmp(it.key, "for") == 0)
            lost |= is_lost(l, text, strlen(text));
        for (; text && is_expression_key(it.key) && (text = strchr(text, '[')); text++)
            lost |= is_lost(l, text + 1, expression_token(text) - 1);
    }
    return lost;
}

/* Whether that emptied the list. Rows and panels take the keys of `outer` that they lack. */
static bool prune(const loss *l, json_t *list, const json_t *outer)
{
    const size_t count = json_array_size(list);
    for (size_t i = count; i-- > 0;) {
        json_t *item = json_array_get(list, i);
        json_t *parts = json_object_get(item, json_object_get(item, "panels") ? "panels" : "rows");
        const bool by_parts =
            json_is_object(json_array_get(parts, 0)) && !json_object_get(item, "curves");
        prune(l, json_object_get(item, "lines"), NULL);
        prune(l, json_object_get(item, "styles"), NULL);
        const bool is_gone =
            by_parts ? prune(l, parts, item)
                     : reads_what_is_lost(l, item, NULL) || reads_what_is_lost(l, outer, item);
        if (is_gone || prune(l, json_object_get(item, "columns"), NULL))
            json_array_remove(list, i);
    }
    return count && !json_array_size(list);
}

void only_prune(json_t *list, const spec_plan *before, const spec_plan *now)
{
    if (before)
        prune(&(loss){before, now}, list, NULL);
}
