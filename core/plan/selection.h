/* The cases and methods of a plan that a selector names. A spec may have a selector for each of
 * its cases, so the way to the next match leads through an index of words and settings. */
#ifndef CDLAB_PLAN_SELECTION_H
#define CDLAB_PLAN_SELECTION_H

#include "plan/planned.h"
#include "spec/selector.h"

/* Either may be NULL. The method's settings hide the case's. */
const json_t *plan_setting(const planned_case *instance, const planned_method *method,
                           const char *key);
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

typedef struct {
    size_t instance, method;
} place_number;

place_number place_of(const plan_place *at);
/* The first place, from this one on, that the index does not rule out; or else one past the cases.
 */
place_number plan_skip_ahead(const spec_plan *plan, const selector *chosen, place_number from);
/* From each value of the setting, or with NULL from each word of a selector, to the places that
 * have it. Those that have none are under "". */
const json_t *places_by(const spec_plan *plan, const char *key);

#endif
