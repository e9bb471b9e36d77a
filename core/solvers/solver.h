/* Minimises a model from a start, to a tolerance on the duality gap. It knows no optimum.
 *
 * This is the one strategy of fits, certificates and the method working-set. It takes proximal
 * Newton steps on a working set. Newton's method with conjugate gradients takes over on a smooth
 * model whose Hessian is dear, and is tried on the penalty's face whenever those steps are slow.
 * Every choice follows estimates of cost and never the clock, so a solve repeats exactly. */
#ifndef CDLAB_SOLVERS_SOLVER_H
#define CDLAB_SOLVERS_SOLVER_H

#include "solvers/newton.h"
#include "solvers/proximal_newton/steps.h"

/* A gap or a gain that is this share of the objective is noise. */
#define OBJECTIVE_ROUNDING 1e-15
/* A quadratic whose error is this share of its size has run away. */
#define UNBOUNDED_SHARE 1e-3

typedef struct {
    iterate it; /* the point reached */
    cdlab_random random;
    proximal_newton proximal; /* has the tolerance, which the caller sets, and the gap */
    newton steps;
    double most_columns;

    bool started;
    bool confirmed;                    /* Newton's method has found nothing left at this point */
    int newton_steps_left;             /* in this round of them */
    double rate_to_beat;               /* the gain for each column that they must keep up */
    double next_trial;                 /* of such a round, in columns */
    double least_gap, least_objective; /* at any check */
    int idle_checks;                   /* since either last fell */

    double weight, last_weight; /* along a path */
    double *last_x, *last_ax;
} solver;

/* At the feasible point nearest `start`, or 0 if that is NULL. NULL if memory runs out. */
solver *solver_create(cdlab_pool *pool, const model *f, const double *start, cdlab_error *error);
/* A warm start, with the working set and the Gram matrix, on a model that differs only in the
 * weights of its penalty; it may be the same struct. `weight` is any number that is linear in
 * them, and lets the solutions of a path predict the next. */
void solver_warm_start(solver *s, const model *f, double weight);
/* Needed after the caller has changed the point or its Ax. */
void solver_restart(solver *s);

void solver_step(solver *s);
bool solver_has_converged(const solver *s);
/* Whether only rounding is left. */
bool solver_has_stalled(const solver *s);

/* All work so far, as the columns that could have been read instead. */
double solver_columns(const solver *s);
/* From now on it may work for so many passes, or for some seconds on a small matrix. */
void solver_grant(solver *s, double passes);
bool solver_can_go_on(const solver *s);
/* False once it has converged or stalled, or has spent what it was granted. */
bool solver_has_work(const solver *s);
/* Steps until then. */
void solver_run(solver *s);

#endif
