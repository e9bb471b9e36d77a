/* Selectors: which cases and methods of a summary they name. */
#include "plan/selection.h"
#include "report/expressions/tree.h"

#include <string.h>

const json_t *setting_of(const summary_case *instance, const summary_method *method,
                         const char *key)
{
    const selectable own = method_as_selectable(method ? &method->plan : NULL),
                     outer = case_as_selectable(instance ? &instance->plan : NULL);
    const json_t *value = selectable_setting(&own, key);
    return value ? value : selectable_setting(&outer, key);
}

bool selector_matches_exactly(const selector *chosen, const summary_case *instance,
                              const summary_method *method)
{
    return plan_selects(chosen, instance ? &instance->plan : NULL, method ? &method->plan : NULL);
}

bool selector_matches_case(const selector *chosen, const summary_case *instance)
{
    return selector_matches_exactly(chosen, instance, NULL);
}

bool selector_matches(const selector *chosen, const summary_case *instance,
                      const summary_method *method)
{
    bool any = selector_matches_exactly(chosen, instance, method);
    for (size_t m = 0; !method && !any && m < instance->method_count; m++)
        any = selector_matches_exactly(chosen, instance, &instance->methods[m]);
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
        if (selector_matches_exactly(chosen, at->instance, at->method))
            return true;
    return false;
}

bool selector_strays(const selector *chosen, const scope *here, const scope *there)
{
    if (!here->method || !there->method)
        return false;
    summary_method renamed = *there->method;
    renamed.plan.name = here->method->plan.name;
    renamed.plan.id = here->method->plan.id;
    if (strcmp(renamed.plan.name, there->method->plan.name) != 0 &&
        selector_matches_exactly(chosen, there->instance, &renamed))
        return true;
    return here->instance != there->instance &&
           selector_matches_exactly(chosen, here->instance, there->method);
}
