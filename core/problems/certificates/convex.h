/* The optimum of a loss plus a penalty: a solve as far as rounding allows, and then a proof. */
#ifndef CDLAB_PROBLEMS_CERTIFICATES_CONVEX_H
#define CDLAB_PROBLEMS_CERTIFICATES_CONVEX_H

#include "model/iterate.h"
#include "problems/optimum.h"
#include "problems/problem.h"

/* Gives a problem that is built its solution and optimum. Also sets the facts certificate (how far
 * the true infimum can lie below the optimum), optimum_error, certified_by, has_minimiser and
 * support. */
bool convex_certify(cdlab_problem *problem, cdlab_pool *pool, const memo *cache,
                    cdlab_error *error);

typedef struct {
    const model *f;
    double weight; /* as for solver_warm_start */
    const memo *cache;
} path_member;

/* Solves the models of a path in turn, each from the last, and leaves what convex_certify needs in
 * their memos. It always starts from the first, so the bits depend only on the path. */
bool convex_solve_path(const path_member *members, size_t count, cdlab_error *error);
/* Whether x'Ax / 2 - b'x + penalty falls for ever, by the point that a solve has reached and the
 * error bar there. The two vectors are room for a value for each coordinate. */
bool convex_is_unbounded(const iterate *it, double bar, double *trial, double *steps);

#endif
