/* The problem on the working set, with the loss replaced by its quadratic expansion about x:
 *
 *     gradient'd + d'Hd / 2 + ridge |z|^2 + multiplier penalty(z),   where d = z - x.
 *
 * Vectors have an entry for each member of the set. */
#ifndef CDLAB_SOLVERS_PROXIMAL_NEWTON_QUADRATIC_MODEL_H
#define CDLAB_SOLVERS_PROXIMAL_NEWTON_QUADRATIC_MODEL_H

#include "solvers/proximal_newton/hessian.h"

typedef struct {
    const iterate *it;
    hessian h;
    double *gradient; /* of the smooth part at x, so with the ridge */
    double multiplier;

    double *z, *product;
    double value; /* at z, less that at x */
    double cost;  /* of all work so far, in the units of linalg/gram.h */

    double *previous, *previous_product; /* as last remembered */
    double streak;                       /* sweeps since the momentum was dropped */
    size_t *order;
} quadratic_model;

void quadratic_begin(quadratic_model *m, cdlab_pool *pool, const iterate *it, const selection *s);
/* Puts z at x. */
void quadratic_reset(quadratic_model *m);
/* Finds the value at z. */
void quadratic_evaluate(quadratic_model *m);
/* Remembers z and its product, and then moves on by this share of the way since the last time. */
void quadratic_extrapolate(quadratic_model *m, double momentum);
/* Minimises over each member once, in random order and with momentum. Returns a lower bound on what
 * those steps gained, which rounding does not blur. */
double quadratic_sweep(quadratic_model *m, cdlab_random *random);

/* The smooth part's partial derivative at z, given entry k of Hd. */
static inline double quadratic_partial(const quadratic_model *m, size_t k, double product)
{
    const size_t j = m->h.set.columns[k];
    return m->gradient[k] + product + iterate_shift(m->it, j) * (m->z[k] - m->it->x[j]);
}

#endif
