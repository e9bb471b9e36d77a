/* Block coordinate descent: a pick rule times a step. A step is the update of one block. */
#ifndef CDLAB_METHODS_COORDINATE_DESCENT_H
#define CDLAB_METHODS_COORDINATE_DESCENT_H

#include "methods/convex_run.h"
#include "methods/coordinate/plan.h"

/* A method's `variant`. Without a rule, the settings `pick` and `step` say. */
typedef struct {
    const cdlab_pick *rule;
    bool exact; /* minimises over the block, instead of taking one proximal gradient step */
    const cdlab_method *scheme; /* optional: the same steps on a quadratic, with their theory */
} descent_variant;

/* The rule that the settings amount to, and its own settings. NULL if they contradict it. */
const cdlab_pick *descent_rule(cdlab_pool *pool, const cdlab_extension *extension,
                               const cdlab_pick *named, const cdlab_values *settings,
                               const cdlab_values **own, cdlab_error *error);

const void *descent_prepare(const cdlab_setup *setup, const void *variant, cdlab_error *error);
void *descent_create(const cdlab_setup *setup, const void *variant, cdlab_error *error);
cdlab_progress descent_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost);

#endif
