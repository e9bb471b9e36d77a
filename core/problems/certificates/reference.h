/* The reference optimum of a loss plus a penalty, and its certificate. */
#ifndef CDLAB_PROBLEMS_CERTIFICATES_REFERENCE_H
#define CDLAB_PROBLEMS_CERTIFICATES_REFERENCE_H

#include "model/iterate.h"
#include "problems/problem.h"

/* Moves the intercept, if there is one, to its best value for the other coordinates. */
void reference_fit_intercept(iterate *it);

/* Sets the problem's solution and optimum, what `f` keeps of them, and the facts certificate (how
 * far the true infimum can lie below the optimum), optimum_error, certified_by, has_minimiser and
 * support. */
bool reference_find(cdlab_problem *problem, objective *f, cdlab_pool *pool, const memo *cache,
                    cdlab_error *error);

#endif
