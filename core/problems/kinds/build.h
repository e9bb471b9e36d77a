/* From the source and the settings of any convex kind to its model and its start. */
#ifndef CDLAB_PROBLEMS_KINDS_BUILD_H
#define CDLAB_PROBLEMS_KINDS_BUILD_H

#include "problems/optimum.h"

#define CONVEX_TARGET 1e-9 /* of f - f*, when a spec has no `stop` */

/* The settings of the loss x'Ax / 2 - b'x. */
/* clang-format off */
#define QUADRATIC_PARAMETERS                                                                       \
    {"rhs", CDLAB_WORD | CDLAB_NUMBERS, "\"ones\"", "b; row-sums makes the solution all ones",     \
     .words = "ones|zeros|normal|uniform|row-sums"},                                               \
    {"start", CDLAB_WORD | CDLAB_NUMBER | CDLAB_NUMBERS, "null",                                   \
     "the first x; by default zeros, or ones if b = 0", .words = "ones|zeros|normal|uniform"},     \
    {"seed", CDLAB_INTEGER, "null", "for a normal or uniform rhs or start", 0, INFINITY}
/* clang-format on */

/* Completes all of a problem but its solution and its optimum, and solves nothing. For a `fit`,
 * which reports in the data's units, sparse columns are not centred beside an intercept. It is
 * NULL for runs. */
convex_problem *convex_build(cdlab_problem *problem, cdlab_pool *pool, const cdlab_fit_options *fit,
                             cdlab_error *error);
/* Another problem of the path of one that is built, which shares its data. It too is unsolved. */
cdlab_problem *convex_reweigh(cdlab_pool *pool, const cdlab_problem *base,
                              const cdlab_values *settings, cdlab_error *error);
/* Refuses an rhs or a start of the wrong length, and labels that are not finite or, for a loss that
 * classifies, have a third value. */
bool convex_admits(const cdlab_outline *outline, const cdlab_source *source, cdlab_error *error);

#endif
