/* The optimum of a loss plus a penalty: a solve as far as rounding allows, and then a proof. */
#ifndef CDLAB_PROBLEMS_CERTIFICATES_CONVEX_H
#define CDLAB_PROBLEMS_CERTIFICATES_CONVEX_H

#include "problems/optimum.h"
#include "problems/problem.h"

/* Also sets the facts certificate (how far the true infimum can lie below the optimum),
 * optimum_error, certified_by, has_minimiser and support. */
bool convex_certify(const model *f, cdlab_pool *pool, const memo *cache, optimum *best,
                    cdlab_values *facts, cdlab_error *error);

#endif
