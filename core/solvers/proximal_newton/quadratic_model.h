/* The problem on the working set, with the loss replaced by its quadratic expansion about x:
 *
 *     gradient'd + d'Hd / 2 + ridge |z|^2 + multiplier penalty(z),   where d = z - x.
 *
 * Vectors have an entry for each member of the set. */
#ifndef CDLAB_SOLVERS_PROXIMAL_NEWTON_QUADRATIC_MODEL_H
#define CDLAB_SOLVERS_PROXIMAL_NEWTON_QUADRATIC_MODEL_H

#include "solvers/proximal_newton/groups.h"

#define GRAM_ENTRY_COST 0.5 /* in a sweep; it mostly comes from the cache */

typedef struct {
    const iterate *it;
    hessian h;
    group_steps groups;
    double *x, *gradient; /* the gradient is the loss's */
    double multiplier;

    double *z, *product;
    double value;    /* at z, less that at x, as last evaluated */
    double square;   /* and d'Hd */
    double cost;     /* of all work so far, in the units of linalg/gram.h */
    int64_t updates; /* of coordinates, so far */

    double *previous, *previous_product; /* as last remembered */
    double previous_gain;                /* of the last sweep; 0 drops the momentum */
    double rate;                         /* by which the steps shrink in a sweep */
    size_t awake, *order;                /* the members, or first members of groups, still swept */
    double *steps;
} quadratic_model;

void quadratic_begin(quadratic_model *m, cdlab_pool *pool, const iterate *it, const selection *s);
/* Puts z at the iterate, where the loss has this gradient in all coordinates. */
void quadratic_reset(quadratic_model *m, const double *gradient);
/* Finds the value at z. */
void quadratic_evaluate(quadratic_model *m);
/* Remembers z and its product, and then moves on by this share of the way since the last time. */
void quadratic_extrapolate(quadratic_model *m, double momentum);
/* Minimises over each member or group once, in random order and with momentum. Without a Gram
 * matrix, those that the penalty holds firmly are left out of later sweeps, which LIBLINEAR calls
 * shrinking. Returns a lower bound on what the steps gained, which rounding does not blur. */
double quadratic_sweep(quadratic_model *m, cdlab_random *random);

static inline bool quadratic_is_grouped(const quadratic_model *m)
{
    return m->it->f->grouped && m->it->f->penalty;
}

/* The smooth part's partial derivative at z, given entry k of Hd. */
static inline double quadratic_partial(const quadratic_model *m, size_t k, double product)
{
    return m->gradient[k] + product + 2 * m->it->ridge * m->z[k];
}

#endif
