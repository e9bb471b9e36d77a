/* Fenchel's duality gap, which bounds F(x) - F* with no knowledge of F*. */
#ifndef CDLAB_MODEL_DUALITY_GAP_H
#define CDLAB_MODEL_DUALITY_GAP_H

#include "model/iterate.h"

/* The dual point is the residual, shrunk until it is feasible. Some problems leave only the point 0
 * or none: those with no penalty, a box that is open on one side, or a norm beside a matrix. Given
 * a `minimiser`, their gap is that of the problem confined to |z_j| <= 2 |minimiser_j|, which has
 * the same optimum. It reads the matrix once, and is NaN if memory runs out. */
double duality_gap(iterate *it, const double *minimiser);

#endif
