/* From the source and the settings of any convex kind to its model and its start. */
#ifndef CDLAB_PROBLEMS_KINDS_BUILD_H
#define CDLAB_PROBLEMS_KINDS_BUILD_H

#include "problems/optimum.h"

/* Completes all of a problem but its solution and its optimum, and solves nothing. For a `fit`,
 * which reports in the data's units, sparse columns are not centred beside an intercept. It is
 * NULL for runs. */
convex_problem *convex_build(cdlab_problem *problem, cdlab_pool *pool, const cdlab_fit_options *fit,
                             cdlab_error *error);
/* Another problem of the path of one that is built, which shares its data. It too is unsolved. */
cdlab_problem *convex_reweigh(cdlab_pool *pool, const cdlab_problem *base,
                              const cdlab_values *settings, cdlab_error *error);
/* Refuses an rhs or a start of the wrong length. */
bool convex_admits_vectors(const cdlab_source *source, const cdlab_values *settings,
                           cdlab_error *error);

#endif
