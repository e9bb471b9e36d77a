/* Block coordinate descent: a pick rule times a step. A step is the update of one block. */
#ifndef CDLAB_METHODS_COORDINATE_DESCENT_H
#define CDLAB_METHODS_COORDINATE_DESCENT_H

#include "methods/coordinate/plan.h"
#include "methods/steps/steps.h"

/* A method's `variant`. Without a rule, the settings `pick`, `step` and `dual` say. */
typedef struct {
    const cdlab_pick *rule;
    const cdlab_step *step;
    bool dual;
    const cdlab_method *scheme; /* optional: the same steps on a quadratic, with their theory */
} descent_variant;

/* What a variant and its settings amount to, with the settings of the rule and of the step. */
typedef struct {
    descent_variant is;
    const cdlab_values *of_rule, *of_step;
} descent_parts;

/* False if the settings contradict each other. */
bool descent_resolve(cdlab_pool *pool, const cdlab_extension *extension,
                     const descent_variant *named, const cdlab_values *settings,
                     descent_parts *parts, cdlab_error *error);

const void *descent_prepare(const cdlab_setup *setup, const void *variant, cdlab_error *error);
void *descent_create(const cdlab_setup *setup, const void *variant, cdlab_error *error);
cdlab_progress descent_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost);

#endif
