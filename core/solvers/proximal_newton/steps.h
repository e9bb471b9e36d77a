/* Proximal Newton steps on a working set (Yuan, Ho and Lin, 2012), for a loss of rows or the
 * squared loss with a penalty that has no groups. A step minimises a quadratic model over the set,
 * and searches the line to that point. Between some steps, a check of the KKT conditions reads
 * every column and chooses the set again. */
#ifndef CDLAB_SOLVERS_PROXIMAL_NEWTON_STEPS_H
#define CDLAB_SOLVERS_PROXIMAL_NEWTON_STEPS_H

#include "solvers/active_set.h"
#include "solvers/proximal_newton/quadratic_model.h"

typedef struct {
    iterate *it;
    cdlab_random *random;
    int64_t updates; /* of coordinates, so far */
    double gain;     /* of the last step */
    bool settled;    /* that step followed a check, and gained nothing but rounding */

    selection set;
    quadratic_model m;
    active_set active;
    double *gradient;       /* of all coordinates, at the last check */
    double *change, *trial; /* of Ax along the step, and Ax on that line */

    bool kkt_due, curvatures_due;
    double first_gain, cost_at_check; /* since the last check */
    double least_curvature;           /* of a row, as a share of the loss's bound */
    double expected_sweeps;           /* what a Gram matrix would save */
    double sweeps_cost;               /* since the active-set method last ran */
} proximal_newton;

bool proximal_newton_applies(const model *f);
/* Steps move `it`. False if memory runs out. */
bool proximal_newton_begin(proximal_newton *p, cdlab_pool *pool, iterate *it, cdlab_random *random);
/* Needed whenever something else has changed the point or its Ax. */
void proximal_newton_restart(proximal_newton *p);
void proximal_newton_step(proximal_newton *p);
/* All its work so far, as the columns that could have been read instead. */
int64_t proximal_newton_columns(const proximal_newton *p);

#endif
