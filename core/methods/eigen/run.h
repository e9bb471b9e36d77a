/* What every eigenvalue method keeps: the iterate, and enough to know its error after each step. */
#ifndef CDLAB_METHODS_EIGEN_RUN_H
#define CDLAB_METHODS_EIGEN_RUN_H

#include "methods/eigen/picker.h"
#include "problems/eigen.h"

/* Once nu has fallen this far, a running sum holds the rounding errors of far larger ones. */
#define EIGEN_COLLAPSE 1e-6

/* A method's state begins with one of these, so that all share `point` and `measure`. */
typedef struct {
    eigen_iterate it;
    const cdlab_problem *problem;
    const eigen_detail *reference;
    /* For a method that finds only a direction: room for its best multiple. Otherwise NULL. */
    double *rescaled;
    /* lambda nu - xz. It tells when to return to the runner and never steers a step, so each
     * measurement may replace it by a fresh value. */
    double deficit;
    double peak; /* of nu, since z was computed */
} eigen_run;

/* Starts from the problem's start. False if memory runs out. */
bool eigen_run_begin(eigen_run *run, const cdlab_setup *setup, bool direction_only);
/* Recomputes nu, xz and the deficit from x and z. */
void eigen_run_resum(eigen_run *run);
/* Computes z afresh if it has lost its digits, given the largest nu since the last call. */
void eigen_run_renew(eigen_run *run, double peak, cdlab_cost *cost);
/* Scales x, and z with it, to unit length. */
void eigen_run_normalise(eigen_run *run);

const double *eigen_run_point(void *state);
void eigen_run_measure(void *state, double *values);

/* Whether the error is above the goal's, and finite. */
static inline bool eigen_run_above(const eigen_run *run, const cdlab_goal *goal)
{
    const eigen_detail *reference = run->reference;
    const double gap = eigen_gap(reference->eigenvalue, run->it.nu, run->deficit, run->rescaled);
    return gap < 1e300 && (goal->error < 0 || gap > goal->error * goal->error * reference->unit);
}

/* u'v, and v += alpha u, for vectors of the iterate's length. */
double eigen_dot(const eigen_iterate *it, const double *u, const double *v);
void eigen_add(const eigen_iterate *it, double alpha, const double *u, double *v);

#endif
