/* The steps of the method cd. Each is a descriptor in this folder, listed in steps.c. */
#ifndef CDLAB_METHODS_STEPS_STEPS_H
#define CDLAB_METHODS_STEPS_STEPS_H

#include "methods/coordinate/plan.h"

extern const cdlab_step step_gradient, step_constant, step_exact;
extern const component_list every_step;

/* What a program's own step or method sees of an iterate. */
struct cdlab_iterate {
    iterate *it;
    const step_sizes *sizes;
    size_t *members; /* of the block that was last asked for, and room for its steps */
    double *steps;
};

/* NULL if memory runs out. */
cdlab_iterate *iterate_publish(cdlab_pool *pool, iterate *it, const step_sizes *sizes);

/* Fills `scaled`, for the same blocks, with the constants M_b / relaxation of a step that has them.
 * The setup's `detail` is the coordinate_plan. False if memory runs out. */
bool step_scale(const cdlab_step *step, const cdlab_step_setup *setup, double relaxation,
                step_sizes *scaled);

#endif
