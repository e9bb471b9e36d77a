/* Which of a selector's matches is most like a given case and method. */
#include "base/digest.h"
#include "report/expressions/tree.h"

#include <string.h>

static bool same_text(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

/* Compared in this order. Swept values that differ count before the method's name and those that
 * agree after it, or else a method would win merely for being swept. */
enum {
    CASE_SWEEPS,
    NO_CLASHES,
    SAME_METHOD,
    METHOD_SWEEPS,
    UNBEATEN,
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

typedef struct {
    long same, different;
} agreement;

/* Over the keys of either object: how many have one value at both places, and how many do not. */
static agreement compare(const json_t *ours, const json_t *theirs, const scope *a, const scope *b)
{
    agreement found = {0};
    const char *key;
    json_t *value;
    for (int second = 0; second < 2; second++) {
        json_object_foreach ((json_t *)(second ? theirs : ours), key, value) {
            if (second && json_object_get(ours, key))
                continue;
            const bool same = json_equal(setting_of(a->instance, a->method, key),
                                         setting_of(b->instance, b->method, key));
            found.same += same;
            found.different += !same;
        }
    }
    return found;
}

/* What a method was tuned on counts only if we sweep it too. Otherwise its best stands for it. */
static likeness likeness_of(const scope *here, const scope *there)
{
    const summary_case *from = here->instance, *to = there->instance;
    const summary_method *ours = here->method, *theirs = there->method;
    likeness like = {.by[UNBEATEN] = !theirs || !theirs->beaten};
    if (from && from != to) {
        const scope this_case = {.instance = from}, that_case = {.instance = to};
        like.by[CASE_SWEEPS] = compare(from->plan.axes, to->plan.axes, &this_case, &that_case).same;
        like.by[SAME_IDS] = same_text(from->plan.id, to->plan.id);
        like.by[SAME_SETTINGS] = compare(from->plan.settings, NULL, &this_case, &that_case).same;
    }
    if (!ours || !theirs)
        return like;
    const agreement swept =
        compare(ours->plan.axes, theirs->plan.contest ? NULL : theirs->plan.axes, here, there);
    like.by[NO_CLASHES] = -swept.different;
    like.by[SAME_METHOD] = same_text(ours->plan.name, theirs->plan.name);
    like.by[METHOD_SWEEPS] = swept.same;
    like.by[SAME_IDS] += same_text(ours->plan.id, theirs->plan.id);
    if (like.by[SAME_METHOD])
        like.by[SAME_SETTINGS] += compare(ours->plan.settings, ours->plan.stop, here, there).same;
    return like;
}

/* Until they have run, any of the variants may turn out to be the best. */
static bool are_untried_rivals(const summary_method *a, const summary_method *b)
{
    return a && b && !a->run_count && !b->run_count &&
           same_text(a->plan.contest, b->plan.contest) && json_equal(a->plan.stop, b->plan.stop);
}

typedef struct {
    const selector *chosen;
    const scope *here;
    nearest_match best;
    likeness most;
} search;

static void consider(search *s, const summary_case *instance, const summary_method *method)
{
    if (!selector_matches(s->chosen, instance, method))
        return;
    const likeness like = likeness_of(s->here, &(scope){.instance = instance, .method = method});
    const bool edited = instance->plan.edited || (method && method->plan.edited);
    if (!s->best.instance || is_liker(&like, &s->most)) {
        s->best = (nearest_match){instance, method, .edited = edited};
        s->most = like;
    } else if (!is_liker(&s->most, &like) &&
               !(instance == s->best.instance && are_untried_rivals(method, s->best.method))) {
        s->best.method = NULL;
        s->best.rival = instance == s->best.instance ? s->best.rival : instance;
        s->best.tied = true;
        s->best.edited |= edited;
    }
}

/* From here on the candidates are the methods of `within`, or with NULL the cases. */

/* The indices of those that match, and that have this value of `key`. The key "" takes them all. */
static const json_t *candidates_with(const search *s, const summary_case *within, const char *key,
                                     const json_t *value)
{
    scope at = {s->here->results};
    json_t *groups =
        summary_memo(at.results, "%s in %p [%s]", key, (void *)within, s->chosen->text);
    while (!cdlab_get_flag(groups, "done") && selector_next_on(s->chosen, within, &at)) {
        at.method = within ? at.method : NULL; /* which also moves on to the next case */
        const json_t *own = setting_of(at.instance, at.method, key);
        const ptrdiff_t index =
            within ? at.method - within->methods : at.instance - at.results->cases;
        indices_add(groups, own ? digest_json(own).text : "", (size_t)index);
    }
    cdlab_set_flag(groups, "done", true);
    return json_object_get(groups, value ? digest_json(value).text : "");
}

static json_t *keys_that_cases_sweep(const summary *results)
{
    json_t *memo = summary_memo(results, "swept");
    for (size_t c = json_object_size(memo) ? SIZE_MAX : 0; c < results->case_count; c++)
        json_object_update(value_member(memo, "keys", json_object),
                           (json_t *)results->cases[c].plan.axes);
    return json_object_get(memo, "keys");
}

static void search_within(search *s, const summary_case *within);

/* With `indices` NULL, the first `count`. */
static void search_among(search *s, const summary_case *within, const json_t *indices, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        const size_t index = indices ? index_at(indices, k) : k;
        if (within)
            consider(s, within, &within->methods[index]);
        else
            search_within(s, &s->here->results->cases[index]);
    }
}

/* Swept values weigh most. So if a candidate shares with us every one that any shares, those that
 * differ in one of them cannot be as near, and only the smallest group that shares one is left. */
static const json_t *shortlist(const search *s, const summary_case *within)
{
    const summary_method *ours = within ? s->here->method : NULL;
    const json_t *keys = !within ? keys_that_cases_sweep(s->here->results)
                         : ours  ? ours->plan.axes
                                 : NULL;
    const json_t *all = candidates_with(s, within, "", NULL), *fewest = all;
    long shared = 0, unshared = 0;
    const char *key;
    json_t *unused;
    json_object_foreach ((json_t *)keys, key, unused) {
        const json_t *value = setting_of(s->here->instance, ours, key);
        const json_t *group = value ? candidates_with(s, within, key, value) : NULL;
        shared += group != NULL;
        unshared += group == NULL;
        if (group && json_array_size(group) < json_array_size(fewest))
            fewest = group;
    }
    search trial = {s->chosen, s->here};
    search_among(&trial, within, fewest, json_array_size(fewest));
    const bool shares_all =
        within ? trial.most.by[NO_CLASHES] == -unshared : trial.most.by[CASE_SWEEPS] == shared;
    return trial.best.instance && shares_all ? fewest : all;
}

static void search_within(search *s, const summary_case *within)
{
    const size_t count = within ? within->method_count : s->here->results->case_count;
    const bool indexed = count > FEW && s->here->results->memo;
    const json_t *listed = indexed ? shortlist(s, within) : NULL;
    search_among(s, within, listed, indexed ? json_array_size(listed) : count);
    if (within && !count)
        consider(s, within, NULL);
}

nearest_match selector_nearest(const selector *chosen, const scope *here)
{
    if (here->method && selector_matches(chosen, here->instance, here->method))
        return (nearest_match){here->instance, here->method};
    search s = {chosen, here};
    if (here->instance)
        search_within(&s, here->instance);
    if (!s.best.instance && here->results)
        search_within(&s, NULL);
    return s.best;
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
