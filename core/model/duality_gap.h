/* Fenchel's duality gap, which bounds F(x) - F* with no knowledge of F*. */
#ifndef CDLAB_MODEL_DUALITY_GAP_H
#define CDLAB_MODEL_DUALITY_GAP_H

#include "model/iterate.h"

/* The dual point is the residual, shrunk until it is feasible. Some problems leave only the point 0
 * or none: those with no penalty, a box that is open on one side, or a norm beside a matrix. Given
 * a `minimiser`, their gap is that of the problem confined to |z_j| <= 2 |minimiser_j|, which has
 * the same optimum. It reads the matrix once, and is NaN if memory runs out. */
double duality_gap(iterate *it, const double *minimiser);
/* The same from the loss's gradient, so with no read of the matrix, at a point whose intercept is
 * at its best. It is infinite for the problems that would have to be confined. */
double duality_gap_from(iterate *it, const double *gradient);

/* What a relative gap is a share of: the objective's size at the feasible point nearest 0, with no
 * intercept. NaN if memory runs out. */
double duality_gap_unit(const model *f);

/* The gap that meets a relative tolerance. A unit of 0, as a quadratic's is, gives way to the size
 * of the present objective. */
static inline double duality_gap_allowed(double tolerance, double unit, double objective)
{
    return tolerance * (unit > 0 ? unit : fabs(objective));
}

#endif
