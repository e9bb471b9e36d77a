/* A convex problem is a model and its certified optimum. */
#ifndef CDLAB_PROBLEMS_OPTIMUM_H
#define CDLAB_PROBLEMS_OPTIMUM_H

#include "model/model.h"

typedef struct {
    const double *solution;
    double value;
    /* At the solution: the loss's slopes and gradient, and a separable penalty's faces or NULL. */
    const double *residual, *gradient;
    const cdlab_face *faces;
} optimum;

/* The `detail` of such a problem, whose public members only show what is here. */
typedef struct {
    model f;
    optimum best;
} convex_problem;

static inline const model *model_of(const cdlab_problem *problem)
{
    return &((const convex_problem *)problem->detail)->f;
}

static inline const optimum *optimum_of(const cdlab_problem *problem)
{
    return &((const convex_problem *)problem->detail)->best;
}

#endif
