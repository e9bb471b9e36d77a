/* Minimises a model from a start, to a tolerance on the duality gap. It knows no optimum.
 *
 * Proximal Newton steps come first where they apply. Otherwise sweeps over a working set find the
 * penalty's face, and Newton's method finishes on it. */
#ifndef CDLAB_SOLVERS_SOLVER_H
#define CDLAB_SOLVERS_SOLVER_H

#include "solvers/newton.h"
#include "solvers/proximal_newton/steps.h"
#include "solvers/working_set.h"

#define OBJECTIVE_ROUNDING                                                                         \
    1e-15 /* a gap or a gain that is this share of the objective is noise                          \
           */

enum { MOST_NEWTON_STEPS = 200 };

typedef struct {
    iterate it; /* the point reached */
    double most_columns;

    cdlab_random random;
    newton steps;
    working_set sweeps;
    proximal_newton proximal;
} solver;

/* At the feasible point nearest `start`, or 0 if that is NULL. NULL if it fails. */
solver *solver_create(cdlab_pool *pool, const model *f, const double *start, cdlab_error *error);
/* Goes on until the gap is at most `tolerance` times the objective's size, until only rounding is
 * left, or until the work so far is worth `most_columns`. It does nothing where the model has no
 * penalty and no ridge, and so no gap. */
void solver_run(solver *s, double tolerance);
/* A warm start: goes on from the point reached, with its working set and Gram matrix, to a model
 * that differs only in the weights of its penalty. */
bool solver_warm_start(solver *s, const model *f, cdlab_error *error);
bool solver_can_go_on(const solver *s);

/* Moves the intercept, if there is one, to its best value for the other coordinates. */
void solver_fit_intercept(iterate *it);

#endif
