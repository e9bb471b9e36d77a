#include "plan/selection.h"

selectable case_as_selectable(const planned_case *it)
{
    return it ? (selectable){it->kind, it->id, {it->settings, it->axes, it->draws->settings}}
              : (selectable){0};
}

selectable method_as_selectable(const planned_method *it)
{
    return it ? (selectable){it->name, it->id, {it->settings, it->stop, it->axes}}
              : (selectable){0};
}

bool plan_selects(const selector *chosen, const planned_case *instance,
                  const planned_method *method)
{
    const selectable own = method_as_selectable(method), outer = case_as_selectable(instance);
    return !chosen || selector_accepts(chosen, &outer, &own);
}

bool plan_next(plan_place *at, const selector *chosen)
{
    do {
        if (at->method && ++at->method < at->instance->methods + at->instance->method_count)
            continue;
        at->instance = at->instance ? at->instance + 1 : at->plan->cases;
        if (at->instance == at->plan->cases + at->plan->case_count)
            return false;
        at->method = at->instance->method_count ? at->instance->methods : NULL;
    } while (!plan_selects(chosen, at->instance, at->method));
    return true;
}
