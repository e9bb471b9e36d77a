/* One case of a plan: a kind, its settings and its source. */
#ifndef CDLAB_PLAN_CASE_H
#define CDLAB_PLAN_CASE_H

#include "plan/planner.h"

/* `variant` is from sweep_expand. The caller must hold `instance->planned` to outlive `scratch`. */
bool plan_case(cdlab_pool *scratch, planning *state, const json_t *variant, case_draft *instance,
               cdlab_error *error);

#endif
