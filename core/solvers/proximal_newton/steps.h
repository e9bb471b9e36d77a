/* Proximal Newton steps on a working set (Yuan, Ho and Lin, 2012). A step minimises a quadratic
 * model over the set, searches the line to that point, and measures the gap of the problem on the
 * set. Once that is small, a check of the KKT conditions reads the other columns, which gives the
 * true gap and the next set. */
#ifndef CDLAB_SOLVERS_PROXIMAL_NEWTON_STEPS_H
#define CDLAB_SOLVERS_PROXIMAL_NEWTON_STEPS_H

#include "solvers/active_set.h"
#include "solvers/proximal_newton/quadratic_model.h"

typedef struct {
    /* The caller sets these. */
    double tolerance, unit; /* as for duality_gap_allowed; steps do no more than these need */
    double solves_ahead;    /* the weights still to come, which a Gram matrix would serve too */
    bool only_sweeps;       /* no Gram matrix is formed */

    iterate *it;
    cdlab_random *random;
    double objective; /* as last measured */
    double gap;       /* of the set's problem, or of the whole if it is `checked` */
    bool checked;
    bool by_stationarity; /* there is no useful duality gap, and `gap` is an estimate */
    double gain;          /* of the last step */
    bool idle;            /* that was nothing but rounding */

    selection set;
    quadratic_model m;
    active_set active;
    double *gradient;       /* the loss's: of the members, and of all others or else 0 */
    double *change, *trial; /* of Ax along the step, and Ax on that line */

    bool curvatures_due;
    double least_curvature;   /* of a row, as a share of the loss's bound */
    double model_error;       /* of the last step's gain, as a share of what the model promised */
    double largest_objective; /* since Ax was last found from scratch */
    double sweeps_a_digit;    /* of their gains, without a Gram matrix */

    double gap_at_check, cost_at_check, cost_at_start;
    double cost_without_gram; /* of the sweeps since one was last formed */
    double cost_with_gram;    /* of those since the active-set method last ran */
} proximal_newton;

/* Steps move `it`. The caller asks the pool whether it worked. */
void proximal_newton_begin(proximal_newton *p, cdlab_pool *pool, iterate *it, cdlab_random *random);
/* Needed before the first step, and whenever something else has changed the point or its Ax. */
void proximal_newton_check(proximal_newton *p);
/* A warm start, after the model's weights have changed and, if it has `moved`, the free
 * coordinates too. The last check's gradient chooses the set, as in the sequential strong rule
 * (Tibshirani and others, 2012). */
void proximal_newton_reweigh(proximal_newton *p, bool ridge_changed, bool moved);
void proximal_newton_step(proximal_newton *p);

/* Whether all columns join the set at once. A Gram matrix that does not change with x may as well
 * be whole, for many solves or where the penalty is too light to keep many columns out. `norm` is
 * the gradient's, in units of the penalty. */
bool proximal_newton_takes_all(const model *f, double norm, double solves);

/* Whether the last step solved the problem on its set, as the active-set method does. */
static inline bool proximal_newton_is_exact(const proximal_newton *p)
{
    return p->m.h.formed && !p->m.h.curvatures && !quadratic_is_grouped(&p->m);
}

/* The gap that meets the tolerance. */
double proximal_newton_target(const proximal_newton *p);
/* The estimate that stands in for a duality gap, at a checked point. */
double proximal_newton_stationarity(proximal_newton *p);

#endif
