/* The cases and methods of a plan that a selector names. */
#ifndef CDLAB_PLAN_SELECTION_H
#define CDLAB_PLAN_SELECTION_H

#include "plan/planned.h"
#include "spec/selector.h"

/* Either may be NULL. */
selectable case_as_selectable(const planned_case *it);
selectable method_as_selectable(const planned_method *it);
bool plan_selects(const selector *chosen, const planned_case *instance,
                  const planned_method *method);

/* A method on a case, or a case that has none. Start from (plan_place){plan}. */
typedef struct {
    const spec_plan *plan;
    const planned_case *instance;
    const planned_method *method;
} plan_place;

/* Moves to the next match; with `chosen` NULL, to the next place. */
bool plan_next(plan_place *at, const selector *chosen);

#endif
