/* What every eigenvalue method but ARPACK's keeps: the iterate, and enough to know its error after
 * each step. */
#ifndef CDLAB_METHODS_EIGEN_RUN_H
#define CDLAB_METHODS_EIGEN_RUN_H

#include "methods/eigen/pickers/picker.h"
#include "problems/kinds/eigen.h"

/* Once nu has fallen this far, a running sum holds the rounding errors of far larger ones. */
#define EIGEN_COLLAPSE 1e-6

/* One iteration, with its columns added to `cost`. False if x cannot move. */
typedef bool eigen_step(void *state, cdlab_cost *cost);

/* A method's state begins with one of these, so that all share the functions of EIGEN_RUN. */
typedef struct {
    eigen_iterate it;
    eigen_step *step;
    const cdlab_problem *problem;
    const eigen_detail *reference;
    /* For a method that finds only a direction: room for its best multiple. Otherwise NULL. */
    double *rescaled;
    /* lambda nu - xz. It tells when to return to the runner and never steers a step, so each
     * measurement may replace it by a fresh value. */
    double deficit;
    double shift;          /* the power methods' setting, or 0 */
    double peak;           /* of nu, since z was computed */
    int64_t start_columns; /* read for the first z, and not yet counted */
} eigen_run;

/* At the problem's start. The caller asks the pool whether it worked. */
eigen_run eigen_run_begin(const cdlab_setup *setup, eigen_step *step, bool direction_only);
/* For a step of our baselines, which count their first product as ARPACK does. The paper's methods
 * count as the paper does, without it. */
void eigen_run_count_start(eigen_run *run, cdlab_cost *cost);
/* Recomputes nu, xz and the deficit from x and z. */
void eigen_run_resum(eigen_run *run);
/* Computes z afresh if it has lost its digits, given the largest nu since the last call. */
void eigen_run_renew(eigen_run *run, double peak, cdlab_cost *cost);
/* Scales x, and z with it, to unit length. */
void eigen_run_normalise(eigen_run *run);

cdlab_progress eigen_run_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost);
const double *eigen_run_point(void *state);
void eigen_run_measure(void *state, double *values);

#define EIGEN_RUN                                                                                  \
    .kinds = CDLAB_EIGEN, .advance = eigen_run_advance, .point = eigen_run_point,                  \
    .measure = eigen_run_measure, .tracks_error = true

/* u'v, v += alpha u, and v += A u, for vectors of the iterate's length. The last reads only the
 * columns that it needs, which a generator's own product cannot. */
double eigen_dot(const eigen_iterate *it, const double *u, const double *v);
void eigen_add(const eigen_iterate *it, double alpha, const double *u, double *v);
void eigen_add_columns(const eigen_iterate *it, const double *u, double *v);

#endif
