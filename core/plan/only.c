#include "plan/only.h"
#include "plan/selection.h"
#include "spec/expression.h"
#include "spec/range.h"
#include "spec/sweep.h"

#include <string.h>

/* ---- Cases and methods ---- */

typedef struct {
    catalogue drivers;
    const spec_request *request;
    const selector *chosen;
    json_t *runs;      /* the spec's keys that decide its runs, shared with it */
    bool needs_method; /* or else a case with none can match too */
} narrowing;

typedef struct {
    size_t kept, others;
} census;

/* `names`, which may be NULL, gets those of the methods that are kept. */
static census take_census(const narrowing *n, json_t *names)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cdlab_error ignored; /* it was planned whole before */
    const spec_plan *plan = plan_sketch(scratch, n->drivers, n->runs, n->request, &ignored);
    census found = {0};
    for (plan_place at = {plan}; plan && plan_next(&at, NULL);) {
        if (!at.method && n->needs_method)
            continue;
        const bool kept = plan_selects(n->chosen, at.instance, at.method);
        found.kept += kept;
        found.others += !kept;
        if (kept && at.method)
            cdlab_set_flag(names, at.method->name, true);
    }
    return found;
}

/* "all" has no choices to remove, so it gives way to the names that are kept. */
static json_t *spelt_out(const narrowing *n, json_t *item)
{
    const char *name =
        json_is_string(item) ? json_string_value(item) : cdlab_get_text(item, "name");
    if (!name || strcmp(name, "all") != 0)
        return json_incref(item);
    json_t *names = json_object(), *choices = json_array(), *unused;
    take_census(n, names);
    json_object_foreach (names, name, unused) {
        json_t *choice = json_pack("{sssb}", "name", name, "optional", true);
        json_object_update_missing(choice, item);
        json_array_append_new(choices, choice);
    }
    json_decref(names);
    return json_pack("{so}", "each", choices);
}

/* Tries each choice of each sweep alone, and keeps it if anything then matches. */
static void narrow(const narrowing *n, json_t *value, bool is_choices)
{
    const char *key;
    size_t index;
    json_t *item;
    json_object_foreach (value, key, item)
        narrow(n, item, strcmp(key, "each") == 0);
    if (!is_choices) {
        json_array_foreach (value, index, item)
            narrow(n, item, false);
        return;
    }
    json_t *all = json_copy(value), *kept = json_array();
    json_array_foreach (all, index, item) {
        json_array_clear(value);
        json_array_append(value, item);
        const census found = take_census(n, NULL);
        if (found.kept)
            narrow(n, item, false);
        if (found.kept)
            json_array_append_new(kept, found.others ? spelt_out(n, item) : json_incref(item));
    }
    json_array_clear(value);
    json_array_extend(value, kept);
    json_decref(all);
    json_decref(kept);
}

/* Takes the ids of the cases that are gone out of each method's `cases`. */
static void forget_cases(json_t *value, const json_t *gone)
{
    json_t *ids = json_object_get(value, "cases");
    for (size_t i = json_array_size(ids); i-- > 0;)
        if (cdlab_get_flag(gone, json_string_value(json_array_get(ids, i))))
            json_array_remove(ids, i);
    const json_t *items = sweep_choices(value) ? sweep_choices(value) : value;
    for (size_t i = 0; i < json_array_size(items); i++)
        forget_cases(json_array_get(items, i), gone);
}

static void flag_ids(cdlab_pool *pool, const narrowing *n, json_t *flags, bool flag)
{
    cdlab_error ignored;
    const spec_plan *plan = plan_sketch(pool, n->drivers, n->runs, n->request, &ignored);
    for (size_t c = 0; plan && c < plan->case_count; c++)
        cdlab_set_flag(flags, plan->cases[c].id, flag);
}

bool only_keep(cdlab_pool *pool, catalogue drivers, json_t *spec, const spec_request *request,
               const char *only, size_t inherited, cdlab_error *error)
{
    narrowing n = {drivers, request, selector_parse(pool, only, error),
                   pool_json(pool, json_object())};
    json_t *methods = json_object_get(spec, "methods"), *added = pool_json(pool, json_array());
    while (json_array_size(methods) > inherited) {
        json_array_append(added, json_array_get(methods, inherited));
        json_array_remove(methods, inherited);
    }
    for (size_t k = 0; swept_keys[k]; k++)
        json_object_set(n.runs, swept_keys[k], json_object_get(spec, swept_keys[k]));
    if (!n.chosen || !ranges_expand(pool, n.runs, error))
        return false;
    if (!take_census(&n, NULL).kept)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "\"%s\" keeps nothing; `cdlab check` on the parent lists its cases and "
                          "methods in the %s profile",
                          only, request->profile);
    json_t *gone = pool_json(pool, json_object());
    flag_ids(pool, &n, gone, true);
    for (size_t k = 0; swept_keys[k]; k++) {
        json_t *part = json_object_get(spec, swept_keys[k]);
        n.needs_method = part == methods;
        narrow(&n, part, part == methods);
    }
    flag_ids(pool, &n, gone, false);
    n.needs_method = true;
    if (take_census(&n, NULL).others)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "\"%s\" keeps some values of one sweep only beside some of another; let "
                          "each term test one key",
                          only);
    json_array_extend(methods, added);
    forget_cases(methods, gone);
    return cdlab_pool_ok(pool, error);
}

/* ---- What concerned them ---- */

typedef struct {
    cdlab_pool *pool;
    const spec_plan *before, *now;
} loss;

static bool is_lost(const loss *l, const char *text)
{
    cdlab_error ignored; /* its reader refuses it */
    const selector *chosen = text ? selector_parse(l->pool, text, &ignored) : NULL;
    if (!chosen || plan_next(&(plan_place){l->now}, chosen))
        return false;
    const spec_plan *plan = l->before;
    while (plan && !plan_next(&(plan_place){plan}, chosen))
        plan = plan->next;
    return plan;
}

/* By its `for`, or by a selector in one of its expressions. */
static bool reads_what_is_lost(const loss *l, json_t *item)
{
    const char *key;
    json_t *value;
    bool lost = is_lost(l, cdlab_get_text(item, "for"));
    json_object_foreach (item, key, value) {
        const char *text = is_expression_key(key) ? json_string_value(value) : NULL;
        for (; text && (text = strchr(text, '[')); text++)
            lost |=
                is_lost(l, pool_format(l->pool, "%.*s", (int)expression_token(text) - 1, text + 1));
    }
    return lost;
}

/* Whether that emptied the list. Rows and panels take the keys of `outer` that they lack. */
static bool prune(const loss *l, json_t *list, json_t *outer)
{
    const size_t count = json_array_size(list);
    for (size_t i = count; i-- > 0;) {
        json_t *item = json_array_get(list, i), *whole = pool_json(l->pool, json_copy(item));
        json_t *parts = json_object_get(item, json_object_get(item, "panels") ? "panels" : "rows");
        const bool by_parts =
            json_is_object(json_array_get(parts, 0)) && !json_object_get(item, "curves");
        json_object_update_missing(whole, outer);
        prune(l, json_object_get(item, "lines"), NULL);
        prune(l, json_object_get(item, "styles"), NULL);
        if ((by_parts ? prune(l, parts, item) : reads_what_is_lost(l, whole)) ||
            prune(l, json_object_get(item, "columns"), NULL))
            json_array_remove(list, i);
    }
    return count && !json_array_size(list);
}

void only_prune(cdlab_pool *pool, json_t *spec, const char *key, const spec_plan *before,
                const spec_plan *now)
{
    prune(&(loss){pool, before, now}, json_object_get(spec, key), NULL);
}
