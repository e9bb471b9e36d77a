/* A run whose iterate is on the dual. Its point and its error are still the problem's, and a pass
 * is still one reading of the data: a row counts as its share of the columns. */
#ifndef CDLAB_METHODS_DUAL_RUN_H
#define CDLAB_METHODS_DUAL_RUN_H

#include "methods/convex_run.h"
#include "model/dual.h"

/* clang-format off */
#define DUAL_PARAMETER                                                                             \
    {"dual", CDLAB_FLAG, "null",                                                                   \
     "run on the dual, with a coordinate for each row; needs a ridge, or a consistent Ax = b"}
/* clang-format on */

/* For a method's `accepts`. Only the second, for `prepare`, can tell whether Ax = b has a solution.
 */
bool dual_accepts(const cdlab_outline *problem, const cdlab_values *settings, cdlab_error *error);
const dual_model *dual_prepare(const cdlab_setup *setup, cdlab_error *error);

/* As convex_run_create, at y = 0 of the dual's model or a form of it. */
void *dual_run_create(const cdlab_setup *setup, const dual_model *dual, const model *form,
                      size_t size);
/* Calls an `advance` that counts a row as a column. */
cdlab_progress dual_run_advance(void *state, const cdlab_goal *goal, cdlab_cost *cost,
                                cdlab_progress (*advance)(void *, const cdlab_goal *,
                                                          cdlab_cost *));
const double *dual_run_point(void *state);
void dual_run_measure(void *state, double *values);
extern const char *const dual_run_measures[];

#endif
