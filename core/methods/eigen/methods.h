/* The eigenvalue methods of Li, Lu and Wang, and three Krylov baselines. family.c lists them. */
#ifndef CDLAB_METHODS_EIGEN_METHODS_H
#define CDLAB_METHODS_EIGEN_METHODS_H

#include "methods/eigen/run.h"

#include <float.h>

typedef enum {
    UPDATE_GRADIENT,    /* a fixed step along each coordinate's gradient */
    UPDATE_LINE_SEARCH, /* an exact line search along each coordinate, from the same point */
    UPDATE_JOINT,       /* one exact line search along the chosen part of the gradient */
    UPDATE_POWER        /* x_j = z_j / rho, as in Lei, Zhong and Dhillon (2016) */
} eigen_update;

/* The `variant` of a coordinate method. Without the setting t, a pick by score is greedy. */
typedef struct {
    eigen_update update;
    eigen_score score;
    const cdlab_pick *order;    /* optional: picks that ignore the score */
    const eigen_picker *picker; /* NULL: the one that suits the rule and the matrix */
} eigen_recipe;

const eigen_picker *eigen_picker_for(const eigen_rule *rule, const cdlab_matrix *matrix);
void *eigen_coordinate_create(const cdlab_setup *setup, const void *variant, cdlab_error *error);

/* The settings that several methods share, and what they imply. */
#define SETTING_T                                                                                  \
    "t", CDLAB_NUMBER | CDLAB_WORD, "1", "draws go by this power of the score", 0, 1e9, "inf"
#define SETTING_K "k", CDLAB_INTEGER, "1", "coordinates an iteration", 1, 2e9
#define SETTING_STEP                                                                               \
    "step", CDLAB_NUMBER, "null", "times the gradient; by default safe", DBL_MIN, DBL_MAX
#define SETTING_SHIFT                                                                              \
    "shift", CDLAB_NUMBER, "null", "runs on A + shift I, to outweigh a negative eigenvalue",       \
        -1e100, 1e100
bool eigen_t_is_finite(const cdlab_values *settings);
bool eigen_k_fits(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error);

extern const cdlab_method power_method, steepest_descent_method, shift_invert_method,
    arpack_lanczos_method, plain_lanczos_method, lobpcg_method;

#endif
