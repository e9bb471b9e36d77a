/* A fit: the answer to a tolerance, in the data's own units, with no optimum and no proof. */
#ifndef CDLAB_PROBLEMS_FIT_H
#define CDLAB_PROBLEMS_FIT_H

#include "problems/problem.h"

#define FIT_DEFAULT_GAP 1e-6

typedef struct fitter fitter;

/* Builds the model, for this many solves. The source has been admitted and the settings resolved.
 * They and the options must outlive the result. Their multipliers are only checked, and each solve
 * reads their gap and budgets anew. */
fitter *fitter_create(cdlab_pool *pool, const problem_kind *kind, const cdlab_source *source,
                      const cdlab_values *settings, const cdlab_fit_options *options, size_t solves,
                      cdlab_error *error);
/* Solves a problem of the same path, with its weights times `multiplier`, from the last solution.
 * The result lives in `pool`. Once `progress` has asked to stop, `stopped` is set. */
const cdlab_fitted *fitter_solve(fitter *t, cdlab_pool *pool, const cdlab_values *settings,
                                 double multiplier, bool *stopped, cdlab_error *error);

#endif
