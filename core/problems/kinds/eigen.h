/* The leading eigenvalue problem as the minimisation of f(x) = |A - xx'|_F^2, whose minimisers are
 * sqrt(lambda) v for the leading eigenpair (lambda, v). With z = A x and nu = x'x,
 *
 *     f - f* = (nu - lambda)^2 + 2 deficit,    deficit = lambda nu - x'z >= 0. */
#ifndef CDLAB_PROBLEMS_KINDS_EIGEN_H
#define CDLAB_PROBLEMS_KINDS_EIGEN_H

#include "problems/problem.h"

extern const problem_kind eigen_kind;

/* A problem's `detail`. */
typedef struct {
    double eigenvalue;
    double separation; /* from the second eigenvalue; 0 if the leading one is multiple */
    double unit;       /* error^2 = (f - f*) / unit. It is f*, or lambda^2 where f* = 0 */
    bool orthogonal;   /* the start to the leading eigenvector, which leaves no energy to project */
} eigen_detail;

enum { EIGEN_ENERGY = CDLAB_OBJECTIVE + 1, EIGEN_TANGENT };

/* f - f* at x or, if `rescaled`, at the best multiple of x. */
static inline double eigen_gap(double lambda, double nu, double deficit, bool rescaled)
{
    if (!rescaled)
        return (nu - lambda) * (nu - lambda) + 2 * deficit;
    const double below = deficit / nu; /* lambda less the Rayleigh quotient */
    return below > lambda ? lambda * lambda : below * (2 * lambda - below);
}

/* Writes the kind's measures, given z = A x, and returns the deficit. */
double eigen_measure(const cdlab_problem *problem, const double *x, const double *z, bool rescaled,
                     double *values);

#endif
