/* Selectors: which cases and methods of a summary they name. */
#include "plan/selection.h"
#include "report/expressions/tree.h"

const json_t *setting_of(const summary_case *instance, const summary_method *method,
                         const char *key)
{
    return plan_setting(instance ? &instance->plan : NULL, method ? &method->plan : NULL, key);
}

bool selector_matches_case(const selector *chosen, const summary_case *instance)
{
    return plan_selects(chosen, instance ? &instance->plan : NULL, NULL);
}

bool selector_matches(const selector *chosen, const summary_case *instance,
                      const summary_method *method)
{
    if (method)
        return plan_selects(chosen, instance ? &instance->plan : NULL, &method->plan);
    bool any = selector_matches_case(chosen, instance);
    for (size_t m = 0; !any && m < instance->method_count; m++)
        any = selector_matches(chosen, instance, &instance->methods[m]);
    return any;
}

bool scope_move(scope *at, size_t instance, size_t method)
{
    if (instance >= at->results->case_count)
        return false;
    at->instance = &at->results->cases[instance];
    at->method = at->instance->method_count ? &at->instance->methods[method] : NULL;
    return true;
}

bool scope_next(scope *at)
{
    if (at->method && ++at->method < at->instance->methods + at->instance->method_count)
        return true;
    return scope_move(at, at->instance ? (size_t)(at->instance - at->results->cases) + 1 : 0, 0);
}

/* The summary's cases and methods are in the order of its plan's. */
bool selector_next_on(const selector *chosen, const summary_case *instance, scope *at)
{
    const summary_case *cases = at->results->cases;
    plan_place place = {&at->results->plan};
    if (instance)
        place.within = &place.plan->cases[instance - cases];
    if (at->instance)
        place.instance = &place.plan->cases[at->instance - cases];
    if (at->instance && at->method)
        place.method = &place.instance->methods[at->method - at->instance->methods];
    return plan_next(&place, chosen) &&
           scope_move(at, place.instance - place.plan->cases, place_method(&place));
}

bool selector_next(const selector *chosen, scope *at)
{
    return selector_next_on(chosen, NULL, at);
}
