/* The inner solve of a proximal Newton step: in which form, and how far, to minimise its model. */
#ifndef CDLAB_SOLVERS_PROXIMAL_NEWTON_INNER_H
#define CDLAB_SOLVERS_PROXIMAL_NEWTON_INNER_H

#include "solvers/proximal_newton/steps.h"

static inline double pass_cost(const proximal_newton *p)
{
    return matrix_pass_cost(p->it->reader->matrix);
}

/* Leaves the model's z and value. `rounding` is that of the objective. */
void inner_solve(proximal_newton *p, double rounding);

#endif
