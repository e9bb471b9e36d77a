/* The cases and methods of a plan that a selector names. A spec may have a selector for each of
 * its cases, so the way to the next match leads through an index of words and settings. */
#ifndef CDLAB_PLAN_SELECTION_H
#define CDLAB_PLAN_SELECTION_H

#include "plan/planned.h"
#include "spec/selector.h"

/* Either may be NULL. The method's settings hide the case's. The key may be a path, as
 * "penalty.lasso.of_max". */
const json_t *plan_setting(const planned_case *instance, const planned_method *method,
                           const char *key);
bool plan_selects(const selector *chosen, const planned_case *instance,
                  const planned_method *method);

/* A method on a case, or a case that has none. Start from (plan_place){plan}. */
typedef struct {
    const spec_plan *plan;
    const planned_case *instance;
    const planned_method *method;
    const planned_case *within; /* the one case to look at, or NULL for all */
} plan_place;

/* Moves to the next match; with `chosen` NULL, to the next place. */
bool plan_next(plan_place *at, const selector *chosen);

/* The number of its method among those of its case; 0 for none. */
size_t place_method(const plan_place *at);
/* From each value of the setting, or with NULL from each word of a selector, to the places that
 * have it. Those that have none are under "". */
const json_t *places_by(const spec_plan *plan, const char *key);

#endif
