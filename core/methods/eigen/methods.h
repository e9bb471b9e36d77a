/* The eigenvalue methods of Li, Lu and Wang, and three Krylov baselines. family.c lists them. */
#ifndef CDLAB_METHODS_EIGEN_METHODS_H
#define CDLAB_METHODS_EIGEN_METHODS_H

#include "methods/eigen/run.h"

typedef enum {
    PICK_CYCLIC,
    PICK_UNIFORM,
    PICK_SAMPLED, /* in proportion to score^t */
    PICK_GREEDY,
    PICK_NEIGHBOUR
} eigen_pick;

typedef enum {
    UPDATE_GRADIENT,    /* a fixed step along each coordinate's gradient */
    UPDATE_LINE_SEARCH, /* an exact line search along each coordinate, from the same point */
    UPDATE_JOINT,       /* one exact line search along the chosen part of the gradient */
    UPDATE_POWER        /* x_j = z_j / rho */
} eigen_update;

/* The `variant` of a coordinate method. */
typedef struct {
    eigen_pick pick;
    eigen_score score;
    eigen_update update;
} eigen_recipe;

void *eigen_coordinate_create(const cdlab_setup *setup, const void *variant, cdlab_error *error);
cdlab_progress eigen_coordinate_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost);

/* SCD-Grad-Grad on the smooth convex problems. */
const void *gradient_power_prepare(const cdlab_setup *setup, const void *variant,
                                   cdlab_error *error);
void *gradient_power_create(const cdlab_setup *setup, const void *variant, cdlab_error *error);
cdlab_progress gradient_power_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost);
const double *gradient_power_point(void *state);
void gradient_power_measure(void *state, double *values);

extern const cdlab_method power_method, steepest_descent_method, shift_invert_method,
    arpack_lanczos_method, plain_lanczos_method, lobpcg_method;

#endif
