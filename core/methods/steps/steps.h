/* The steps of the method cd. Each is a descriptor in this folder, and one line of the list below.
 */
#ifndef CDLAB_METHODS_STEPS_STEPS_H
#define CDLAB_METHODS_STEPS_STEPS_H

#include "model/component.h"
#include "model/curvature.h"

/* clang-format off */
#define EVERY_STEP(X) \
    X(step_gradient) \
    X(step_constant) \
    X(step_exact)
/* clang-format on */

#define STEP_DECLARATION(name) extern const cdlab_step name;
EVERY_STEP(STEP_DECLARATION)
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

/* The `detail` of a step's setup. */
typedef struct {
    const model *form;
    const step_sizes *sizes;
} step_detail;

/* Fills `scaled`, for the same blocks, with the constants M_b / relaxation of a step that has them.
 * False if memory runs out. */
bool step_scale(const cdlab_step *step, const cdlab_step_setup *setup, double relaxation,
                step_sizes *scaled);

#endif
