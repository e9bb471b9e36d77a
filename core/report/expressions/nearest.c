/* Which of a selector's matches is most like a given case and method.
 *
 * Likeness counts the traits that two places share. Matches of one shape are compared with ours by
 * the same traits, so the nearest are found by branch and bound: first among those that share the
 * next trait, and then, if it could still pay, among all. The memo keeps each group of matches:
 *
 *   {"places": [...], "found": a nearest_match, "TRAIT": {"VALUE": a smaller group}} */
#include "base/digest.h"
#include "report/expressions/tree.h"
#include "spec/keys.h"

#include <string.h>

/* Compared in this order. Swept values that differ count before the method's name and those that
 * agree after it, or else a method would win merely for being swept. */
typedef enum {
    CASE_SWEEPS,
    NO_CLASHES,
    SAME_METHOD,
    METHOD_SWEEPS,
    UNBEATEN,
    SAME_IDS,
    SAME_SETTINGS,
    CRITERIA
} aspect;

typedef struct {
    long by[CRITERIA];
} likeness;

typedef struct trait {
    const struct trait *next;
    aspect counts_for;
    bool of_method;
    const char *key;  /* of a setting; NULL for the id */
    const char *ours; /* its value here */
} trait;

typedef struct {
    cdlab_pool *pool;
    const scope *here;
    nearest_match best;
    likeness most;
} search;

static bool is_liker(const likeness *a, const likeness *b)
{
    size_t k = 0;
    while (k < CRITERIA - 1 && a->by[k] == b->by[k])
        k++;
    return a->by[k] > b->by[k];
}

/* Until they have run, any of the variants may turn out to be the best. */
static bool are_untried_rivals(const summary_method *a, const summary_method *b)
{
    return a && b && !a->run_count && !b->run_count &&
           same_text(a->plan.contest, b->plan.contest) && json_equal(a->plan.stop, b->plan.stop);
}

static nearest_match tie(nearest_match a, nearest_match b)
{
    if (!a.instance || (a.instance == b.instance && are_untried_rivals(a.method, b.method)))
        return a.instance ? a : b;
    const summary_case *rival = b.instance != a.instance ? b.instance : b.rival;
    return (nearest_match){a.instance, NULL, a.rival ? a.rival : rival, true, a.edited || b.edited};
}

/* ---- Groups of matches ---- */

static size_t size_of(const json_t *group)
{
    return cdlab_get_length(group, "places");
}

static void group_add(json_t *groups, const char *name, const scope *at)
{
    const ptrdiff_t method = at->method ? at->method - at->instance->methods : 0;
    const ptrdiff_t place = (at->instance - at->results->cases) * MOST_VARIANTS + method;
    indices_add(value_member(groups, name, json_object), "places", (size_t)place);
}

static scope group_at(const search *s, const json_t *group, size_t k)
{
    scope at = {s->here->results};
    const size_t place = index_at(json_object_get(group, "places"), k);
    scope_move(&at, place / MOST_VARIANTS, place % MOST_VARIANTS);
    return at;
}

static nearest_match as_equals(const search *s, json_t *group)
{
    nearest_match all = {NULL};
    if (memo_recall(group, &all, sizeof all))
        return all;
    for (size_t k = 0; k < size_of(group); k++) {
        const scope at = group_at(s, group, k);
        const bool edited = at.instance->plan.edited || (at.method && at.method->plan.edited);
        all = tie(all, (nearest_match){at.instance, at.method, .edited = edited});
    }
    memo_keep(group, &all, sizeof all);
    return all;
}

/* As a text, or NULL. */
static const char *value_of(cdlab_pool *pool, const trait *asked, const scope *at)
{
    if (!asked->key)
        return asked->of_method ? at->method->plan.id : at->instance->plan.id;
    const json_t *value =
        setting_of(at->instance, asked->of_method ? at->method : NULL, asked->key);
    return value ? pool_format(pool, "%s", digest_json(value).text) : NULL;
}

/* Those of the group that share the trait with us, or NULL. */
static json_t *sharing(const search *s, json_t *group, const trait *asked)
{
    const char *name = pool_format(s->pool, "%d %s", asked->of_method, or_empty(asked->key));
    const bool is_split = json_object_get(group, name);
    json_t *parts = value_member(group, name, json_object);
    for (size_t k = 0; !is_split && k < size_of(group); k++) {
        const scope at = group_at(s, group, k);
        group_add(parts, value_of(s->pool, asked, &at), &at);
    }
    return json_object_get(parts, asked->ours);
}

/* What a method was tuned on counts only if we sweep it too. Otherwise its best stands for it. */
static const json_t *swept_by(const summary_method *method)
{
    return method && !method->plan.contest ? method->plan.axes : NULL;
}

/* All that decides by which traits a match is compared, and what it scores without any. */
static const char *shape_of(cdlab_pool *pool, const scope *at)
{
    const summary_method *method = at->method;
    const char *shape = method ? phrase(pool, "%s %d", method->plan.name, method->beaten) : "";
    for (member it = {at->instance->plan.axes}; member_next(&it);)
        shape = phrase(pool, "%s\n%s", shape, it.key);
    for (member it = {swept_by(method)}; member_next(&it);)
        shape = phrase(pool, "%s\t%s", shape, it.key);
    return shape;
}

