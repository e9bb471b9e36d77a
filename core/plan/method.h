/* The methods of one case of a plan. */
#ifndef CDLAB_PLAN_METHOD_H
#define CDLAB_PLAN_METHOD_H

#include "plan/planner.h"

/* Adds to the case what `variant`, an item of `methods` from sweep_expand, stands for. */
bool plan_methods(cdlab_pool *scratch, planning *state, const case_draft *instance,
                  const json_t *variant, cdlab_error *error);

#endif
