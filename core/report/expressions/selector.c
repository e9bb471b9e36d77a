/* Selectors: which cases and methods a text names, and which of them is most like a given one. */
#include "report/expressions/tree.h"

#include <string.h>

static bool same_text(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

static selectable as_case(const summary_case *it)
{
    return it ? (selectable){it->kind, it->id, {it->settings, it->axes, it->nested}}
              : (selectable){0};
}

static selectable as_method(const summary_method *it)
{
    return it ? (selectable){it->name, it->id, {it->settings, it->stop, it->axes}}
              : (selectable){0};
}

const json_t *setting_of(const summary_case *instance, const summary_method *method,
                         const char *key)
{
    const selectable own = as_method(method), outer = as_case(instance);
    const json_t *value = selectable_setting(&own, key);
    return value ? value : selectable_setting(&outer, key);
}

static bool all_terms_match(const selector *chosen, const summary_case *instance,
                            const summary_method *method)
{
    const selectable own = as_method(method), outer = as_case(instance);
    return selector_accepts(chosen, &outer, &own);
}

bool selector_matches_case(const selector *chosen, const summary_case *instance)
{
    return all_terms_match(chosen, instance, NULL);
}

bool selector_matches(const selector *chosen, const summary_case *instance,
                      const summary_method *method)
{
    bool any = all_terms_match(chosen, instance, method);
    for (size_t m = 0; !method && !any && m < instance->method_count; m++)
        any = all_terms_match(chosen, instance, &instance->methods[m]);
    return any;
}

bool scope_next(scope *at)
{
    if (at->method && ++at->method < at->instance->methods + at->instance->method_count)
        return true;
    const size_t next = at->instance ? (size_t)(at->instance - at->results->cases) + 1 : 0;
    if (next == at->results->case_count)
        return false;
    at->instance = &at->results->cases[next];
    at->method = at->instance->method_count ? at->instance->methods : NULL;
    return true;
}

bool selector_next(const selector *chosen, scope *at)
{
    while (scope_next(at))
        if (all_terms_match(chosen, at->instance, at->method))
            return true;
    return false;
}

/* ---- The nearest match --------------------------------------------------------------------- */

/* Compared in this order. Swept values that differ count before the method's name and those that
 * agree after it, or else a method would win merely for being swept. */
enum {
    SAME_PLACE,
    CASE_SWEEPS,
    NO_CLASHES,
    SAME_METHOD,
    METHOD_SWEEPS,
    SAME_IDS,
    SAME_SETTINGS,
    CRITERIA
};

typedef struct {
    long by[CRITERIA];
} likeness;

static bool is_liker(const likeness *a, const likeness *b)
{
    size_t k = 0;
    while (k < CRITERIA - 1 && a->by[k] == b->by[k])
        k++;
    return a->by[k] > b->by[k];
}

/* How many keys of `keys`, but not of `counted`, have one value at both places. */
static long agreement(const json_t *keys, const json_t *counted, const scope *a, const scope *b)
{
    long count = 0;
    const char *key;
    json_t *value;
    json_object_foreach ((json_t *)keys, key, value)
        count +=
            !json_object_get(counted, key) && json_equal(setting_of(a->instance, a->method, key),
                                                         setting_of(b->instance, b->method, key));
    return count;
}

static long sweep_agreement(const json_t *ours, const json_t *theirs, const scope *a,
                            const scope *b)
{
    return agreement(ours, NULL, a, b) + agreement(theirs, ours, a, b);
}

static long union_size(const json_t *ours, const json_t *theirs)
{
    long count = (long)json_object_size(ours);
    const char *key;
    json_t *value;
    json_object_foreach ((json_t *)theirs, key, value)
        count += !json_object_get(ours, key);
    return count;
}

static likeness likeness_of(const scope *here, const scope *there)
{
    likeness like = {0};
    if (!here->instance)
        return like;
    const summary_case *from = here->instance, *to = there->instance;
    const scope this_case = {.instance = from}, that_case = {.instance = to};
    if (from != to) {
        like.by[CASE_SWEEPS] = sweep_agreement(from->axes, to->axes, &this_case, &that_case);
        like.by[SAME_IDS] = same_text(from->id, to->id);
        like.by[SAME_SETTINGS] = agreement(from->settings, NULL, &this_case, &that_case);
    }
    const summary_method *ours = here->method, *theirs = there->method;
    if (!ours || !theirs)
        return like;
    like.by[SAME_PLACE] = ours == theirs;
    like.by[METHOD_SWEEPS] = sweep_agreement(ours->axes, theirs->axes, here, there);
    like.by[NO_CLASHES] = like.by[METHOD_SWEEPS] - union_size(ours->axes, theirs->axes);
    like.by[SAME_METHOD] = same_text(ours->name, theirs->name);
    like.by[SAME_IDS] += same_text(ours->id, theirs->id);
    if (like.by[SAME_METHOD])
        like.by[SAME_SETTINGS] +=
            agreement(ours->settings, NULL, here, there) + agreement(ours->stop, NULL, here, there);
    return like;
}

static nearest_match nearest_among(const selector *chosen, const summary *cases, const scope *here)
{
    nearest_match best = {0};
    likeness most = {0};
    for (scope there = {cases}; selector_next(chosen, &there);) {
        const likeness like = likeness_of(here, &there);
        const bool edited = there.instance->edited || (there.method && there.method->edited);
        if (!best.instance || is_liker(&like, &most)) {
            best = (nearest_match){there.instance, there.method, .edited = edited};
            most = like;
        } else if (!is_liker(&most, &like)) {
            best.method = NULL;
            best.rival = there.instance == best.instance ? best.rival : there.instance;
            best.tied = true;
            best.edited |= edited;
        }
    }
    return best;
}

nearest_match selector_nearest(const selector *chosen, const scope *here)
{
    const summary this_case = {.case_count = here->instance != NULL, .cases = here->instance};
    const nearest_match near = nearest_among(chosen, &this_case, here);
    return near.instance || !here->results ? near : nearest_among(chosen, here->results, here);
}

bool selector_strays(const selector *chosen, const scope *here, const scope *there)
{
    if (!here->method || !there->method)
        return false;
    summary_method renamed = *there->method;
    renamed.name = here->method->name;
    renamed.id = here->method->id;
    if (!same_text(renamed.name, there->method->name) &&
        all_terms_match(chosen, there->instance, &renamed))
        return true;
    return here->instance != there->instance &&
           all_terms_match(chosen, here->instance, there->method);
}
