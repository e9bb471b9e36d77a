/* What the proximal methods share. */
#ifndef CDLAB_METHODS_PROXIMAL_H
#define CDLAB_METHODS_PROXIMAL_H

#include "methods/order.h"
#include "problems/curvature.h"

/* The first member of every state, so that all can share `point` and `measure`. */
typedef struct {
    kept_loss loss;
    double *x;
    double ridge, lasso; /* the problem's, with the perturbation added */
    int64_t updates;     /* of single coordinates */
    int64_t skipped;     /* those that a bound settled, with no need to read the column */
} iterate;

/* A state of `size` bytes with its iterate at the problem's start, or NULL. */
void *iterate_create(const cdlab_setup *setup, size_t size);
const double *iterate_point(void *state);
void iterate_measure(void *state, double *values);
extern const char *const iterate_measures[];

/* A block method is a pick rule and one of two updates. */
typedef struct {
    order_rule rule;
    bool exact; /* minimises over the block, instead of taking one proximal gradient step */
} block_variant;

const void *block_prepare(const cdlab_setup *setup, const void *variant, cdlab_error *error);
bool block_accepts_exact(const cdlab_outline *problem, const cdlab_values *settings,
                         cdlab_error *error);
void *block_create(const cdlab_setup *setup, const void *variant, cdlab_error *error);
cdlab_progress block_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost);

extern const cdlab_method gd_method, gdbt_method, working_set_method, newton_cg_method;

#define PERTURBATION_PARAMETER                                                                     \
    {                                                                                              \
        "perturbation", CDLAB_NUMBER, "0",                                                         \
            "sigma: minimises f + sigma |x|^2 / 2, while the error remains that of f", 0, 1e100    \
    }

#endif
