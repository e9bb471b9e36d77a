/* The reference optimum of a problem on data, and its certificate. */
#ifndef CDLAB_PROBLEMS_OPTIMUM_H
#define CDLAB_PROBLEMS_OPTIMUM_H

#include "problems/loss.h"
#include "problems/problem.h"

/* A bound on F(x) - F* for a problem with a penalty, from the loss's gradient at x. */
double duality_gap(const kept_loss *loss, const double *x, const double *gradient);

/* Sets the problem's solution, optimum and detail, and the facts certificate (how far the true
 * infimum can lie below the optimum), certified_by, has_minimiser and support. */
bool optimum_certify(cdlab_problem *problem, cdlab_pool *pool, const memo *cache,
                     cdlab_error *error);

#endif