/* ---- The search ---- */

/* The traits that only some of a shape share with us, and the likeness of one that shared them all.
 */
typedef struct {
    json_t *shape;
    const trait *traits;
    likeness bound;
} prospect;

static likeness without(likeness bound, aspect lost)
{
    bound.by[lost]--;
    bound.by[NO_CLASHES] -= lost == METHOD_SWEEPS;
    return bound;
}

static void add_trait(const search *s, prospect *to, trait asked)
{
    asked.next = to->traits;
    asked.ours = value_of(s->pool, &asked, s->here);
    to->bound.by[asked.counts_for]++;
    const json_t *part = asked.ours ? sharing(s, to->shape, &asked) : NULL;
    if (!part)
        to->bound = without(to->bound, asked.counts_for);
    else if (size_of(part) < size_of(to->shape))
        to->traits = pool_keep(s->pool, &asked, sizeof asked);
}

/* One like `asked` for each key of either object. */
static void add_traits(const search *s, prospect *to, trait asked, const json_t *a, const json_t *b)
{
    json_t *keys = pool_object(s->pool);
    json_object_update(keys, (json_t *)a);
    json_object_update(keys, (json_t *)b);
    for (member it = {keys}; member_next(&it);) {
        asked.key = it.key;
        add_trait(s, to, asked);
    }
}

/* The traits are added from the lightest to the weightiest, which then comes first. */
static prospect prospect_of(const search *s, json_t *shape)
{
    const scope there = group_at(s, shape, 0), *here = s->here;
    const planned_case *from = here->instance ? &here->instance->plan : NULL;
    const planned_method *ours = here->method && there.method ? &here->method->plan : NULL;
    const bool leaves = from && here->instance != there.instance;
    prospect found = {shape, .bound.by[UNBEATEN] = !there.method || !there.method->beaten};
    found.bound.by[SAME_METHOD] = ours && same_text(ours->name, there.method->plan.name);
    if (ours && found.bound.by[SAME_METHOD])
        add_traits(s, &found, (trait){NULL, SAME_SETTINGS, true}, ours->settings, ours->stop);
    if (leaves) {
        add_traits(s, &found, (trait){NULL, SAME_SETTINGS}, from->settings, NULL);
        add_trait(s, &found, (trait){NULL, SAME_IDS});
    }
    if (ours) {
        add_trait(s, &found, (trait){NULL, SAME_IDS, true});
        add_traits(s, &found, (trait){NULL, METHOD_SWEEPS, true}, ours->axes,
                   swept_by(there.method));
    }
    if (leaves)
        add_traits(s, &found, (trait){NULL, CASE_SWEEPS}, from->axes, there.instance->plan.axes);
    return found;
}

/* Any that share more than the bound says were met before, and have then ruled this group out. */
static void descend(search *s, json_t *group, const trait *next, likeness bound)
{
    if (s->best.instance && is_liker(&s->most, &bound))
        return;
    if (!next) {
        const bool wins = is_liker(&bound, &s->most);
        s->best = tie(wins ? (nearest_match){NULL} : s->best, as_equals(s, group));
        s->most = bound;
        return;
    }
    json_t *part = sharing(s, group, next);
    if (part)
        descend(s, part, next->next, bound);
    if (size_of(part) < size_of(group))
        descend(s, group, next->next, without(bound, next->counts_for));
}

/* Among the matches on one case, or with NULL on any. */
static nearest_match nearest_on(const selector *chosen, const summary_case *within,
                                const scope *here)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    search s = {pool, here};
    json_t *kept = summary_memo(here->results, "matches on %p: %s", (void *)within, chosen->text);
    const bool is_listed = json_object_size(kept);
    json_t *shapes = kept ? value_member(kept, "shapes", json_object) : pool_object(pool);
    for (scope at = {here->results}; !is_listed && selector_next_on(chosen, within, &at);)
        group_add(shapes, shape_of(pool, &at), &at);
    for (member shape = {shapes}; member_next(&shape);) {
        if (json_object_size(shapes) == 1 && size_of(shape.value) == 1)
            return as_equals(&s, shape.value);
        const prospect found = prospect_of(&s, shape.value);
        descend(&s, shape.value, found.traits, found.bound);
    }
    return s.best;
}

nearest_match selector_nearest(const selector *chosen, const scope *here)
{
    if (here->method && selector_matches(chosen, here->instance, here->method))
        return (nearest_match){here->instance, here->method};
    const nearest_match beside =
        here->instance ? nearest_on(chosen, here->instance, here) : (nearest_match){NULL};
    return beside.instance || !here->results ? beside : nearest_on(chosen, NULL, here);
}

bool selector_strays(const selector *chosen, const scope *here, const scope *there)
{
    if (!here->method || !there->method)
        return false;
    summary_method renamed = *there->method;
    renamed.plan.name = here->method->plan.name;
    renamed.plan.id = here->method->plan.id;
    if (strcmp(renamed.plan.name, there->method->plan.name) != 0 &&
        selector_matches(chosen, there->instance, &renamed))
        return true;
    return here->instance != there->instance &&
           selector_matches(chosen, here->instance, there->method);
}
