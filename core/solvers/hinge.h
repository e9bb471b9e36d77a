/* Minimises a model with the hinge loss and a ridge, which has no gradient to descend. */
#ifndef CDLAB_SOLVERS_HINGE_H
#define CDLAB_SOLVERS_HINGE_H

#include "model/iterate.h"

/* Moves the iterate until the duality gap, which it reports, is at most `allowed` or stops falling.
 */
bool hinge_solve(iterate *it, double allowed, double *gap, cdlab_error *error);

#endif
